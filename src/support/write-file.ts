import { mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileError, systemCause } from './errors.ts';

/** Writes beside the target and renames, so that a reader sees the old file or the whole new one. */
export function writeFileAtomically(
  path: string,
  content: string | Uint8Array,
  remedy: string = 'Choose another output path',
): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device or pipe such as /dev/stdout must be written to, not replaced.
    if (existing && !existing.isFile()) writeFileSync(path, content);
    else replace(existing ? realpathSync(path) : path, content);
  } catch (error) {
    throw fileError(path, undefined, `cannot be written (${systemCause(error)})`, remedy);
  }
}

function replace(path: string, content: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  const draft = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
  try {
    writeFileSync(draft, content);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
