import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createFilter } from '../../src/coverage/filters.ts';
import { mergeResults } from '../../src/coverage/merge.ts';
import { Minimizer } from '../../src/coverage/minimize.ts';
import { percent } from '../../src/coverage/points.ts';
import { buildProgram } from '../../src/coverage/program.ts';
import { emptyResults } from '../../src/coverage/results.ts';
import { select } from '../../src/coverage/selection.ts';
import { check } from '../../src/pipeline/check.ts';
import { ProjectSources } from '../../src/pipeline/project-sources.ts';
import { settingsFrom } from '../../src/pipeline/settings.ts';
import { coverageJson } from '../../src/report/coverage-json.ts';
import { regressionCount } from '../../src/report/outcome.ts';
import { Summary } from '../../src/report/summary/summary.ts';
import { parseSnapshot } from '../../src/snapshot/read.ts';
import { writeSnapshot } from '../../src/snapshot/write.ts';
import { PROJECT, read, tempFolder } from '../support/folders.ts';
import { anyRun, readRun } from '../support/in-process.ts';
import { json } from '../support/results.ts';
import { reachgate } from '../support/run.ts';
import { SLOW } from '../support/tools.ts';

const merged = (...parts) => parts.reduce(mergeResults, emptyResults());
const runs = (maxLength) => fc.array(anyRun, { minLength: 1, maxLength });
const readAll = (some) => some.reduce((results, run) => readRun(tempFolder(), run, results), emptyResults());
const anyResults = runs(3).map(readAll);
const EVERYTHING = { statements: true, perLines: true, withProjects: true, mcdc: true };
const selected = (results) => select(buildProgram(results), { filter: createFilter({}), skipUnreachable: false });
const report = (results) => coverageJson(selected(results), EVERYTHING);

/** Both what is stored and what is shown must agree. */
function expectSame(a, b) {
  expect(writeSnapshot(a)).toBe(writeSnapshot(b));
  expect(report(a)).toBe(report(b));
}

const holds =
  (...parts) =>
  () =>
    fc.assert(fc.property(...parts), { numRuns: SLOW ? 100 : 20 });

describe('merging', () => {
  test(
    'is commutative',
    holds(anyResults, anyResults, (a, b) => expectSame(merged(a, b), merged(b, a))),
  );
  test(
    'is associative',
    holds(anyResults, anyResults, anyResults, (a, b, c) =>
      expectSame(merged(merged(a, b), c), merged(a, merged(b, c))),
    ),
  );
  test(
    'is idempotent',
    holds(anyResults, (a) => expectSame(merged(a, a), a)),
  );
  test(
    'while reading equals merging afterwards',
    holds(runs(6), (some) => expectSame(readAll(some), merged(...some.map((run) => readAll([run]))))),
  );

  test('keeps track of more runs than a word has bits', () => {
    const many = Array.from({ length: 70 }, (_, at) => ({
      name: `${at}`,
      files: { [at]: `SF:a.c\nFNDA:${Number(at % 31 === 0)},f\nend_of_record\n` },
    }));
    const stored = parseSnapshot(writeSnapshot(readAll(many)), 'stored');
    expect(JSON.parse(report(stored)).functions[0].reachedBy).toEqual(['0', '31', '62']);
  });
});

describe('a snapshot', () => {
  test(
    'survives a round trip',
    holds(anyResults, (a) => expectSame(parseSnapshot(writeSnapshot(a), 'stored'), a)),
  );

  test('of version 1 loses nothing when it is written again, and one of version 2 not even a byte', () => {
    const [first, second] = [1, 2].map((version) => join(PROJECT, `test/fixtures/snapshot-v${version}.json`));
    const migrated = parseSnapshot(reachgate(tempFolder(), ['snapshot', first]).stdout, 'migrated');
    const original = parseSnapshot(read(first), first);
    expectSame(migrated, original);
    for (const [path, { source }] of original.files) expect(migrated.files.get(path).source).toEqual(source);
    expect(reachgate(tempFolder(), ['snapshot', second]).stdout).toBe(read(second));
  });

  test('of version 1 opens whole', () => {
    const fixture = join(PROJECT, 'test/fixtures/snapshot-v1.json');
    const { totals, mcdc } = json(tempFolder(), 'coverage', fixture, '--mcdc');
    expect(totals).toMatchObject({
      functions: { reached: 14, total: 19 },
      statements: { reached: 85, total: 116 },
      lines: { reached: 23, total: 32 },
    });
    expect(mcdc.totals.mcdc.total).toBe(5);
  });
});

describe('the gate', () => {
  const settings = settingsFrom({ root: PROJECT }, { warn: () => {}, note: () => {} });
  const noSources = new ProjectSources({ root: tempFolder() });
  const gate = (base, head) => check(head, noSources, { base, description: [], trend: [] }, settings);
  const withFunctions = anyResults.filter((results) => selected(results).totals.functions.reached > 0);

  test(
    'finds nothing between equal results',
    holds(withFunctions, (a) => {
      expect(gate(parseSnapshot(writeSnapshot(a), 'stored'), a).verdict).toMatchObject({
        passed: true,
        errors: [],
        warnings: [],
        remarks: [],
      });
    }),
  );

  test(
    'reports each C function that lost its reach exactly once',
    holds(withFunctions, withFunctions, (base, head) => {
      const outcome = gate(base, head);
      const plain = (results, reached) =>
        buildProgram(results)
          .inNameOrder.filter((fn) => fn.isFunction && fn.reached === reached && /^\p{L}+$/u.test(fn.name))
          .map(({ file, name }) => `${file}:${name}`);
      const reported = outcome.verdict.errors
        .flatMap((finding) => [finding, ...finding.beneath])
        .filter(({ kind }) => kind === 'regression')
        .map(({ file, subject }) => `${file}:${subject}`);
      const lost = plain(head, false).filter((name) => plain(base, true).includes(name));
      expect(reported.filter((name) => lost.includes(name)).sort()).toEqual(lost.sort());
      expect(new Summary(outcome).whole().includes('Failed')).toBe(regressionCount(outcome.verdict) > 0);
    }),
  );
});

test(
  'minimizing keeps every count, and only runs that add something',
  holds(runs(8), (some) => {
    const parts = some.map((run) => readAll([run]));
    const minimizer = new Minimizer();
    for (const part of parts) minimizer.add(part);
    const kept = minimizer.choose();
    const counts = (results) => {
      const { functions, statements, lines } = selected(results).totals;
      return { functions, statements, lines };
    };
    expect(counts(merged(...kept.map(({ candidate }) => parts[candidate])))).toEqual(counts(merged(...parts)));
    for (const { functions, statements, lines, other } of kept)
      expect(functions.length + statements + lines + other).toBeGreaterThan(0);
  }),
);

describe('a percentage', () => {
  test.each([
    [5, 8, '62%'],
    [3, 8, '38%'],
    [1, 200, '0%'],
    [0, 0, '-'],
  ])('%i of %i is %s', (reached, total, text) => expect(percent({ reached, total })).toBe(text));

  test(
    'is never more than half a point off',
    holds(fc.integer({ min: 1, max: 1e9 }), fc.nat(), (total, any) => {
      const reached = any % (total + 1);
      expect(Math.abs(Number.parseFloat(percent({ reached, total })) - (100 * reached) / total)).toBeLessThanOrEqual(
        0.5,
      );
    }),
  );
});
