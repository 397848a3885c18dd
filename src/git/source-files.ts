import { childProcess, tinyglobby } from '../support/libraries.ts';

/** The files under the root, relative to it: those that git tracks or would track, or all of them outside a repository. */
export function listFiles(root: string): string[] {
  const args = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  const { status, stdout } = childProcess().spawnSync('git', args, { cwd: root, encoding: 'utf8', maxBuffer: 1 << 28 });
  if (status === 0 && stdout !== '') return [...new Set(stdout.split('\0').slice(0, -1))];
  const ignore = ['**/.git/**', '**/node_modules/**'];
  return tinyglobby().globSync('**', { cwd: root, dot: true, followSymbolicLinks: false, ignore });
}
