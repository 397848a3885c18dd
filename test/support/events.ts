import { join } from 'node:path';
import { readEvent } from '../../src/github/event.ts';
import { tempFolder } from './folders.ts';

export const REPOSITORY = 'owner/project';
/** For tests that must make no request: nothing listens on loopback's port 1. */
const NOWHERE = 'http://127.0.0.1:1';

/** Each builder returns the third argument of `runAction`. */
function run(eventName, event, env) {
  const defaults = { GITHUB_REPOSITORY: REPOSITORY, GITHUB_SERVER_URL: NOWHERE, GITHUB_API_URL: NOWHERE };
  const repository = { full_name: REPOSITORY, default_branch: 'main' };
  return { eventName, event: { repository, ...event }, env: { ...defaults, ...env } };
}

export function push({ sha, before = '0'.repeat(40), ref = 'refs/heads/main', ...rest }, env = {}) {
  return run('push', { ref, before, after: sha, ...rest }, { GITHUB_SHA: sha, GITHUB_REF: ref, ...env });
}

export function pullRequest({ merge, base, head, number = 7, from = REPOSITORY, branch = 'topic' }, env = {}) {
  const pull = {
    number,
    head: { sha: head, ref: branch, repo: { full_name: from } },
    base: { sha: base, ref: 'main', repo: { full_name: REPOSITORY } },
  };
  const variables = { GITHUB_SHA: merge, GITHUB_REF: `refs/pull/${number}/merge`, ...env };
  return run('pull_request', { number, pull_request: pull }, variables);
}

export function mergeGroup({ base, head }, env = {}) {
  return run('merge_group', { merge_group: { base_sha: base, head_sha: head } }, { GITHUB_SHA: head, ...env });
}

export function workflowRun({ head, from, branch = 'topic', id = 500, event = 'pull_request' }, env = {}) {
  const ended = { id, event, head_sha: head, head_branch: branch, head_repository: { full_name: from } };
  return run('workflow_run', { workflow_run: { ...ended, pull_requests: [] } }, { GITHUB_SHA: 'd'.repeat(40), ...env });
}

/** The action's own view of a built event. */
export function parsed({ eventName, event, env }) {
  const path = join(tempFolder({ 'event.json': JSON.stringify(event) }), 'event.json');
  return readEvent({ GITHUB_EVENT_NAME: eventName, GITHUB_EVENT_PATH: path, ...env });
}
