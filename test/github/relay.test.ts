import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { micromark } from 'micromark';
import { gfm, gfmHtml } from 'micromark-extension-gfm';
import { beforeEach, expect, test } from 'vitest';
import { publishComment } from '../../src/action/comment.ts';
import { relayComment, writeHandover } from '../../src/action/relay.ts';
import { renderHandover } from '../../src/github/handover-comment.ts';
import { parsed, pullRequest, push, workflowRun } from '../support/events.ts';
import { read, tempFolder } from '../support/folders.ts';
import { GitHubApi } from '../support/github-api.ts';

const [merge, base, head, newer] = ['a', 'b', 'c', 'e'].map((digit) => digit.repeat(40));
const FORK = 'fork/project';
const FINDING = { label: 'Regression', subject: 'operator|', file: 'src/a b.c', line: 12, detail: 'No call is left.' };
const RED = { passed: false, headline: '1 function is no longer reached', findings: [FINDING] };
const GREEN = { passed: true, headline: 'No regression', findings: [] };

let api: GitHubApi;
beforeEach(async () => {
  api = await GitHubApi.start();
  api.heads.set(7, { sha: head, ref: 'topic', repo: { full_name: FORK } });
});

/** The file as a fork's job writes it, then with the given fields replaced. */
function handover(report = RED, replaced = {}) {
  const path = join(tempFolder(), 'handover.json');
  writeHandover(path, { event: parsed(pullRequest({ merge, base, head, from: FORK })), name: 'default', report });
  writeFileSync(path, JSON.stringify({ ...JSON.parse(read(path)), ...replaced }));
  return path;
}

async function relay(path, { run = {}, ...options } = {}) {
  const said = [];
  await relayComment({
    event: parsed(workflowRun({ head, from: FORK, ...run }, { GITHUB_API_URL: api.url, GITHUB_SERVER_URL: api.url })),
    name: 'default',
    path,
    token: 'job-token',
    mode: 'always',
    notice: (message) => said.push(`notice: ${message}`),
    warn: (message) => said.push(`warning: ${message}`),
    ...options,
  });
  return said;
}

const html = (markdown) =>
  micromark(markdown, { allowDangerousHtml: true, extensions: [gfm()], htmlExtensions: [gfmHtml()] });

test("a fork's report is posted with links to its head, and later turns green", async () => {
  expect(await relay(handover(GREEN), { mode: 'on-findings' })).toEqual([]);
  expect(api.comments).toEqual([]);
  await relay(handover(RED), { mode: 'on-findings' });
  expect(html(api.comments[0].body)).toContain(
    `<li>Regression: <code>operator|</code> at <a href="${api.url}/owner/project/blob/${head}/src/a%20b.c#L12">`,
  );
  await relay(handover(GREEN), { mode: 'on-findings', run: { id: 501 } });
  expect(api.comments.map(({ body }) => body)).toEqual([expect.stringContaining('### ✅ No regression')]);
});

test('the full comment of the same run is not replaced by the shorter one', async () => {
  const event = parsed(pullRequest({ merge, base, head }, { GITHUB_API_URL: api.url, GITHUB_RUN_ID: '500' }));
  await publishComment({ event, name: 'default', token: 'job-token', mode: 'always', body: 'the full report' });
  await relay(handover());
  expect(api.comments.map(({ body }) => body)).toEqual([expect.stringContaining('the full report')]);
});

test('thousands of long findings fit, with a count of the rest', async () => {
  const long = {
    label: '*'.repeat(900),
    subject: '`'.repeat(900),
    file: '€'.repeat(900),
    line: 1,
    detail: '@ '.repeat(900),
  };
  expect(await relay(handover({ ...RED, findings: Array(5000).fill(long) }))).toEqual([]);
  const [{ body }] = api.comments;
  expect(body.match(/^- /gm).length + Number(/And (\d+) more/.exec(body)[1])).toBe(5000);
});

test.each([
  ['at another commit', { sha: newer, ref: 'other', repo: { full_name: 'owner/project' } }],
  ['whose head the fork has copied', { sha: head, ref: 'topic', repo: { full_name: 'third/project' } }],
  ['from another branch', { sha: head, ref: 'other', repo: { full_name: FORK } }],
  ['whose fork is deleted', { sha: head, ref: 'topic', repo: null }],
  ['that does not exist', undefined],
])('the file cannot name a pull request %s', async (_, otherHead) => {
  if (otherHead) api.heads.set(8, otherHead);
  expect(await relay(handover(RED, { pullNumber: 8 }))).toEqual([
    expect.stringMatching(/^warning: .* not for pull request 8/),
  ]);
  expect(api.comments).toEqual([]);
});

test('a report for a commit that has been superseded is dropped', async () => {
  api.heads.get(7).sha = newer;
  expect(await relay(handover())).toEqual([expect.stringMatching(/^notice: .* has a newer commit/)]);
  expect(api.comments).toEqual([]);
});

test('a run for a push needs no file, and posts nothing', async () => {
  expect(await relay('absent.json', { run: { event: 'push' } })).toEqual([expect.stringMatching(/^notice: /)]);
  expect(api.requests).toEqual([]);
});

test.each([
  [{ name: 'other-job' }, /is not the report of "default"/],
  [{ headSha: newer }, /is for another commit/],
  [{ pullNumber: '7/../8' }, /"pullNumber" is missing/],
  [{ passed: 'true' }, /"passed" is missing/],
  [{ headline: 'x'.repeat(401) }, /"headline" is missing, too large/],
  [{ findings: Array(51).fill(FINDING) }, /"findings" is missing, too large/],
  [{ findings: [null] }, /"label" is missing/],
  [{ findings: [{ ...FINDING, line: '1)' }] }, /"line" is missing/],
  [{ reachgateHandover: 2 }, /another version/],
  [{ padding: 'x'.repeat(1 << 20) }, /larger than 1 MiB/],
])('a bad file is refused before any request (%#)', async (replaced, error) => {
  await expect(relay(handover(RED, replaced))).rejects.toThrow(error);
  expect(api.requests).toEqual([]);
});

test('a missing file, a link, other text and another event are refused', async () => {
  const folder = tempFolder({ 'text.json': 'private words' });
  symlinkSync(handover(), join(folder, 'link.json'));
  await expect(relay(join(folder, 'absent.json'))).rejects.toThrow(/no such file.*Download/);
  await expect(relay(join(folder, 'link.json'))).rejects.toThrow(/a folder or a link/);
  await expect(relay(join(folder, 'text.json'))).rejects.toThrow(/\(it cannot be read as JSON\)/);
  await expect(relay(handover(), { event: parsed(push({ sha: head })) })).rejects.toThrow(/only on the workflow_run/);
});

test('no text in the file becomes markup, a mention or a link that leaves the commit', () => {
  const pieces = fc.constantFrom(
    ...[
      '[a](//x.example)',
      'https://x.example',
      'www.x.example',
      'a@x.example',
      '@all',
      '#12',
      '<img src=x>',
      '&#64;all',
    ],
    ...[
      '<!-- reachgate:other -->',
      '**',
      '__',
      '~~',
      '`',
      '``',
      '\\',
      '\n',
      '\r',
      ' ',
      '    ',
      '|',
      '[',
      ']',
      '(',
      ')',
      '!',
    ],
    ...['../', '%2e%2e/', '/', '- ', '1. ', '> ', '[ ] ', '---', '\ud800', 'a', ':', '://', '\t'],
  );
  const words = fc.array(pieces, { maxLength: 6 }).map((parts) => parts.join(''));
  const finding = fc.record({ label: words, subject: words, file: words, line: fc.nat(9), detail: words });
  const site = 'https://git.example/owner/project';
  fc.assert(
    fc.property(words, fc.array(finding, { maxLength: 3 }), (headline, findings) => {
      const report = { ...RED, name: 'default', headSha: head, omitted: 0, headline, findings };
      const [page] = html(renderHandover(report, site, 500)).split('<p><sub>');
      const tags = [...page.matchAll(/<([^/][^\s>]*)/g)].map(([, tag]) => tag);
      expect(tags.filter((tag) => !['h3', 'ul', 'li', 'code', 'a'].includes(tag))).toEqual([]);
      expect(tags.filter((tag) => tag === 'li')).toHaveLength(findings.length);
      const links = [...page.matchAll(/href="(.*?)"/g)].map(([, link]) => new URL(link).href);
      expect(links.filter((link) => !link.startsWith(`${site}/blob/${head}/`))).toEqual([]);
      expect(page.replace(/<code>.*?<\/code>|<a .*?>/g, '')).not.toMatch(/@all|#12/);
    }),
    { numRuns: 500 },
  );
});
