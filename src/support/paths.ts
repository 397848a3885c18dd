import { statSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';

export function withSlashes(path: string): string {
  return path.replaceAll('\\', '/');
}

/** Absolute on any system, not just this one. Takes a path with forward slashes. */
export function isRooted(path: string): boolean {
  return /^([A-Za-z]:)?\//.test(path);
}

export function relativeWithSlashes(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/');
}

/** The path from the folder, or undefined if it lies outside. */
export function pathUnder(folder: string, path: string): string | undefined {
  const found = relativeWithSlashes(folder, path);
  return found === '..' || found.startsWith('../') || isAbsolute(found) ? undefined : found;
}

/** A path as messages show it. */
export function shownPath(path: string): string {
  return pathUnder(process.cwd(), path) || path;
}

export function isFile(path: string): boolean {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    return found !== undefined && !found.isDirectory();
  } catch {
    // Text from a damaged file can be too long for a path, or hold a zero byte.
    return false;
  }
}
