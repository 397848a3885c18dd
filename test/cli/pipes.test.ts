import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, openSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { lcov } from '../support/results.ts';
import { CLI } from '../support/run.ts';
import { SLOW } from '../support/tools.ts';

const FUNCTIONS = 20_000;
const RECORDS = Array.from({ length: FUNCTIONS }, (_, at) => `FN:${at + 1},f${at} FNDA:1,f${at}`).join(' ');

describe.skipIf(!SLOW).each(['csv', 'text'])('a table in %s that no pipe can hold', (format) => {
  function start(stdout = 'pipe') {
    const options = { cwd: tempFolder({ 'r.info': lcov('a.c', RECORDS) }), stdio: ['ignore', stdout, 'pipe'] };
    const child = spawn(process.execPath, [CLI, 'coverage', 'r.info', '--format', format], options);
    return { stdout: child.stdout, ending: Promise.all([once(child, 'close'), text(child.stderr)]) };
  }

  test('reaches a slow reader whole', async () => {
    const { stdout, ending } = start();
    await once(stdout, 'readable');
    await setTimeout(300);
    const lines = (await text(stdout)).trimEnd().split('\n');
    expect(lines).toHaveLength(1 + FUNCTIONS + 3);
    expect(await ending).toEqual([[0, null], '']);
  });

  test('ends quietly when the reader leaves', async () => {
    const { stdout, ending } = start();
    await once(stdout, 'readable');
    stdout.destroy();
    expect(await ending).toEqual([[0, null], '']);
  });

  test.skipIf(!existsSync('/dev/full'))('says once that the disk is full', async () => {
    const [[status], stderr] = await start(openSync('/dev/full', 'w')).ending;
    expect(stderr).toMatch(/^reachgate: error: cannot write the results \(ENOSPC[^\n]*\n$/);
    expect(status).toBe(2);
  });
});
