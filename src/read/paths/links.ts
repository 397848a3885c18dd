import { readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { getOrAdd } from '../../support/collections.ts';
import { pathUnder } from '../../support/paths.ts';
import { fileNameOf } from '../../support/words.ts';

type Listing = Map<string, 'file' | 'link' | 'other'>;

/** Gives a file one path, however many symbolic links lead to it. Lists each folder once, which is much cheaper than asking about each file. */
export class Links {
  private readonly listings: Map<string, Listing> = new Map();
  private readonly linkedFolders: Map<string, boolean> = new Map([['', false]]);

  constructor(private readonly root: string) {}

  /** The file's real path from the root; or the path given, if a link leads nowhere or out of the root. */
  follow(file: string): string {
    if (!this.passesLink(file)) return file;
    try {
      return pathUnder(this.root, realpathSync(join(this.root, file))) ?? file;
    } catch {
      return file;
    }
  }

  /** Whether exactly this path leads to a regular file, past no link. */
  isPlainFile(file: string): boolean {
    return this.kindOf(file) === 'file' && !this.isLinkedFolder(folderOf(file));
  }

  private passesLink(path: string): boolean {
    return this.kindOf(path) === 'link' || this.isLinkedFolder(folderOf(path));
  }

  private isLinkedFolder(folder: string): boolean {
    return getOrAdd(this.linkedFolders, folder, () => this.passesLink(folder));
  }

  private kindOf(path: string): ReturnType<Listing['get']> {
    const folder = folderOf(path);
    return getOrAdd(this.listings, folder, () => list(join(this.root, folder))).get(fileNameOf(path));
  }
}

function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

function list(folder: string): Listing {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return new Map(
      entries.map((entry) => [entry.name, entry.isFile() ? 'file' : entry.isSymbolicLink() ? 'link' : 'other']),
    );
  } catch {
    // Results may name folders that are not here.
    return new Map();
  }
}
