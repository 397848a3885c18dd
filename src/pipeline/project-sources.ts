import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { listFiles } from '../git/source-files.ts';
import { TrackedFiles } from '../git/tracked-files.ts';
import { Links } from '../read/paths/links.ts';
import type { PathOptions } from '../read/paths/resolver.ts';
import { normalised, readSource } from '../read/sources.ts';
import { distinct, type Outline, type Source } from '../source/fingerprint.ts';
import { outlineOf } from '../source/outline.ts';
import { scanSource } from '../source/scan.ts';
import { isSourceName, type Sources, type Standing } from '../source/sources.ts';
import { getOrAdd } from '../support/collections.ts';
import { crypto } from '../support/libraries.ts';
import { isFile } from '../support/paths.ts';

/** The programs with which build systems try out the compiler. */
const PROBE = /(?:^|\/)(?:CMakeFiles|meson-private)\//;

type Version = Pick<Source, 'digest' | 'isGenerated'>;

/** The sources under the root, by git's word where there is one, and otherwise by the disk's. */
export class ProjectSources implements Sources {
  private readonly git: TrackedFiles | undefined;
  private readonly links: Links;
  private readonly sources: Map<string, Source | undefined> = new Map();
  private readonly disowned: Set<string> = new Set();
  private expected: string[] = [];
  /** The texts of files that a sparse checkout leaves out, by their ids. */
  private readonly fromGit: Map<string, string | undefined> = new Map();

  constructor(private readonly paths: PathOptions) {
    this.git = TrackedFiles.under(paths.root);
    this.links = new Links(paths.root);
  }

  get hasGit(): boolean {
    return this.git !== undefined;
  }

  read(file: string, known?: Source): Source | undefined {
    return getOrAdd(this.sources, file, () =>
      this.current(file, known, (text, version) => {
        const scan = scanSource(text);
        return { ...version, vocabulary: distinct(scan.words.hashes), scan };
      }),
    );
  }

  outline(file: string, known?: Outline): Outline | undefined {
    return this.current(file, known, (text, version) => ({ ...version, ...outlineOf(scanSource(text)) }));
  }

  expect(files: string[]): void {
    this.expected = files;
  }

  disown(file: string): void {
    this.disowned.add(file);
    this.sources.delete(file);
  }

  standing(file: string): Standing {
    if (this.disowned.has(file)) return 'absent';
    if (this.textOf(file) !== undefined) return 'present';
    const submodule = this.submoduleOf(file);
    const isInEmptySubmodule = submodule !== undefined && !existsSync(join(this.paths.root, submodule, '.git'));
    return this.git?.tracked.has(file) || isInEmptySubmodule || isFile(join(this.paths.root, file))
      ? 'hidden'
      : 'absent';
  }

  ignored(files: string[]): Set<string> {
    return this.git?.ignored(files.filter((file) => this.submoduleOf(file) === undefined)) ?? new Set();
  }

  list(): string[] {
    const files = this.git ? [...this.git.tracked.keys(), ...this.git.untracked] : listFiles(this.paths.root);
    return files.filter((file) => isSourceName(file) && !PROBE.test(file));
  }

  filesNaming(names: Set<string>): string[] {
    return this.list().filter((file) => {
      for (const [word] of this.textOf(file)?.matchAll(/\w+/g) ?? []) if (names.has(word)) return true;
      return false;
    });
  }

  realPath(file: string): string {
    return this.links.follow(file);
  }

  vendored(files: string[]): Map<string, boolean> {
    const values = this.git?.attribute('linguist-vendored', files) ?? [];
    return new Map([...values].map(([file, value]) => [file, value !== 'unset' && value !== 'false']));
  }

  textOf(file: string): string | undefined {
    if (this.disowned.has(file)) return undefined;
    const { root, rootIsGuess } = this.paths;
    const text = readSource(root, file, rootIsGuess && file.startsWith('../') && isSourceName(file));
    const tracked = this.git?.tracked.get(file);
    if (text !== undefined || tracked?.state !== 'sparse') return text;
    const others = this.expected.splice(0).flatMap((other) => this.git?.tracked.get(other) ?? []);
    return this.textByDigest(
      tracked.id,
      others.filter(({ state }) => state === 'sparse').map(({ id }) => id),
    );
  }

  textByDigest(digest: string, others: string[] = []): string | undefined {
    if (!this.fromGit.has(digest) && /^[\da-f]{40,}$/.test(digest)) {
      const ids = [digest, ...others];
      const texts = this.git?.contents(ids);
      for (const id of ids) this.fromGit.set(id, texts?.get(id));
    }
    const text = this.fromGit.get(digest);
    return text && normalised(text);
  }

  /** Returns `known` if the file has not changed since: on git's word if possible, which spares reading it. */
  private current<Known extends Version>(
    file: string,
    known: Known | undefined,
    make: (text: string, version: Version) => Known,
  ): Known | undefined {
    const tracked = this.git?.tracked.get(file);
    const isGenerated = this.isUntracked(file);
    const usable = known?.isGenerated === isGenerated ? known : undefined;
    const isAsInIndex =
      tracked?.state === 'clean' || (tracked?.state === 'sparse' && !isFile(join(this.paths.root, file)));
    if (isAsInIndex && usable?.digest === tracked.id) return usable;
    const text = this.textOf(file);
    if (text === undefined) return undefined;
    const digest = crypto()
      .createHash('sha1')
      .update(`blob ${Buffer.byteLength(text)}\0`)
      .update(text)
      .digest('hex');
    return usable?.digest === digest ? usable : make(text, { digest, isGenerated });
  }

  private isUntracked(file: string): boolean {
    return this.git !== undefined && !this.git.tracked.has(file) && this.submoduleOf(file) === undefined;
  }

  private submoduleOf(file: string): string | undefined {
    return this.git?.submodules.find((folder) => file.startsWith(`${folder}/`));
  }
}
