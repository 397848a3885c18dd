import { type Api, isRefusal, statusOf, withRetries } from './api.ts';

export type CommentMode = 'always' | 'on-findings' | 'false';

export interface StickyComment {
  pullNumber: number;
  name: string;
  body: string;
  /** False to update an existing comment only. */
  create: boolean;
  /** The workflow run whose results these are. */
  runId: number | undefined;
  /** Whether this is the shorter report that a run handed over. */
  relayed: boolean;
}

interface Posted {
  id: number;
  body?: string;
  user: { login: string } | null;
}

const JOB_TOKEN_LOGIN = 'github-actions[bot]';
const PAGE_SIZE = 100;

/** Keeps one comment for each name on a pull request. */
export async function upsertComment(api: Api, comment: StickyComment): Promise<void> {
  const { issues } = api.octokit.rest;
  const stamp = comment.runId === undefined ? '' : `<!-- ${comment.relayed ? 'relayed' : 'run'} ${comment.runId} -->\n`;
  const body = `${markerOf(comment.name)}\n${stamp}\n${comment.body}`;
  // A retry looks again before it writes: a request that ended in a server error may still have made the comment.
  await withRetries(async () => {
    const ours = await findOurs(api, comment);
    if (ours && (ours.body === body || isOutranked(comment, ours))) return;
    if (ours && (await update(api, ours.id, body))) return;
    if (comment.create) await issues.createComment({ ...api.repo, issue_number: comment.pullNumber, body });
  });
}

function markerOf(name: string): string {
  return `<!-- reachgate:${name} -->`;
}

/** A slow run must not replace a later push's verdict, nor a relayed report the full one of the same run. */
function isOutranked({ runId, relayed }: StickyComment, posted: Posted): boolean {
  const [, kind, postedRun] = /^.*\r?\n<!-- (run|relayed) (\d+) -->/.exec(posted.body ?? '') ?? [];
  if (runId === undefined || postedRun === undefined) return false;
  return Number(postedRun) > runId || (Number(postedRun) === runId && relayed && kind === 'run');
}

/** False if someone deleted the comment since it was listed. */
async function update({ octokit, repo }: Api, id: number, body: string): Promise<boolean> {
  try {
    await octokit.rest.issues.updateComment({ ...repo, comment_id: id, body });
    return true;
  } catch (error) {
    if (statusOf(error) === 404) return false;
    throw error;
  }
}

/** Anyone can paste the marker, so the author must be us as well. */
async function findOurs(api: Api, { pullNumber, name }: StickyComment): Promise<Posted | undefined> {
  let ownLogin: Promise<string | undefined> | undefined;
  for await (const posted of allComments(api, pullNumber)) {
    if (!posted.user || !posted.body?.startsWith(markerOf(name))) continue;
    if (posted.user.login === JOB_TOKEN_LOGIN) return posted;
    ownLogin ??= whoAmI(api);
    if (posted.user.login === (await ownLogin)) return posted;
  }
  return undefined;
}

/** Counts pages itself, since Octokit's pager would take the token to any address that a Link header names. */
async function* allComments({ octokit, repo }: Api, pullNumber: number): AsyncGenerator<Posted> {
  for (let page = 1; ; page++) {
    const query = { ...repo, issue_number: pullNumber, per_page: PAGE_SIZE, page };
    const { data, headers } = await octokit.rest.issues.listComments(query);
    yield* data;
    if (data.length === 0 || !headers.link?.includes('rel="next"')) return;
  }
}

/** REST names the owner of a personal token; only GraphQL names the bot behind an app's token. */
async function whoAmI({ octokit }: Api): Promise<string | undefined> {
  try {
    return (await octokit.rest.users.getAuthenticated()).data.login;
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
  try {
    return (await octokit.graphql<{ viewer: { login: string } }>('{ viewer { login } }')).viewer.login;
  } catch (error) {
    if (statusOf(error) >= 500) throw error;
    return undefined;
  }
}
