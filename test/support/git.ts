import { tempFolder, writeFiles } from './folders.ts';
import { exec } from './tools.ts';

const IDENTITY = {
  GIT_AUTHOR_NAME: 'test',
  GIT_AUTHOR_EMAIL: 'test@example.invalid',
  GIT_COMMITTER_NAME: 'test',
  GIT_COMMITTER_EMAIL: 'test@example.invalid',
  GIT_CONFIG_GLOBAL: '/dev/null',
};

export const git = (cwd, ...args) => exec(cwd, 'git', args, IDENTITY).trim();

/** Writes the files (null deletes), commits everything, and returns the commit's id. */
export function commit(folder, files = {}, message = 'change') {
  writeFiles(folder, files);
  git(folder, 'add', '-A');
  git(folder, 'commit', '-q', '--allow-empty', '-m', message);
  return git(folder, 'rev-parse', 'HEAD');
}

export function repository(files = {}) {
  const folder = tempFolder();
  git(folder, 'init', '-q', '-b', 'main');
  commit(folder, files, 'first');
  return folder;
}
