import { spawn } from 'node:child_process';
import { basename, dirname } from 'node:path';
import { listen } from './listen.ts';

export const basic = (token) => `Basic ${Buffer.from(`x-access-token:${token}`).toString('base64')}`;

/**
 * Serves a bare repository through `git http-backend`. `access` maps each token to 'read' or 'write'; the key ''
 * is a client with none. A function in `faults` answers one request in the server's place.
 */
export async function serveGit(bare, access) {
  const requests = [];
  const faults = [];
  const origin = await listen((request, response) => {
    const sent = request.headersDistinct.authorization ?? [];
    requests.push({ url: request.url, authorization: sent, headers: request.headers });
    if (faults.length > 0) return faults.shift()(response, request);
    if (sent.length > 1) return response.writeHead(400).end('Duplicate header: "Authorization"');

    const token =
      Buffer.from(sent[0]?.split(' ')[1] ?? '', 'base64')
        .toString()
        .split(':')[1] ?? '';
    const writes = request.url.includes('git-receive-pack');
    if (!access[token] || (writes && token === '' && access[token] !== 'write')) {
      return response.writeHead(401, { 'www-authenticate': 'Basic realm="git"' }).end();
    }
    if (writes && access[token] !== 'write') return response.writeHead(403).end();
    runBackend(dirname(bare), request, response);
  });
  return { origin, url: `${origin}/${basename(bare)}`, requests, faults };
}

function runBackend(projectRoot, request, response) {
  const [path, query = ''] = request.url.split('?');
  const backend = spawn('git', ['http-backend'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    env: {
      PATH: process.env.PATH,
      GIT_PROJECT_ROOT: projectRoot,
      GIT_HTTP_EXPORT_ALL: '1',
      GIT_PROTOCOL: request.headers['git-protocol'] ?? '',
      REMOTE_USER: 'test',
      REQUEST_METHOD: request.method,
      PATH_INFO: path,
      QUERY_STRING: query,
      CONTENT_TYPE: request.headers['content-type'] ?? '',
      HTTP_CONTENT_ENCODING: request.headers['content-encoding'] ?? '',
    },
  });
  // The backend may answer and exit before it has been sent the end of a request.
  request.pipe(backend.stdin).on('error', () => request.resume());
  const chunks = [];
  backend.stdout.on('data', (chunk) => chunks.push(chunk));
  backend.on('close', () => {
    const output = Buffer.concat(chunks);
    const end = output.indexOf('\r\n\r\n');
    const lines = output.subarray(0, end).toString().split('\r\n');
    const { Status = '200', ...headers } = Object.fromEntries(lines.map((line) => line.split(': ')));
    response.writeHead(Number.parseInt(Status, 10), headers).end(output.subarray(end + 4));
  });
}
