// Public files of other projects. Their lines are counted here by a second, naive reading.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { read, tempFolder } from '../support/folders.ts';
import { expectRefusal, json } from '../support/results.ts';
import { reachgate } from '../support/run.ts';
import { CORPUS } from '../support/tools.ts';

function lcovLines(text) {
  return text.split('end_of_record').flatMap((section) => {
    const file = /^SF:(.*)/m.exec(section)?.[1];
    return [...section.matchAll(/^DA:(\d+),([^,\n]+)/gm)].map(([, line, count]) => [`${file}:${line}`, Number(count)]);
  });
}

function gcovLines(text) {
  return JSON.parse(text).files.flatMap(({ file, lines }) =>
    lines
      .filter((line) => !line['gcovr/excluded'] && !line['gcovr/noncode'])
      .map((line) => [`${file}:${line.line_number}`, line.count]),
  );
}

function coberturaLines(text) {
  return text.split('<class ').flatMap((part) => {
    const file = /filename="(.*?)"/.exec(part)?.[1];
    return [...part.matchAll(/<line number="(\d+)" hits="(\d+)"/g)].map(([, line, hits]) => [
      `${file}:${line}`,
      Number(hits),
    ]);
  });
}

const LINES = { lcov: lcovLines, 'gcov-json': gcovLines, 'gcovr-json': gcovLines, cobertura: coberturaLines };

/** Reached and all functions. */
const FUNCTIONS = {
  'cobertura/gcovr-6.0-nested.xml': [0, 0],
  'cobertura/gcovr-const-functions.xml': [4, 5],
  'cobertura/jenkins-duplicate-methods.xml': [2, 2],
  'gcov-json/pyedaa-gcc14-conditions.gcov.json': [4, 5],
  'gcov-json/pyedaa-gcc15.gcov.json': [3, 3],
  'gcovr-json/exclude-function.json': [6, 6],
  'gcovr-json/functions-separate.json': [2, 2],
  'gcovr-json/gcovr-5.0.json': [0, 0],
  'gcovr-json/nested-gcc14.json': [6, 10],
  'lcov/coreMQTT.info': [686, 1941],
  'lcov/gcovr-functions-separate.lcov': [2, 2],
  'lcov/grcov-fn_with_commas.info': [4, 7],
  'lcov/lcov-exceptionBranch1.info': [1, 1],
  'lcov/lcov-format.info': [2, 6],
  'lcov/lcov-mcdc.dat': [2, 4],
  'lcov/octocov.info': [0, 0],
  'lcov/pyedaa-GCC.info': [4, 5],
  'lcov/pyedaa-LLVM.info': [4, 5],
};

describe.skipIf(!CORPUS)('the corpus', () => {
  const coverage = (name, ...flags) => json(tempFolder(), 'coverage', join(CORPUS, name), '--keep-outside', ...flags);

  test('has no line-based file that is left untested', () => {
    const names = Object.keys(LINES).flatMap((format) =>
      readdirSync(join(CORPUS, format)).map((name) => `${format}/${name}`),
    );
    expect(names.sort()).toEqual(Object.keys(FUNCTIONS));
  });

  test.each(Object.entries(FUNCTIONS))('%s', (name, [reached, total]) => {
    const lines = LINES[name.split('/')[0]](read(CORPUS, name));
    const distinct = (some) => new Set(some.map(([place]) => place)).size;
    expect(coverage(name).totals).toMatchObject({
      functions: { reached, total },
      statements: { reached: distinct(lines.filter(([, count]) => count > 0)), total: distinct(lines) },
    });
  });

  test("llvm-json/pyedaa-3.1.0.json has the export's own function totals", () => {
    const name = 'llvm-json/pyedaa-3.1.0.json';
    const { functions } = JSON.parse(read(CORPUS, name)).data[0].totals;
    expect(coverage(name).totals.functions).toEqual({ reached: functions.covered, total: functions.count });
  });

  test('a summary-only export and a report without rows are refused with their cause', () => {
    expectRefusal(
      reachgate(tempFolder(), ['coverage', join(CORPUS, 'llvm-json/cargo-llvm-cov-summary-only.json')]),
      /without -summary-only/,
    );
    expectRefusal(
      reachgate(tempFolder(), ['property-status', join(CORPUS, 'frama-c/cnes-header-only.csv')]),
      /lists no property/,
    );
  });

  test('frama-c/fc34-report.csv has 15 open properties, and one more in libc', () => {
    const totals = (...flags) =>
      json(tempFolder(), 'property-status', join(CORPUS, 'frama-c/fc34-report.csv'), ...flags).totals;
    expect([totals(), totals('--libc')]).toEqual([
      { verified: 0, total: 15 },
      { verified: 0, total: 16 },
    ]);
  });
});
