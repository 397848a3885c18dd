import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addedLines, DIFF_OPTIONS, lineMapper, parseDiff } from '../../src/git/diff.ts';
import { changedLinesSince, fileAt } from '../../src/git/local-changes.ts';
import { tempFolder, writeFiles } from '../support/folders.ts';
import { commit, git, repository } from '../support/git.ts';
import { fingerprint } from '../support/hosted.ts';
import { exec } from '../support/tools.ts';

const numbered = (count) => Array.from({ length: count }, (_, index) => `line ${index + 1}\n`).join('');

test("git's own diff of random edits maps each kept line to itself and lists each new one", () => {
  // Every line is unique, so that only one diff is right. Some look like the diff's own syntax.
  const start = fc.constantFrom('', '-- a/', '++ b/', '@@ -1 +1 @@', 'diff --git ', '\\ ', 'é\r');
  const edit = fc.record({ start, fate: fc.constantFrom('kept', 'kept', 'removed', 'added') });
  const name = fc.constantFrom('a.c', 'a b.c', 'ü"\\.c', 'x b/y.c', 'tab\t.c', '-n.c');
  const files = fc
    .sample(fc.tuple(name, fc.array(edit, { minLength: 1, maxLength: 25, size: 'max' })), 200)
    .map(([file, edits], index) => {
      const lines = edits.map(({ start, fate }, line) => ({ fate, text: `${start}${index}.${line}\n` }));
      const without = (fate) => lines.filter((line) => line.fate !== fate).map(({ text }) => text);
      return { path: `${index}/${file}`, before: without('added'), after: without('removed') };
    });
  const contents = (side) => Object.fromEntries(files.map((file) => [file.path, file[side].join('')]));
  const folder = repository(contents('before'));
  commit(folder, contents('after'));

  const diffs = parseDiff(exec(folder, 'git', ['diff-tree', ...DIFF_OPTIONS, 'HEAD^', 'HEAD']), '');
  const [map, added] = [lineMapper(diffs), addedLines(diffs)];
  for (const { path, before, after } of files) {
    const listed = (added.get(path) ?? []).flatMap(([first, last]) => after.slice(first - 1, last));
    expect(listed).toEqual(after.filter((text) => !before.includes(text)));
    const mapped = before.map((_, index) => map(path, index + 1));
    const kept = (_, index) => after.includes(before[index]);
    expect(mapped.filter(kept).map((line) => after[line - 1])).toEqual(before.filter(kept));
    expect(mapped).toEqual(mapped.toSorted((one, other) => one - other));
    expect(mapped.filter((line) => line < 1 || line > Math.max(1, after.length))).toEqual([]);
  }
});

test('the working tree: edits, renames and untracked files below the root', () => {
  const top = repository({
    '.gitignore': '*.o\n',
    'outside.c': 'old\n',
    'lib/edited.c': 'a\nb\nc',
    'lib/old.c': numbered(20),
    'lib/gone.c': 'gone\n',
    'lib/link.c': 'once a file\n',
    'lib/blob.bin': '\0a',
  });
  git(top, 'config', 'diff.noprefix', 'true');
  git(top, 'config', 'diff.interHunkContext', '5');
  git(top, 'config', 'color.ui', 'always');
  git(top, 'mv', 'lib/old.c', 'lib/new.c');
  writeFiles(top, {
    'outside.c': 'new\n',
    'untracked.c': 'x\n',
    'lib/edited.c': 'A\nb\nC\nd',
    'lib/new.c': numbered(21),
    'lib/gone.c': null,
    'lib/link.c': null,
    'lib/blob.bin': '\0b',
    'lib/fresh.c': 'a\nb',
    'lib/empty.c': '',
    'lib/built.o': 'x\n',
  });
  symlinkSync('fresh.c', join(top, 'lib/link.c'));
  const before = fingerprint(top);
  expect(Object.fromEntries(changedLinesSince(join(top, 'lib'), 'main'))).toEqual({
    'edited.c': [
      [1, 1],
      [3, 4],
    ],
    'new.c': [[21, 21]],
    'link.c': [[1, 1]],
    'fresh.c': [[1, 2]],
  });
  expect([...changedLinesSince(top, 'main').keys()]).toContain('untracked.c');
  expect(fingerprint(top)).toEqual(before);
});

test('a file at a revision, or nothing if it was absent', () => {
  const top = repository({ 'lib/a*.justif': 'then\n', 'lib/sub/x': '', 'top.justif': 'above\n' });
  commit(top, { 'lib/a*.justif': 'now\n', 'lib/ab.justif': 'new\n' });
  const paths = ['a*.justif', '../top.justif', 'ab.justif', 'sub', '../../elsewhere'];
  expect(paths.map((path) => fileAt(join(top, 'lib'), 'HEAD^', path))).toEqual(['then\n', 'above\n', '', '', '']);
});

test('an unknown revision, or no repository, is an error', () => {
  const top = repository();
  expect(() => changedLinesSince(top, 'nope')).toThrow(/"nope" names no commit/);
  expect(() => fileAt(top, '--all', 'a')).toThrow(/"--all" names no commit/);
  expect(() => changedLinesSince(tempFolder(), 'main')).toThrow(/is not in a git repository/);
});
