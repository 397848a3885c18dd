// npm run bench [-- WORDS]: every part, or those whose names hold all the words. docs/performance.md lists the tools.
import { mkdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { markdownTable } from 'markdown-table';
import { measureAnalyze } from './analyze.js';
import { measureBuildFolder, measureManyTests } from './builds.js';
import { measureGate } from './gating.js';
import { WORK } from './measure.js';
import { MERGES, measureMerge } from './merging.js';
import { measureHtml, measureSql } from './reports.js';
import { measureWideGate, measureWideTable } from './wide.js';

const wanted = (name) => process.argv.slice(2).every((word) => name.replace('×', 'x').includes(word.replace('×', 'x')));
const seconds = (value) => `${value.toFixed(value < 1 ? 3 : 2)} s`;
const megabytes = (value) => `${Math.round(value)} MB`;
const ratio = (a, b) => (a.seconds / b.seconds).toFixed(2);

function print(header, rows) {
  if (rows.length > 0) console.log(`${markdownTable([header, ...rows])}\n`);
}

mkdirSync(WORK, { recursive: true });
console.log(`Node ${process.version}, ${availableParallelism()} cores, ${cpus()[0].model}\n`);

const BESIDE_GRCOV = {
  'wide table usual': () => measureWideTable(1),
  'wide table c++ usual': () => measureWideTable(1, { isCpp: true }),
  'wide table 10x': () => measureWideTable(10),
  'wide check usual': () => measureWideGate(1),
  'wide check 10x': () => measureWideGate(10),
  'build folder usual': measureBuildFolder,
};
print(
  ['work', 'Reachgate', 'CPU', 'peak', 'grcov', 'its CPU', 'its peak', 'ratio'],
  Object.entries(BESIDE_GRCOV)
    .filter(([name]) => wanted(name))
    .map(([name, measure]) => {
      const [ours, theirs] = measure();
      const figures = (each) => [seconds(each.seconds), seconds(each.cpu), megabytes(each.megabytes)];
      return [name, ...figures(ours), ...figures(theirs), ratio(ours, theirs)];
    }),
);

const suites = [];
for (const [compiler, size] of ['gcc', 'clang'].flatMap((each) => ['usual', '10x'].map((size) => [each, size]))) {
  if (!wanted(`tests ${compiler} ${size}`)) continue;
  const tests = size === 'usual' ? 1000 : 10_000;
  const { ours, bare, disk, results } = await measureManyTests(compiler, tests);
  const times = [bare.seconds, bare.cpu, ours.seconds, ours.cpu].map(seconds);
  const added = `${Math.round((ours.seconds / bare.seconds - 1) * 100)}%`;
  suites.push([`${tests} tests, ${compiler}`, ...times, added, megabytes(disk), megabytes(results)]);
}
print(['suite', 'build and tests', 'CPU', 'reachgate run', 'CPU', 'added', 'peak scratch disk', 'results'], suites);

const merges = Object.keys(MERGES).flatMap((name) =>
  ['usual', '10× runs', '10× functions'].map((size) => [name, size]),
);
print(
  ['merge', 'input', 'Reachgate', 'MB/s', 'peak', 'CPU', 'beside', 'its time', 'its CPU', 'its peak', 'ratio'],
  merges
    .filter(([name, size]) => wanted(`merge ${name} ${size}`))
    .map(([name, size]) => {
      const { megabytes: input, ours, theirs, rival } = measureMerge(name, size);
      const own = [seconds(ours.seconds), `${Math.round(input / ours.seconds)}`, megabytes(ours.megabytes)];
      return [
        `${name}, ${size}`,
        megabytes(input),
        ...own,
        seconds(ours.cpu),
        rival,
        seconds(theirs.seconds),
        seconds(theirs.cpu),
        megabytes(theirs.megabytes),
        ratio(ours, theirs),
      ];
    }),
);

const gates = ['csv', 'lcov'].flatMap((format) => [
  [format, 'usual', 1],
  [format, '10× functions', 10],
]);
print(
  ['gate and reports', 'regressions', 'time', 'peak'],
  gates
    .filter(([format, size]) => wanted(`gate ${format} ${size}`))
    .map(([format, size, copies]) => {
      const result = measureGate(format, copies);
      return [`${format}, ${size}`, `${result.lost}`, seconds(result.seconds), megabytes(result.megabytes)];
    }),
);

print(
  ['analyze', 'bare Frama-C', 'reachgate analyze', 'overhead', 'all reused'],
  (wanted('analyze') ? await measureAnalyze() : []).map((each) => [
    each.name,
    seconds(each.bareSeconds),
    seconds(each.analyzeSeconds),
    `${Math.round(each.overhead * 100)}%`,
    seconds(each.reusedSeconds),
  ]),
);

const pages = [];
for (const files of wanted('html') ? [2000, 1] : []) {
  const { writing, megabytes: size, load, search, open } = await measureHtml(files);
  const inBrowser = [load, search, open].map(seconds);
  pages.push([`${files}`, seconds(writing.seconds), megabytes(writing.megabytes), megabytes(size), ...inBrowser]);
}
print(['html, 50,000 functions: files', 'write', 'peak', 'size', 'load', 'search', 'open a file'], pages);

const databases = [];
for (const count of wanted('sql') ? [5, 50] : []) {
  const { writing, rows, megabytes: size } = await measureSql(count);
  databases.push([`${rows}`, seconds(writing.seconds), megabytes(writing.megabytes), megabytes(size)]);
}
print(['sql-export: statement rows', 'time', 'peak', 'size'], databases);
