import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readEvent } from '../../src/github/event.ts';
import { mergeGroup, parsed, pullRequest, push } from '../support/events.ts';
import { tempFolder } from '../support/folders.ts';

const [merge, base, head] = ['a', 'b', 'c'].map((digit) => digit.repeat(40));

test('an empty environment is an event that does nothing', () => {
  expect(readEvent({})).toEqual({ kind: 'other', serverUrl: 'https://github.com', apiUrl: 'https://api.github.com' });
});

test("an Enterprise Server's API is never taken to be the public one", () => {
  expect(readEvent({ GITHUB_SERVER_URL: 'https://git.example/' }).apiUrl).toBe('https://git.example/api/v3');
});

test.each([
  ['a branch', { before: base }, { branch: 'main', before: base, defaultBranch: 'main', headSha: head }],
  ['a new branch', { ref: 'refs/heads/a/b' }, { branch: 'a/b', before: undefined }],
  ['a forced push', { before: base, forced: true }, { before: undefined }],
  ['a tag named as the default branch', { ref: 'refs/tags/main' }, { branch: undefined }],
  ['a deleted branch', { deleted: true }, { branch: undefined }],
  ['an option in place of a commit', { before: '--upload-pack=x' }, { before: undefined }],
])('a push: %s', (_, fields, expected) => {
  expect(parsed(push({ sha: head, ...fields }))).toMatchObject({ kind: 'push', ...expected });
});

test("links of a pull request point at its head, not at GitHub's merge", () => {
  const expected = { number: 7, sha: merge, headSha: head, baseSha: base, restricted: false };
  expect(parsed(pullRequest({ merge, base, head }))).toMatchObject(expected);
});

test('forks, deleted forks and Dependabot are restricted', () => {
  const deletedFork = pullRequest({ merge, base, head });
  deletedFork.event.pull_request.head.repo = null;
  const fork = pullRequest({ merge, base, head, from: 'fork/project' });
  const dependabot = pullRequest({ merge, base, head }, { GITHUB_ACTOR: 'dependabot[bot]' });
  expect([fork, deletedFork, dependabot].map((run) => parsed(run).restricted)).toEqual([true, true, true]);
});

test('a merge group has a base', () => {
  expect(parsed(mergeGroup({ base, head }))).toMatchObject({ kind: 'merge_group', baseSha: base, headSha: head });
});

test('pull_request_target is no pull request, since its checkout is the target branch', () => {
  expect(parsed({ ...pullRequest({ merge, base, head }), eventName: 'pull_request_target' }).kind).toBe('other');
});

test('fields of the wrong type read as absent', () => {
  const junk = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constant(`${head} `)).filter((value) => !(value > 0));
  fc.assert(
    fc.property(junk, (value) => {
      const event = { pull_request: { number: value, head: { sha: value }, base: value } };
      const absent = { number: undefined, headSha: undefined, baseSha: undefined };
      expect(parsed({ eventName: 'pull_request', event, env: {} })).toMatchObject(absent);
    }),
  );
});

test('a damaged event file or server address is an error with a remedy', () => {
  const path = join(tempFolder({ 'event.json': '{"ref":' }), 'event.json');
  expect(() => readEvent({ GITHUB_EVENT_PATH: path })).toThrow(/event\.json: cannot be read .* GITHUB_EVENT_PATH/);
  expect(() => readEvent({ GITHUB_SERVER_URL: 'git.example' })).toThrow(/GITHUB_SERVER_URL is "git.example"/);
});
