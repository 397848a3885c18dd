// A stand-in for GitHub's API. Its routes, parameters, statuses and bodies are typed by GitHub's OpenAPI
// description, and test/github/stand-in.test.ts has the compiler check them.
import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import type { components, paths } from '@octokit/openapi-types';
import { listen } from './listen.ts';

type Schemas = components['schemas'];
type Json<T> = T extends { content: { 'application/json': infer Body } } ? Body : never;
type Reply<Operation extends { responses: object }> = {
  [Status in keyof Operation['responses']]: [Status, Json<Operation['responses'][Status]>];
}[keyof Operation['responses']];

type Comments = paths['/repos/{owner}/{repo}/issues/{issue_number}/comments'];
type Update = paths['/repos/{owner}/{repo}/issues/comments/{comment_id}']['patch'];
type PullRequest = Json<paths['/repos/{owner}/{repo}/pulls/{pull_number}']['get']['responses'][200]>;
type User = Json<paths['/user']['get']['responses'][200]>;
/** Of a pull request's several hundred fields, the stand-in serves these. */
type Head = Pick<PullRequest['head'], 'sha' | 'ref'> & { repo: Pick<PullRequest['head']['repo'], 'full_name'> };
type Fault = (response: ServerResponse, proceed: () => void) => void;

const BOT = 'github-actions[bot]';
const ACCOUNTS: Record<string, { login: string; writes: boolean }> = {
  'job-token': { login: BOT, writes: true },
  'read-token': { login: BOT, writes: false },
  'app-token': { login: 'our-app[bot]', writes: true },
  'personal-token': { login: 'maintainer', writes: true },
};
const REFUSAL: Schemas['basic-error'] = { message: 'Resource not accessible by integration', status: '403' };
const NOT_FOUND: Schemas['basic-error'] = { message: 'Not Found', status: '404' };
const TOO_LONG: Schemas['validation-error'] = { message: 'Validation Failed', documentation_url: '' };

export class GitHubApi {
  url = '';
  comments: Schemas['issue-comment'][] = [];
  readonly heads = new Map<number, Head>();
  readonly requests: { line: string; headers: IncomingHttpHeaders }[] = [];
  private readonly faults: { method: string; fault: Fault }[] = [];
  private lastId = 1000;

  /** `prefix` is `/api/v3` on an Enterprise Server. */
  static async start(prefix = ''): Promise<GitHubApi> {
    const api = new GitHubApi();
    const origin = await listen(async (request, response) => {
      const { method = '', url = '', headers } = request;
      const body = await text(request);
      api.requests.push({ line: `${method} ${url}`, headers });
      const answer = (): [number, unknown] =>
        url.startsWith(prefix)
          ? api.route(method, url.slice(prefix.length), headers, body, response)
          : [404, NOT_FOUND];
      const due = api.faults.findIndex((entry) => entry.method === method);
      if (due >= 0) api.faults.splice(due, 1)[0]?.fault(response, answer);
      else send(response, ...answer());
    });
    api.url = origin + prefix;
    return api;
  }

  /** Lets `fault` answer the next request of a method. If it calls `proceed`, the request still takes effect. */
  failNext(method: string, fault: Fault): void {
    this.faults.push({ method, fault });
  }

  addComment(login: string, body: string, pullNumber = 7): Schemas['issue-comment'] {
    const id = ++this.lastId;
    const url = `${this.url}/repos/owner/project/issues`;
    const time = '2026-01-01T00:00:00Z';
    const links = { url: `${url}/comments/${id}`, html_url: `${url}/${pullNumber}`, issue_url: `${url}/${pullNumber}` };
    const comment = { id, node_id: `IC_${id}`, body, user: user(login), created_at: time, updated_at: time, ...links };
    this.comments.push(comment);
    return comment;
  }

  private route(
    method: string,
    target: string,
    headers: IncomingHttpHeaders,
    body: string,
    response: ServerResponse,
  ): [number, unknown] {
    const account = ACCOUNTS[headers.authorization?.replace(/^(token|bearer) /i, '') ?? ''];
    if (!account) return [401, { message: 'Bad credentials' } satisfies Schemas['basic-error']];
    const { login, writes } = account;
    const { pathname, searchParams } = new URL(target, this.url);
    const number = Number(/\/(\d+)/.exec(pathname)?.[1]);
    switch (`${method} ${pathname.replace('/repos/owner/project/', '').replace(/\d+/, 'N')}`) {
      case 'GET issues/N/comments': {
        const [page, per_page] = ['page', 'per_page'].map((key) => Number(searchParams.get(key)) || undefined);
        return this.list(number, { page, per_page }, response);
      }
      case 'POST issues/N/comments':
        return this.create(number, login, writes, JSON.parse(body));
      case 'PATCH issues/comments/N':
        // The description lists neither answer for this route; they are the API's general ones.
        if (!writes) return [403, REFUSAL];
        return this.update(number, JSON.parse(body)) ?? [404, NOT_FOUND];
      case 'GET pulls/N': {
        const head = this.heads.get(number);
        return head ? [200, { number, head } satisfies Pick<PullRequest, 'number'> & { head: Head }] : [404, NOT_FOUND];
      }
      case 'GET /user':
        return login.endsWith('[bot]') ? [403, REFUSAL] : [200, { login } satisfies Pick<User, 'login'>];
      case 'POST /graphql':
        return [200, { data: { viewer: { login } } }];
      default:
        return [404, NOT_FOUND];
    }
  }

  private list(
    number: number,
    query: Comments['get']['parameters']['query'],
    response: ServerResponse,
  ): Reply<Comments['get']> {
    const page = query?.page ?? 1;
    const size = Math.min(query?.per_page ?? 30, 100);
    const all = this.comments.filter(({ issue_url }) => issue_url.endsWith(`/${number}`));
    const next = `${this.url}/repos/owner/project/issues/${number}/comments?per_page=${size}&page=${page + 1}`;
    if (page * size < all.length) response.setHeader('link', `<${next}>; rel="next"`);
    return [200, all.slice((page - 1) * size, page * size)];
  }

  private create(
    number: number,
    login: string,
    writes: boolean,
    { body }: Json<Comments['post']['requestBody']>,
  ): Reply<Comments['post']> {
    if (!writes) return [403, REFUSAL];
    return body.length > 65_536 ? [422, TOO_LONG] : [201, this.addComment(login, body, number)];
  }

  private update(id: number, { body }: Json<Update['requestBody']>): Reply<Update> | undefined {
    const comment = this.comments.find((candidate) => candidate.id === id);
    if (body.length > 65_536) return [422, TOO_LONG];
    return comment && [200, Object.assign(comment, { body })];
  }
}

export function send(response: ServerResponse, status: number, body: unknown, headers: object = {}): void {
  const limits = { 'x-ratelimit-remaining': '999', 'x-ratelimit-reset': String(Math.ceil(Date.now() / 1000) + 3600) };
  response.writeHead(status, { 'content-type': 'application/json; charset=utf-8', ...limits, ...headers });
  response.end(JSON.stringify(body));
}

function user(login: string): Schemas['simple-user'] {
  const url = `http://127.0.0.1/users/${encodeURIComponent(login)}`;
  return {
    login,
    id: 1,
    node_id: 'U_1',
    type: login.endsWith('[bot]') ? 'Bot' : 'User',
    site_admin: false,
    gravatar_id: '',
    url,
    html_url: url,
    avatar_url: `${url}/avatar`,
    events_url: `${url}/events`,
    followers_url: `${url}/followers`,
    following_url: `${url}/following`,
    gists_url: `${url}/gists`,
    organizations_url: `${url}/orgs`,
    received_events_url: `${url}/received_events`,
    repos_url: `${url}/repos`,
    starred_url: `${url}/starred`,
    subscriptions_url: `${url}/subscriptions`,
  };
}
