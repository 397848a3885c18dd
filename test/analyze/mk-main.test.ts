import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TIS_BUILTIN_HEADER } from '../../src/analyze/entry/tis-builtin.ts';
import { read, tempFolder } from '../support/folders.ts';
import { reachgate } from '../support/run.ts';
import { exec, has } from '../support/tools.ts';
import { analyze, HAS_FRAMA_C, project, reachedIn, resultsJson } from './support.ts';

const mkMain = (folder, ...args) => reachgate(folder, ['mk-main', ...args]);

/** Prints each argument in hexadecimal, up to the null pointer that must end them. */
const ECHO = `#include <stdio.h>
int program(int argc, char **argv EXTRA) {
  for (; *argv; argv++, argc--) { for (char *c = *argv; *c; c++) printf("%02x", *c & 0xff); puts(""); }
  printf("left %d", argc + MORE);
  return 0;
}
void ENTRY(void);
int main(void) { ENTRY(); return 0; }
`;

function argumentsSeen(folder, file, { entry = 'tis_main', extra = '', more = '0' } = {}) {
  const strict = ['-std=c99', '-pedantic', '-trigraphs', '-Wall', '-Wextra', '-Werror'];
  exec(folder, 'gcc', [...strict, '-I.', '-Dmain=program', '-c', file, '-o', 'entry.o']);
  exec(folder, 'gcc', [`-DENTRY=${entry}`, `-DEXTRA=${extra}`, `-DMORE=${more}`, 'echo.c', 'entry.o', '-o', 'echo']);
  const lines = exec(folder, join(folder, 'echo')).split('\n');
  expect(lines.pop()).toBe('left 0');
  return lines.map((hex) => Buffer.from(hex, 'hex').toString());
}

describe.skipIf(!has('gcc'))('compiled with gcc', () => {
  test('the defaults give tis_main in tis-main-dummy.c, with UNKNOWN as its name', () => {
    const folder = tempFolder({ 'echo.c': ECHO });
    expect(mkMain(folder).status).toBe(0);
    expect(argumentsSeen(folder, 'tis-main-dummy.c')).toEqual(['UNKNOWN']);
  });

  test('any text arrives as it was given', () => {
    const nasty = ['', '-', '--', '-tis-var', '--version', '-help', '"\\', '??/', 'é1', '\x011', '*/ %s\n', '😀'];
    const anyText = fc.string({ unit: 'binary' }).filter((text) => !text.includes('\0'));
    const texts = [...nasty, ...fc.sample(fc.oneof(anyText, fc.string()), 200)];
    const folder = tempFolder({ 'echo.c': ECHO });
    const args = texts.flatMap((text) => (text.startsWith('-') ? ['-', text] : text));
    expect(mkMain(folder, '-o', 'e.c', '-main', 'argv', '-prog-name', '-main', '--', ...args).status).toBe(0);
    expect(argumentsSeen(folder, 'e.c', { entry: 'argv' })).toEqual(['-main', ...texts]);
  });

  test('-with-env passes an empty environment', () => {
    const folder = tempFolder({ 'echo.c': ECHO });
    mkMain(folder, '-with-env', '-o', 'e.c', '--', 'a');
    expect(argumentsSeen(folder, 'e.c', { extra: ',char **env', more: '!!env[0]' })).toEqual(['UNKNOWN', 'a']);
  });

  test("unknown texts are filled by TrustInSoft's built-ins", () => {
    const builtins = `#include <string.h>
      #define tis_make_unknown(p, n) memset(p, 'v', n)
      #define tis_interval(low, high) (low)
      #define tis_char_interval(low, high) (high)\n`;
    const folder = tempFolder({ 'echo.c': ECHO, 'tis_builtin.h': builtins });
    mkMain(folder, '-o', 'e.c', '--', '-tis-var', '3', '-tis-cst', '2', '-tis-cst', '0', '-tis-var', '0');
    expect(argumentsSeen(folder, 'e.c')).toEqual(['UNKNOWN', 'vvv', '\x7f\x7f', '', '']);
  });
});

const LENGTHS = `
void empty(void) {} void full(void) {} void too_long(void) {} void too_short(void) {} void lowest(void) {} void wrong(void) {}
static int length(const char *s) { int n = 0; while (s[n]) n++; return n; }
int main(int argc, char **argv) {
  if (argc != 4 || argv[4] || argv[3][0] != '-') wrong();
  if (length(argv[1]) == 0) empty();
  if (length(argv[1]) == 3) full();
  if (length(argv[1]) > 3 || length(argv[2]) > 2) too_long();
  if (length(argv[2]) < 2) too_short();
  if (argv[2][1] == -128) lowest();
  return 0;
}`;

test.skipIf(!HAS_FRAMA_C).each(['frama-c', 'trustinsoft'])('Eva sees just the stated lengths (%s)', (dialect) => {
  const folder = project({ files: ['p.c', 'e.c'], main: 'tis_main', slevel: 1000 }, { 'p.c': LENGTHS });
  mkMain(folder, '--dialect', dialect, '-o', 'e.c', '--', '-tis-var', '3', '-tis-cst', '2', '-', '-v');
  expect(read(folder, 'e.c').includes('Frama_C_')).toBe(dialect === 'frama-c');
  expect(analyze(folder).status).toBe(0);
  expect(reachedIn(folder, 'tis_main')).toEqual(['empty', 'full', 'length', 'lowest', 'main', 'tis_main']);
  expect(resultsJson(folder, 'tis_main').alarms.list).toEqual([]);
});

test.skipIf(!HAS_FRAMA_C)("each built-in that our tis_builtin.h names is one of Frama-C's", () => {
  const share = exec('.', 'frama-c', ['-print-share-path']).trim();
  const declared = read(share, 'libc/__fc_builtin.h');
  // Eva knows Frama_C_show_each by its name alone.
  const named = TIS_BUILTIN_HEADER.match(/Frama_C_(?!show_each)\w+/g);
  expect(named.filter((name) => !new RegExp(`\\b${name}\\b`).test(declared))).toEqual([]);
});

test('overwrites only with -f', () => {
  const folder = tempFolder({ 'e.c': 'mine' });
  expect(mkMain(folder, '-o', 'e.c')).toMatchObject({ status: 2, stderr: expect.stringContaining('Add -f') });
  expect(read(folder, 'e.c')).toBe('mine');
  expect(mkMain(folder, '-f', '-o', 'e.c').status).toBe(0);
  expect(read(folder, 'e.c')).toContain('void tis_main(void)');
});

test.each([[['mk-main', '-help']], [['mk-main', '--help']], [['help', 'mk-main']]])(
  '%j explains the options',
  (args) => {
    expect(reachgate(tempFolder(), args)).toMatchObject({ status: 0, stdout: expect.stringContaining('--prog-name') });
  },
);

test.each([
  [['--', '-x'], 'Put a lone - before it'],
  [['--', 'a', '-'], 'Write - - to pass a dash'],
  [['--', '-tis-var'], '-tis-var is followed by nothing'],
  [['--', '-tis-cst', '1e9'], 'Give it a length from 0 to 65536'],
  [['-main', 'f(){}'], 'Give a C identifier'],
  [['-main', 'main'], 'other than main'],
  [['--dialect', 'other'], 'trustinsoft, frama-c'],
  [['-nonsense'], 'unknown option'],
  [['stray'], 'go after --'],
])('refuses %j', (args, message) => {
  expect(mkMain(tempFolder(), ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
