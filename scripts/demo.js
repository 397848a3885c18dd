// Shows the gate catching a one-line change in examples/greenhouse, from committed results. Needs only Node and git.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const EXAMPLE = fileURLToPath(new URL('../examples/greenhouse', import.meta.url));
const STRANDED = ['set_range', 'safe_for_plants'];
const GATE_FAILED = 1;

/** Runs the command line in view, and returns what it printed if it exited as expected. */
function reachgate(folder, args, expectedStatus = 0) {
  console.log(`\n$ reachgate ${args.join(' ')}`);
  const options = { cwd: folder, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
  const { status, stdout } = spawnSync(process.execPath, [CLI, ...args], options);
  process.stdout.write(stdout);
  if (status !== expectedStatus) throw new Error(`reachgate ${args[0]} exited with ${status}, not ${expectedStatus}`);
  return stdout;
}

function demonstrate(folder) {
  cpSync(EXAMPLE, folder, { recursive: true });
  execFileSync('git', ['init', '--quiet'], { cwd: folder, stdio: 'pipe' });

  console.log('Two Frama-C analyses of a greenhouse controller reach all of its functions.');
  reachgate(folder, ['coverage', 'results/before/results.index']);
  reachgate(folder, ['snapshot', 'results/before/results.index', '-o', 'baseline.json']);

  console.log(`\nThen one line changes:\n\n${readFileSync(join(folder, 'change.patch'), 'utf8').trimEnd()}`);
  execFileSync('git', ['apply', 'change.patch'], { cwd: folder, stdio: 'pipe' });
  const verdict = reachgate(
    folder,
    ['check', 'results/after/results.index', '--baseline', 'baseline.json'],
    GATE_FAILED,
  );

  const missed = STRANDED.filter((name) => !verdict.includes(name));
  if (missed.length > 0) throw new Error(`the gate did not name ${missed.join(' or ')}`);
  console.log('\nThe gate failed, as it should: the change was caught.');
}

const folder = mkdtempSync(join(tmpdir(), 'reachgate-demo-'));
try {
  demonstrate(folder);
} catch (error) {
  console.error(`\nThe demo went wrong: ${error.message}`);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
