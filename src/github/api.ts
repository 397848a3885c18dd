import { setTimeout as sleep } from 'node:timers/promises';
import type { getOctokit } from '@actions/github';
import { messageOf } from '../support/errors.ts';

/** A client, and the repository that its calls are about. */
export interface Api {
  octokit: ReturnType<typeof getOctokit>;
  repo: { owner: string; repo: string };
}

interface HttpFailure {
  status?: number;
  response?: { headers: Record<string, string | undefined> };
}

const REQUEST_TIMEOUT_MS = 30_000;
const SERVER_ERROR_DELAYS_MS = [500, 1500, 4000];
/** Also what GitHub asks for when it names no time. A longer wait would hold a runner for the sake of a comment. */
const LONGEST_WAIT_MS = 60_000;

export async function connect(apiUrl: string, repository: string, token: string): Promise<Api> {
  // Loaded late: it takes longer to start than all the rest of the action.
  const github = await import('@actions/github');
  const octokit = github.getOctokit(token, { baseUrl: apiUrl });
  octokit.hook.before('request', (options) => {
    options.request = { ...options.request, signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) };
  });
  const [owner = '', repo = ''] = repository.split('/');
  return { octokit, repo: { owner, repo } };
}

/** Runs the whole task again after a rate limit or a server error; any other failure would only repeat. */
export async function withRetries<T>(task: () => Promise<T>): Promise<T> {
  for (const backOff of SERVER_ERROR_DELAYS_MS) {
    try {
      return await task();
    } catch (error) {
      const delay = rateLimitDelay(error) ?? (statusOf(error) >= 500 ? backOff : Number.POSITIVE_INFINITY);
      if (delay > LONGEST_WAIT_MS) throw error;
      await sleep(delay);
    }
  }
  return task();
}

/** Octokit reports a network failure as 500. Zero means that the error did not come from a request. */
export function statusOf(error: unknown): number {
  return (error as HttpFailure | undefined)?.status ?? 0;
}

/** Whether the token lacks a permission. For a private repository GitHub says so with 404. */
export function isRefusal(error: unknown): boolean {
  return [403, 404].includes(statusOf(error)) && rateLimitDelay(error) === undefined;
}

/** The cause of a failed call, and what to do about it. */
export function explainFailure(error: unknown): string {
  const { response } = error as HttpFailure;
  const said = messageOf(error)
    .replace(/ - https?:\S+$/, '')
    .replace(/\s+/g, ' ')
    .slice(0, 200);
  const cause = response ? `GitHub answered ${statusOf(error)} (${said})` : said.replace(/\.$/, '');
  if (rateLimitDelay(error) !== undefined) return `${cause}. Run the job again once the rate limit has reset.`;
  if (isRefusal(error))
    return `${cause}. Give the job \`permissions: pull-requests: write\`, or set \`comment: false\`.`;
  if (statusOf(error) === 401) return `${cause}. Check the github-token input.`;
  return statusOf(error) >= 500 ? `${cause}. Run the job again later.` : `${cause}.`;
}

function rateLimitDelay(error: unknown): number | undefined {
  const status = statusOf(error);
  if (status !== 403 && status !== 429) return undefined;
  const headers = (error as HttpFailure).response?.headers ?? {};
  const retryAfter = Number.parseInt(headers['retry-after'] ?? '', 10);
  if (retryAfter >= 0) return retryAfter * 1000;
  // Every answer carries the reset time, a plain refusal too; it counts only once nothing remains.
  const reset = Number.parseInt(headers['x-ratelimit-reset'] ?? '', 10);
  if (headers['x-ratelimit-remaining'] === '0' && reset >= 0) return Math.max(0, reset * 1000 - Date.now()) + 1000;
  return status === 429 || /rate limit/i.test(messageOf(error)) ? LONGEST_WAIT_MS : undefined;
}
