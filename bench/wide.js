// What most teams have: one lcov file for many sources, in a git repository.
import { deepStrictEqual, match } from 'node:assert';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CLI, race, run } from './measure.js';
import { lcovTotals, ourTotals } from './merging.js';
import { cached, random, times } from './workloads.js';

const FILES = 5000;
const FUNCTIONS_PER_FILE = 20;
const CHANGED_FILE = 1234;
const VERBS = ['read', 'write', 'parse', 'check', 'update', 'find', 'merge', 'flush', 'encode', 'reset'];
const NOUNS = ['header', 'record', 'buffer', 'session', 'entry', 'frame', 'table', 'option'];

const pathOf = (file) => `src/part${Math.floor(file / 50)}/module${file}.c`;
const nameOf = (file, at) => `m${file}_${VERBS[at % VERBS.length]}_${NOUNS[(file + at) % NOUNS.length]}`;

/** Each piece of a body is a list of lines, with how often each runs for one call; null is a line without code. */
const PIECES = [
  (n) => [[`    total += state->values[${n % 16}] * ${n};`, 1]],
  (n) => [
    [`    if (limit > ${n}) {`, 1],
    [`        state->errors += ${n % 7};`, n % 3 === 0 ? 0 : 1],
    ['    }', null],
  ],
  (n) => [
    [`    for (int i = 0; i < ${2 + (n % 6)}; i++)`, 3 + (n % 6)],
    [`        total ^= state->values[i] << ${n % 5};`, 2 + (n % 6)],
  ],
  (n) => [
    [`    /* Keeps the result within ${n} steps. */`, null],
    [`    total %= ${n + 1};`, 1],
  ],
];

/** A source file and its lcov section. One function in five is unreached; `dropsCall` strands the first as well. */
export function sourceFile(file, dropsCall = false) {
  const next = random(file);
  const text = ['#include <stddef.h>', '#include "state.h"', ''];
  const records = { FN: '', FNDA: '', DA: '' };
  for (const at of times(FUNCTIONS_PER_FILE)) {
    const name = nameOf(file, at);
    const calls = at % 5 === 4 || (dropsCall && at === 0) ? 0 : 1 + at * 3;
    const pieces = times(1 + Math.floor(next() * 3)).flatMap(() =>
      PIECES[Math.floor(next() * PIECES.length)](Math.floor(next() * 1000)),
    );
    const callsPrevious = at % 5 > 0 && !(dropsCall && at === 1);
    const lines = [
      [`${at % 5 < 3 ? 'static ' : ''}int ${name}(struct state *state, int limit)`, 1],
      ['{', null],
      [`    int total = ${callsPrevious ? `${nameOf(file, at - 1)}(state, limit)` : 'limit'};`, 1],
      ...pieces,
      ['    return total;', 1],
      ['}', null],
      ['', null],
    ];
    records.FN += `FN:${text.length + 1},${name}\n`;
    records.FNDA += `FNDA:${calls},${name}\n`;
    for (const [line, count] of lines) {
      text.push(line);
      if (count !== null) records.DA += `DA:${text.length},${count * calls}\n`;
    }
  }
  return { text: text.join('\n'), section: `SF:${pathOf(file)}\n${Object.values(records).join('')}end_of_record\n` };
}

/** Two commits, the second with a call removed from one file, and their results in base.info and head.info. */
function wideProject(copies) {
  return cached(`wide-${copies}`, (folder) => {
    const git = (...args) =>
      run(folder, [
        'git',
        '-c',
        'user.name=bench',
        '-c',
        'user.email=bench@example.invalid',
        '-c',
        'gc.auto=0',
        ...args,
      ]);
    const write = (file, dropsCall) => {
      const { text, section } = sourceFile(file, dropsCall);
      mkdirSync(dirname(join(folder, pathOf(file))), { recursive: true });
      writeFileSync(join(folder, pathOf(file)), text);
      return section;
    };
    const sections = times(FILES * copies).map((file) => write(file));
    writeFileSync(join(folder, 'src/state.h'), 'struct state {\n    int values[16];\n    int errors;\n};\n');
    writeFileSync(join(folder, '.gitignore'), '/*.info\n/*.json\n');
    writeFileSync(join(folder, 'base.info'), sections.join(''));
    git('init', '-q');
    git('add', '-A');
    git('commit', '-qm', 'base');
    git('tag', 'base');
    sections[CHANGED_FILE] = write(CHANGED_FILE, true);
    writeFileSync(join(folder, 'head.info'), sections.join(''));
    git('commit', '-qam', 'change');
    git('tag', 'head');
  });
}

const grcovOn = (results) => ({ command: ['grcov', results, '-t', 'lcov'] });

/** Makes each function a method, `app::Module7::read_header(state*, int)`, under its mangled name. */
function withMangledNames(lcov) {
  const spelled = (word) => `${word.length}${word}`;
  return lcov.replace(
    /,m(\d+)_(\w+)/g,
    (_, file, name) => `,_ZN3app${spelled(`Module${file}`)}${spelled(name)}EP5statei`,
  );
}

export function measureWideTable(copies, { isCpp = false } = {}) {
  const folder = wideProject(copies);
  const results = isCpp ? 'mangled.info' : 'head.info';
  if (isCpp) writeFileSync(join(folder, results), withMangledNames(readFileSync(join(folder, 'head.info'), 'utf8')));
  const command = [...CLI, 'coverage', results, '--format', 'csv'];
  const agree = (ours, theirs) => deepStrictEqual(ourTotals(ours), lcovTotals(theirs));
  return race(folder, [{ command }, grcovOn(results)], copies === 1 ? 9 : 1, agree);
}

export function measureWideGate(copies) {
  const folder = wideProject(copies);
  // The baseline is made anew each time, as it must be this version's.
  run(folder, ['git', 'checkout', '-q', 'base']);
  run(folder, [...CLI, 'snapshot', 'base.info', '-o', 'base.json']);
  run(folder, ['git', 'checkout', '-q', 'head']);
  const command = [...CLI, 'check', 'head.info', '--baseline', 'base.json'];
  const namesTheLoss = (ours) => match(ours, new RegExp(nameOf(CHANGED_FILE, 0)));
  return race(folder, [{ command, status: 1 }, grcovOn('head.info')], copies === 1 ? 5 : 1, namesTheLoss);
}
