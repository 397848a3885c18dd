import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { expectRefusal, json, lcov, reach } from '../support/results.ts';
import { reachgate } from '../support/run.ts';

const spelled = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([name, value]) => [name, value.constructor === Object ? JSON.stringify(value) : value]),
  );
const folder = (files) => tempFolder(spelled(files));
const conditionsOf = (root, ...inputs) =>
  json(root, 'coverage', ...inputs, '--mcdc').mcdc.decisions.map(({ conditions }) =>
    conditions.map(({ status }) => status),
  );

describe('gcov JSON', () => {
  const fn = (name, execution_count) => ({ name, demangled_name: name, start_line: 1, end_line: 3, execution_count });
  const gcov = (file, functions, lines = [], format_version = '2') => ({
    format_version,
    current_working_directory: '/ci/proj/build',
    files: [{ file, functions, lines }],
  });

  test('takes both formats, gzipped or one document a line, from its working directory', () => {
    const root = folder({
      'src/a.c': '',
      'other/a.c': '',
      'one.gz': gzipSync(JSON.stringify(gcov('../src/a.c', [fn('f', 1)], [], '1'))),
      two: [gcov('../src/a.c', [fn('f', 0)]), gcov('../other/a.c', [fn('_Z1gi', 0)])]
        .map((each) => JSON.stringify(each))
        .join('\n'),
    });
    expect(reach(root, 'one.gz', 'two')).toEqual({ 'src/a.c:f': true, 'other/a.c:g(int)': false });
  });

  test('reads long lists of lines piece by piece, and still finds a fault in one', () => {
    const lines = Array.from({ length: 9000 }, (_, at) => ({ line_number: at + 1, count: at % 3, note: '"}]' }));
    const document = gcov('a.c', [], lines);
    const text = JSON.stringify({ ...document, files: [...document.files, { file: 'b.c', lines }] }, undefined, 1);
    const root = folder({
      'a.c': '',
      'b.c': '',
      r: text,
      bad: text.replace('"line_number": 8000,', '"line_number": 8000,,'),
    });
    expect(json(root, 'coverage', 'r').totals.statements).toEqual({ reached: 12_000, total: 18_000 });
    const line = text.slice(0, text.indexOf(': 8000,')).split('\n').length;
    expectRefusal(reachgate(root, ['coverage', 'bad']), `bad:${line}: is not valid JSON`);
  });

  test('counts a repeated line once', () => {
    const root = folder({
      'a.c': '',
      r: gcov(
        'a.c',
        [fn('f', 1)],
        [
          { line_number: 2, count: 5 },
          { line_number: 2, count: 0 },
        ],
      ),
    });
    expect(json(root, 'coverage', 'r').totals.statements).toEqual({ reached: 1, total: 1 });
  });

  test("intersects conditions that are not covered, lcov's too, and keeps other sizes apart", () => {
    const run = (count, not_covered_true, not_covered_false) =>
      gcov(
        'a.c',
        [fn('f', 1)],
        [{ line_number: 2, count: 1, conditions: [{ count, not_covered_true, not_covered_false }] }],
      );
    const root = folder({
      'a.c': '',
      x: run(4, [0, 1], [1]),
      y: run(4, [1], [0]),
      z: run(2, [0], [0]),
      l: lcov('a.c', 'DA:2,1 MCDC:2,2,t,1,1,a,b MCDC:2,2,f,0,1,x'),
    });
    expect(conditionsOf(root, 'x', 'y', 'z')).toEqual([['true and false not shown'], ['ok', 'true not shown']]);
    expect(conditionsOf(root, 'x', 'y', 'l')).toEqual([['ok', 'ok']]);
    expect(reachgate(root, ['coverage', 'x', '--mcdc']).stdout).toContain(
      "from the compiler's verdicts without test vectors",
    );
  });

  test.each([
    [gcov('a.c', [], [], '3'), /has gcov's format "3"/],
    [gcov('a.c', [{ name: 'f' }]), /files\[0\]\.functions\[0\]\.execution_count should be a number, but is missing/],
    [JSON.stringify(gcov('a.c', [fn('f', 1)])).slice(0, -5), /r:1: is cut short/],
    ['{\n"a": 1,,\n}', /r:2: is not valid JSON/],
    [{ name: 'package' }, /is JSON, but in no format/],
  ])('refuses %j', (r, message) => expectRefusal(reachgate(folder({ 'a.c': '', r }), ['coverage', 'r']), message));
});

describe('llvm-cov JSON', () => {
  const llvm = (functions, files = [{ filename: 'm.h', segments: [] }]) => ({
    type: 'llvm.coverage.json.export',
    version: '3.1.0',
    data: [{ files, functions }],
  });
  const fn = (name, count, more = {}) => ({
    name,
    count,
    filenames: ['unit.c', 'm.h'],
    regions: [[2, 1, 4, 2, count, 1, 0, 0]],
    ...more,
  });

  test('puts a static where its first region is, whichever units include it', () => {
    expect(reach(folder({ r: llvm([fn('a.c:min', 0), fn('b.c:min', 1)]) }), 'r')).toEqual({ 'm.h:min': true });
  });

  test.each([
    [7, [3, 1, 3, 9, 0, 5, [true, false]]],
    [9, [3, 1, 3, 9, 1, 1, 0, 5, [true, false]]],
    [10, [3, 1, 3, 9, 1, 1, 0, 0, 5, [true, false]]],
  ])('takes an MC/DC record of %i fields as verdicts', (_, record) => {
    expect(conditionsOf(folder({ r: llvm([fn('f', 1, { mcdc_records: [record] })]) }), 'r')).toEqual([
      ['ok', 'true and false not shown'],
    ]);
  });

  test('pairs the vectors of two runs', () => {
    const run = (conditions, result) =>
      llvm([
        fn('f', 1, {
          mcdc_records: [[3, 1, 3, 9, 1, 1, 0, 0, 5, [false, false], [{ conditions, result, executed: true }]]],
        }),
      ]);
    expect(conditionsOf(folder({ x: run([true, true], true), y: run([false, null], false) }), 'x', 'y')).toEqual([
      ['ok', 'else branch dead'],
    ]);
  });

  test('says how to export when there is only a summary', () => {
    expectRefusal(reachgate(folder({ r: llvm(undefined) }), ['coverage', 'r']), /without -summary-only/);
  });
});

describe('gcovr JSON', () => {
  const gcovr = (version, file) => ({
    'gcovr/format_version': version,
    files: [{ file: 'a.cpp', lines: [], ...file }],
  });

  test('takes either name, and leaves out what is excluded or no code', () => {
    const functions = [
      { name: '_Z1fi', lineno: 1, execution_count: 1 },
      { demangled_name: 'g(int)', lineno: 5, execution_count: 0 },
      { name: 'h', lineno: 9, execution_count: 0, 'gcovr/excluded': true },
    ];
    const lines = [
      { line_number: 1, count: 1 },
      { line_number: 2, count: 0, 'gcovr/noncode': true },
      { line_number: 9, count: 0, 'gcovr/excluded': true },
    ];
    const root = folder({
      x: gcovr('0.10', { functions, lines }),
      y: gcovr('0.6', { functions: [{ name: 'f(int)', lineno: 1, execution_count: 0 }] }),
    });
    expect(reach(root, 'x', 'y')).toEqual({ 'a.cpp:f(int)': true, 'a.cpp:g(int)': false });
    expect(json(root, 'coverage', 'x').totals.statements).toEqual({ reached: 1, total: 1 });
  });

  test('has only lines before gcovr 5.1', () => {
    const { totals, stderr } = json(
      folder({ r: gcovr('0.2', { lines: [{ line_number: 1, count: 1 }] }) }),
      'coverage',
      'r',
    );
    expect(totals).toMatchObject({ functions: { total: 0 }, statements: { reached: 1 } });
    expect(stderr).toContain('nothing to judge');
  });
});

describe('Cobertura', () => {
  const lines = (hits) =>
    `<lines>${Object.entries(hits)
      .map(([number, count]) => `<line number="${number}" hits="${count}"/>`)
      .join('')}</lines>`;
  const method = (name, signature, hits) =>
    `<method name="${name}" signature="${signature}" line-rate="1.0">${lines(hits)}</method>`;
  const report = (filename, methods, hits) =>
    `<?xml version="1.0"?>\n<coverage><sources><source>/ci/proj/lib</source></sources><packages><package><classes>\n<class filename="${filename}"><methods>${methods.join('')}</methods>${lines(hits)}</class></classes></package></packages></coverage>`;

  test('finds files under its source, counts lines once, and trusts no line-rate', () => {
    const methods = [
      method('A::get', '() const', { 1: 1 }),
      method('A::get', '()', { 3: 0 }),
      method('put', '()', { 5: 1 }),
      method('put', '()', { 7: 0 }),
      method('empty', '()', {}),
    ];
    const root = folder({ 'lib/a.cpp': '', 'a.cpp': '', r: report('a.cpp', methods, { 1: 1, 3: 0, 5: 1, 7: 0 }) });
    expect(reach(root, 'r')).toEqual({
      'lib/a.cpp:A::get() const': true,
      'lib/a.cpp:A::get()': false,
      'lib/a.cpp:put()': true,
      'lib/a.cpp:put() #2': false,
      'lib/a.cpp:empty()': false,
    });
    expect(json(root, 'coverage', 'r').totals.statements).toEqual({ reached: 2, total: 4 });
  });

  test.each(['a.c', 'a.h'])('names a C function in %s as other tools do', (file) => {
    const root = folder({ [file]: '', r: report(file, [method('f', '()', { 1: 1 })], {}), l: lcov(file, 'FN:1,f') });
    expect(reach(root, 'r', 'l')).toEqual({ [`${file}:f`]: true });
  });

  test.each([
    [report('a.c', [], { 1: 1 }).slice(0, -20), /r:3: is cut short or not valid XML/],
    ['<testsuites/>', /its root is <testsuites>/],
    ['<!DOCTYPE coverage [<!ENTITY e "x">]><coverage>&e;</coverage>', /undefined entity/],
  ])('refuses %j', (r, message) => expectRefusal(reachgate(folder({ r }), ['coverage', 'r']), message));
});
