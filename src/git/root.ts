import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileError } from '../support/errors.ts';

/** The top of the git work tree that holds a folder. Looks for `.git`, which spares starting git. */
export function gitTopLevel(folder: string): string | undefined {
  for (let current = folder; ; current = dirname(current)) {
    if (existsSync(join(current, '.git'))) return current;
    if (dirname(current) === current) return undefined;
  }
}

/** The folder that paths are relative to: the one given, else the git top level, else the working directory. */
export function findRoot(given: string | undefined): string {
  if (given === undefined) return gitTopLevel(process.cwd()) ?? process.cwd();
  if (!statSync(given, { throwIfNoEntry: false })?.isDirectory()) {
    throw fileError(given, undefined, 'is not a folder', 'Give the folder that holds the sources as the root');
  }
  return realpathSync(given);
}
