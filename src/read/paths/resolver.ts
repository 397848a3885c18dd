import { dirname, join, posix, resolve } from 'node:path';
import { groupBy } from '../../support/collections.ts';
import { fileError, InputError, quoted } from '../../support/errors.ts';
import { isFile, isRooted, pathUnder, relativeWithSlashes, withSlashes } from '../../support/paths.ts';
import { someOf } from '../../support/words.ts';
import { LetterCase } from './letter-case.ts';
import { Links } from './links.ts';
import { type SuffixMatch, SuffixMatcher } from './suffix-match.ts';

export interface PathOptions {
  root: string;
  /** `FROM=TO` pairs. */
  pathMap: string[];
  keepOutside: boolean;
  /** The root is only the working folder, so the project's sources may well lie above it. */
  rootIsGuess?: boolean;
}

/** The result file whose paths are being resolved. */
export interface PathOrigin {
  file: string;
  /** Folders that the format says relative paths start from. They may be another machine's. */
  bases?: string[];
}

const SYSTEM_PATH =
  /\/usr\/(?:local\/|[\w.]+-[\w.-]+\/)?(?:include|lib\w*)\/|\/include\/c\+\+\/|\/lib\/(?:gcc|clang)\/|\/Xcode[^/]*\.app\/|^\/Library\/Developer\/|\/Program Files[^/]*\//;

/** `src/io/read.c`: relative, and with no `.`, `..` or empty part. */
const PLAIN_PATH = /^\w[\w.+-]*(?:\/\w[\w.+-]*)*$/;

/** Analysers' names for their own library, and for no file. */
export function isPlaceholder(path: string): boolean {
  return /^(?:TIS_KERNEL_SHARE\/|FRAMAC_SHARE\/|<unknown>$)/.test(path);
}

/** Turns the paths in results into paths from the root. docs/formats.md gives the rules. */
export class PathResolver {
  /** The paths that were left out. */
  readonly outside: Set<string> = new Set();
  private readonly mappings: [from: string, to: string][];
  private readonly matcher: SuffixMatcher;
  private readonly links: Links;
  private readonly letterCase: LetterCase;
  private last: { key: string; resolved: Map<string, string> } | undefined;

  constructor(
    private readonly options: PathOptions,
    private readonly listFiles: (root: string) => string[],
  ) {
    this.mappings = options.pathMap.map(parseMapping).sort(([a], [b]) => b.length - a.length);
    this.letterCase = new LetterCase(options.root);
    this.links = new Links(options.root);
    this.matcher = new SuffixMatcher(options.root, listFiles);
  }

  get root(): string {
    return this.options.root;
  }

  /** The project's files, from the root. */
  projectFiles(): string[] {
    return this.listFiles(this.options.root);
  }

  /** Resolves one result file's paths together, as each is evidence about the others. Left-out ones are not in the map. */
  resolveAll(reported: Iterable<string>, origin: PathOrigin): Map<string, string> {
    const paths = [...new Set(reported)];
    // Neighbouring runs mostly name the same files, and asking the disk again would cost as much as reading them.
    const key = JSON.stringify([dirname(origin.file), origin.bases, paths]);
    if (paths.length === 0) return new Map();
    if (this.last?.key !== key) this.last = { key, resolved: this.resolveAfresh(paths, origin) };
    return this.last.resolved;
  }

  private resolveAfresh(paths: string[], origin: PathOrigin): Map<string, string> {
    const onlyRoot = !origin.bases?.length && this.foldersAbove(origin.file).length === 1;
    const plain = this.plainFiles(paths, onlyRoot);
    if (plain.size === paths.length) return plain;
    const claims = paths.map((raw): Claim => {
      const file = plain.get(raw);
      return file === undefined ? this.claim(raw, origin) : { ...exactClaim(raw, raw), file };
    });
    const votes = groupBy(
      claims.flatMap((claim) => claim.found),
      ({ base }) => base,
    );
    for (const claim of claims) this.settle(claim, origin, (base) => votes.get(base)?.length ?? 0);
    const rivals = groupBy(claims, (claim) => claim.file);
    const resolved = new Map<string, string>();
    for (const claim of claims) {
      // `deps/zlib/util.c` is not our `src/util.c` when the same results also name that one better.
      const outranked = claim.loose && rivals.get(claim.file)?.some((rival) => rival.strength > claim.strength);
      if (claim.file !== undefined && !outranked)
        resolved.set(claim.raw, this.links.follow(this.letterCase.asOnDisk(claim.file)));
      else if (this.options.keepOutside || this.isBesideRoot(claim.path)) resolved.set(claim.raw, claim.path);
      else this.outside.add(claim.path);
    }
    return resolved;
  }

  /** Spares the usual path, which is simply a file under the root, all the ways in which others are looked for. */
  private plainFiles(paths: string[], onlyRoot: boolean): Map<string, string> {
    const prefix = `${withSlashes(this.options.root)}/`;
    const files = new Map<string, string>();
    if (this.mappings.length > 0) return files;
    for (const raw of paths) {
      const file = raw.startsWith(prefix) ? raw.slice(prefix.length) : onlyRoot ? raw : '';
      const isPlain = PLAIN_PATH.test(file) && this.links.isPlainFile(file);
      if (isPlain && this.letterCase.asOnDisk(file) === file) files.set(raw, file);
    }
    return files;
  }

  private claim(raw: string, { file, bases = [] }: PathOrigin): Claim {
    const { root } = this.options;
    const written = posix.normalize(withSlashes(raw.trim().replaceAll('\0', '')));
    const claim = exactClaim(raw, written);
    if (isPlaceholder(written)) return { ...claim, file: written };
    const joined = isRooted(written) ? [] : bases.map((base) => posix.join(withSlashes(base), written));
    const mapped = [written, ...joined].map((path) => this.mapped(path)).find((path) => path !== undefined);
    if (mapped !== undefined)
      return { ...claim, path: mapped, file: pathUnder(root, resolve(root, mapped)), final: true };
    if (isRooted(written)) return { ...claim, file: this.local(written) };
    claim.path = joined[0] ?? written;
    const existing = (folders: string[]): Claim['found'] =>
      folders.flatMap((base) => {
        const under = this.local(posix.join(withSlashes(base), written));
        return under !== undefined && isFile(join(root, under)) ? { base, file: under } : [];
      });
    claim.found = existing(bases);
    if (claim.found.length === 0 && !joined.some(isRooted)) claim.found = existing(this.foldersAbove(file));
    return claim;
  }

  private settle(claim: Claim, origin: PathOrigin, votesFor: (base: string) => number): void {
    if (claim.file !== undefined || claim.final) return;
    const most = Math.max(...claim.found.map(({ base }) => votesFor(base)));
    const found = new Set(claim.found.filter(({ base }) => votesFor(base) === most).map(({ file }) => file));
    const asWritten = this.local(claim.path);
    const match = found.size > 0 ? undefined : this.bySuffix(claim, asWritten !== undefined && isRooted(claim.path));
    const files = match?.files ?? [...found];
    if (files.length > 1) {
      const cause = `${quoted(claim.raw)} matches several files equally well (${someOf(files.sort())})`;
      throw fileError(origin.file, undefined, cause, `Say which with --path-map, such as ${claim.raw}=${files[0]}`);
    }
    claim.file = files[0] ?? asWritten;
    if (match) claim.strength = match.length;
    claim.loose = match !== undefined && !match.whole;
    if (claim.file === undefined && isFile(claim.path)) claim.path = this.nearby(claim.path);
  }

  private bySuffix({ raw, path }: Claim, hasOwnPlace: boolean): SuffixMatch | undefined {
    if (SYSTEM_PATH.test(path)) return undefined;
    const match = this.matcher.match(path, raw.includes('\\') || /^[A-Za-z]:/.test(path));
    // A path that leads to a place under the root gives it up only for a file whose whole path it names.
    return hasOwnPlace && !match?.whole ? undefined : match;
  }

  /** A path of this machine, relative ones starting at the root, as a path under the root. */
  private local(path: string): string | undefined {
    if (/^[A-Za-z]:/.test(path) && process.platform !== 'win32') return undefined;
    return pathUnder(this.options.root, resolve(this.options.root, path));
  }

  private nearby(path: string): string {
    return SYSTEM_PATH.test(path) ? path : relativeWithSlashes(this.options.root, resolve(this.options.root, path));
  }

  /** A file above a guessed root counts as the project's, unless only the file system's top holds them both. */
  private isBesideRoot(path: string): boolean {
    const { root, rootIsGuess } = this.options;
    if (!rootIsGuess || !path.startsWith('../')) return false;
    const commonFolder = resolve(root, /^(?:\.\.\/)+/.exec(path)?.[0] ?? '');
    return dirname(commonFolder) !== commonFolder && isFile(resolve(root, path));
  }

  private foldersAbove(file: string): string[] {
    const { root } = this.options;
    const folders = [root];
    for (let folder = dirname(resolve(file)); pathUnder(root, folder); folder = dirname(folder)) folders.push(folder);
    return folders;
  }

  private mapped(path: string): string | undefined {
    const mapping = this.mappings.find(([from]) => path === from || path.startsWith(`${from}/`));
    return mapping && posix.join(mapping[1], `.${path.slice(mapping[0].length)}`);
  }
}

interface Claim {
  raw: string;
  /** With forward slashes, joined to the format's base. */
  path: string;
  found: { base: string; file: string }[];
  file?: string | undefined;
  final?: boolean;
  /** The number of matching segments; infinite for an exact place. */
  strength: number;
  loose: boolean;
}

function exactClaim(raw: string, path: string): Claim {
  return { raw, path, found: [], strength: Number.POSITIVE_INFINITY, loose: false };
}

function parseMapping(pair: string): [from: string, to: string] {
  const cut = pair.indexOf('=');
  if (cut <= 0) throw new InputError(`path-map: ${quoted(pair)} is not FROM=TO. Write, for example, /build/src=src.`);
  const tidy = (path: string): string => posix.normalize(withSlashes(path.trim())).replace(/\/$/, '');
  return [tidy(pair.slice(0, cut)), tidy(pair.slice(cut + 1))];
}
