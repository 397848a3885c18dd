import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from './folders.ts';
import { git, repository } from './git.ts';

/** A developer's clone and the bare repository that it pushes to, which allows what GitHub allows. */
export function hosted(files = {}) {
  const work = repository(files);
  const bare = join(tempFolder(), 'project.git');
  git(work, 'init', '-q', '--bare', '-b', 'main', bare);
  git(bare, 'config', 'uploadpack.allowFilter', 'true');
  git(work, 'remote', 'add', 'origin', bare);
  git(work, 'push', '-q', 'origin', 'main');
  return { work, bare, first: git(work, 'rev-parse', 'HEAD') };
}

/** What actions/checkout leaves: one commit, detached, at depth 1. */
export function checkOut({ work, bare }, sha, { url = bare, fetchOptions = ['--depth=1'] } = {}) {
  git(work, 'push', '-q', '--force', '--all', bare);
  const folder = tempFolder();
  git(folder, 'init', '-q');
  git(folder, 'remote', 'add', 'origin', bare);
  git(folder, 'fetch', '-q', '--no-tags', ...fetchOptions, 'origin', sha);
  git(folder, 'checkout', '-q', '--detach', sha);
  git(folder, 'remote', 'set-url', 'origin', url);
  return folder;
}

/** Merges a branch into main as GitHub does for a pull request, and leaves the clone on main. */
export function testMerge({ work, bare }, branch) {
  git(work, 'checkout', '-q', '--detach', 'main');
  git(work, 'merge', '-q', '--no-ff', '-m', 'merge', branch);
  git(work, 'push', '-q', '--force', bare, 'HEAD:refs/pull/7/merge');
  const [merge, base, head] = git(work, 'rev-parse', 'HEAD', 'main', branch).split('\n');
  git(work, 'checkout', '-q', 'main');
  return { merge, base, head };
}

export function refsOf(bare, prefix = 'refs/reachgate') {
  return git(bare, 'for-each-ref', '--format=%(refname)', prefix).split('\n').filter(Boolean);
}

/** A digest of every file under a folder, `.git` included. */
export function fingerprint(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  const digest = (name) =>
    createHash('sha1')
      .update(readFileSync(join(folder, name)))
      .digest('hex');
  return Object.fromEntries(files.map((name) => [name, digest(name)]));
}
