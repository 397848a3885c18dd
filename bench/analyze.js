// What `reachgate analyze` adds to the Frama-C runs that it makes.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median, PROJECT } from './measure.js';

const inProject = (path) => join(PROJECT, path);
const STB_IMAGE = '/usr/include/stb/stb_image.h';
/** Those that Reachgate passes too, so that the bare run prints no more than ours. */
const EVA = ['-c11', '-machdep=gcc_x86_64', '-eva', '-eva-no-print', '-eva-no-show-progress'];

const GREENHOUSE = {
  name: 'examples/greenhouse',
  prepare: (folder) => cpSync(inProject('examples/greenhouse'), folder, { recursive: true }),
  bareRuns: ['any_frame', 'any_temperature'].map((main) => [
    ...['src/frame.c', 'src/control.c', 'test/driver.c'],
    ...['-cpp-extra-args=-Isrc', '-eva-slevel=100', `-main=${main}`],
  ]),
};

const STB = {
  name: 'stb_image',
  prepare(folder) {
    cpSync(STB_IMAGE, join(folder, 'stb_image.h'));
    cpSync(inProject('test/analyze/fixtures/decode-images.c'), join(folder, 'main.c'));
    const analysis = { files: 'main.c', slevel: 1000, 'val-malloc-returns-null': false };
    writeFileSync(join(folder, 'analyses.json'), JSON.stringify(analysis));
  },
  bareRuns: [['main.c', '-eva-slevel=1000', '-eva-no-alloc-returns-null']],
};

function secondsOf(folder, program, args) {
  const start = performance.now();
  execFileSync(program, args, { cwd: folder, env: { ...process.env, PWD: folder }, stdio: 'ignore' });
  return (performance.now() - start) / 1000;
}

function measure({ name, prepare, bareRuns }, repeats) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'reachgate-bench-')));
  const analyze = (...flags) =>
    secondsOf(folder, process.execPath, [inProject('dist/cli.js'), 'analyze', 'analyses.json', '-o', 'out', ...flags]);
  try {
    prepare(folder);
    // Taken in turn, so that a change in the machine's load falls on all alike.
    const rounds = Array.from({ length: repeats }, () => [
      bareRuns.reduce((total, flags) => total + secondsOf(folder, 'frama-c', [...EVA, ...flags]), 0),
      analyze('--jobs=1', '--no-reuse'),
      analyze(),
    ]);
    const [bareSeconds, analyzeSeconds, reusedSeconds] = [0, 1, 2].map((at) =>
      median(rounds.map((round) => round[at])),
    );
    const overhead = analyzeSeconds / bareSeconds - 1;
    return { name, analyses: bareRuns.length, bareSeconds, analyzeSeconds, reusedSeconds, overhead };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Median wall times for each project, one analysis at a time. `overhead` is our added time as a share of Frama-C's own.
 * Needs Frama-C; stb_image is measured where libstb-dev is installed.
 */
export async function measureAnalyze(repeats = 5) {
  return [GREENHOUSE, ...(existsSync(STB_IMAGE) ? [STB] : [])].map((project) => measure(project, repeats));
}
