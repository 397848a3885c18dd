// The whole action: on a small project for start-up, and on large ones for the gate and the reports.
import { ok } from 'node:assert';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, PROJECT, race, run, WORK } from './measure.js';
import { analyses, sqlite } from './workloads.js';

const ACTION = [process.execPath, join(PROJECT, 'dist/index.js')];

function emptied(name) {
  const folder = join(WORK, name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** A failing run of the action, in an environment with only what a runner sets. */
function action(workspace, inputs, more = {}) {
  const temp = emptied('runner');
  for (const name of ['summary', 'output']) writeFileSync(join(temp, name), '');
  const env = {
    PATH: process.env.PATH,
    GITHUB_WORKSPACE: workspace,
    GITHUB_STEP_SUMMARY: join(temp, 'summary'),
    GITHUB_OUTPUT: join(temp, 'output'),
    RUNNER_TEMP: temp,
    ...Object.fromEntries(Object.entries(inputs).map(([name, value]) => [`INPUT_${name.toUpperCase()}`, value])),
    ...more,
  };
  return { command: ACTION, env, status: 1 };
}

const failedFor = (output) => ok(/^Failed: \d+ functions are no longer reached/m.test(output), output.slice(0, 500));

export function measureStartUp() {
  const [folder, origin] = [emptied('small'), emptied('small-origin')];
  const git = (...args) =>
    run(folder, ['git', '-c', 'user.name=bench', '-c', 'user.email=bench@example.invalid', ...args]);
  cpSync(join(PROJECT, 'examples/greenhouse'), folder, { recursive: true });
  for (const step of [
    'init -q',
    `init -q --bare ${origin}`,
    `remote add origin ${origin}`,
    'add -A',
    'commit -qm base',
  ])
    git(...step.split(' '));
  run(folder, [...CLI, 'snapshot', 'results/before/results.index', '-o', 'base.json']);
  run(folder, [...CLI, 'baseline', 'save', 'base.json']);
  git('apply', 'change.patch');
  git('commit', '-qam', 'change');
  const index = 'results/after/results.index';
  const contenders = [
    { command: [process.execPath, '-e', '0'] },
    action(folder, { index, baseline: 'base.json' }),
    action(folder, { index }),
  ];
  const [node, withFile, withStore] = race(folder, contenders, 41, (_, ...outputs) => outputs.forEach(failedFor));
  return { node, withFile, withStore };
}

/** One run gated against all 100, which strands a large share of the functions. */
export function measureGate(format, copies) {
  const folder = format === 'csv' ? analyses(copies) : sqlite('lcov', copies);
  const [all, one] = format === 'csv' ? ['*_functions.csv', 'run0'] : ['*.info', 'run0.info'];
  const baseline = join(WORK, 'gate-base.json');
  run(folder, [...CLI, 'snapshot', all, '--root', '.', '-o', baseline]);
  let lost = 0;
  const [result] = race(folder, [action(folder, { index: one, baseline, root: '.' })], 3, (output) => {
    failedFor(output);
    lost = Number(/Failed: (\d+)/.exec(output)[1]);
  });
  return { ...result, lost };
}
