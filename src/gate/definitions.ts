// Asks the source whether a function that no result lists any more was deleted, or only left the results.
import { definitionsByName, type Sources } from '../coverage/fingerprints.ts';
import type { Program, SourceFunction } from '../coverage/program.ts';
import { type Definition, type SourceScan, spellOperator } from '../coverage/source-scan.ts';
import { getOrAdd, groupBy } from '../support/collections.ts';
import { type Body, bodyBetween, bodyOf, hashesOf, occurrences, SAME_BODY, similarity } from './bodies.ts';
import type { ChangedLines } from './patch.ts';
import type { Place } from './phrase.ts';

export function ownName(fn: SourceFunction): string {
  return spellOperator(fn.parts.scopes.at(-1) ?? fn.name);
}

export class Definitions {
  private readonly named: Map<string, ReturnType<typeof definitionsByName>> = new Map();
  private readonly listed: Map<string, SourceFunction[]>;

  constructor(
    private readonly base: Program,
    private readonly head: Program,
    private readonly sources: Sources,
  ) {
    this.listed = groupBy(head.functions, (fn) => `${fn.file}\0${ownName(fn)}`);
  }

  /** Without any of the sources at hand, nothing can show that a function was deleted. */
  canTell(): boolean {
    return [...this.head.byFile.keys(), ...this.base.byFile.keys()].some((file) => this.sources.scan(file));
  }

  isStatic(fn: SourceFunction): boolean {
    const scan = this.sources.scan(fn.file);
    return scan !== undefined && this.candidates(fn, fn.file, scan).some((definition) => definition.isStatic);
  }

  /** Where its own file still defines a function of the baseline. */
  inOwnFile(fn: SourceFunction): Place | undefined {
    const scan = this.sources.scan(fn.file);
    if (!scan) return undefined;
    const line = this.byName(fn, scan)?.start ?? this.byText(fn, scan);
    return line === undefined ? undefined : { file: fn.file, line };
  }

  /** Finds, for the given functions, definitions that moved to a file where no result lists them. */
  inOtherFiles(functions: SourceFunction[], changed: ChangedLines | undefined): Map<SourceFunction, Place> {
    const found = new Map<SourceFunction, Place>();
    if (functions.length === 0) return found;
    const wanted = groupBy(functions, ownName);
    const words = new Set([...wanted.keys()].map((name) => /\w+/.exec(name)?.[0] ?? name));
    for (const file of this.sources.filesNaming(words)) {
      const scan = this.sources.scan(file);
      if (!scan || (changed && !changed.has(file))) continue;
      for (const fn of [...this.namesIn(file, scan).keys()].flatMap((name) => wanted.get(name) ?? [])) {
        const candidates = file === fn.file ? [] : this.candidates(fn, file, scan);
        const moved = candidates.find(
          (each) => !this.isListed(fn, file, each) && this.isSame(fn, file, scan, each, changed),
        );
        if (moved) found.set(fn, { file, line: moved.start });
      }
    }
    return found;
  }

  private isSame(
    fn: SourceFunction,
    file: string,
    scan: SourceScan,
    definition: Definition,
    changed: ChangedLines | undefined,
  ): boolean {
    const body = bodyOf(this.base, fn);
    if (this.stoodInBase(file, scan, definition, undefined)) return false;
    if (body && likeness(body, scan, definition) >= SAME_BODY) return true;
    // Rewritten on the way: a global's name is its own, as long as the definition is known to be new.
    const isNew = changed?.get(file)?.some(([first, last]) => first <= definition.brace && definition.start <= last);
    return !definition.isStatic && fn.name !== 'main' && (isNew ?? !body);
  }

  private byName(fn: SourceFunction, scan: SourceScan): Definition | undefined {
    const candidates = this.candidates(fn, fn.file, scan);
    const unlisted = candidates.filter((definition) => !this.isListed(fn, fn.file, definition));
    if (!fn.name.includes('(') && !fn.parts.isTemplate) return unlisted[0];
    // C++ has overloads, some of which no result ever listed.
    const own = unlisted.filter((definition) => !this.stoodInBase(fn.file, scan, definition, fn));
    const body = bodyOf(this.base, fn);
    if (!body || candidates.length === 1) return own[0];
    const scores = new Map(candidates.map((definition) => [definition, likeness(body, scan, definition)]));
    const best = Math.max(...scores.values());
    return own.find((definition) => scores.get(definition) === best);
  }

  /** Lambdas and functions that macros write have no name in the text, but their lines are still there. */
  private byText(fn: SourceFunction, scan: SourceScan): number | undefined {
    const [body, before] = [bodyOf(this.base, fn), hashesOf(this.base, fn.file)];
    const lines = body ? occurrences(body, scan.hashes) : [];
    if (!body || !before || lines.length === 0 || lines.length < occurrences(body, before).length) return undefined;
    const listed = (this.head.byFile.get(fn.file) ?? []).filter((other) => other.isFunction);
    const covers = (other: SourceFunction, line: number): boolean =>
      fn.parts.lambda
        ? other.start === line
        : other.start <= line + fn.end - fn.start && line <= Math.max(other.start, other.end);
    const unlisted = lines.filter((line) => !listed.some((other) => covers(other, line)));
    // A twin that no result ever listed is not it.
    return unlisted.length === lines.length || lines.length === 1 ? unlisted[0] : undefined;
  }

  /** Whether the same text already stood in the baseline's file, other than as `except`. */
  private stoodInBase(
    file: string,
    scan: SourceScan,
    { start, end }: Definition,
    except: SourceFunction | undefined,
  ): boolean {
    const before = hashesOf(this.base, file);
    const lines = before ? occurrences(bodyBetween(scan.hashes, start, end), before) : [];
    const isOwn = (line: number): boolean =>
      except !== undefined && line <= except.start && except.start <= line + end - start;
    return lines.length > 0 && !lines.some(isOwn);
  }

  private isListed(fn: SourceFunction, file: string, { start, end }: Definition): boolean {
    const namesakes = this.listed.get(`${file}\0${ownName(fn)}`) ?? [];
    return namesakes.some((other) => !other.name.includes('(') || (start <= other.start && other.start <= end));
  }

  private candidates(fn: SourceFunction, file: string, scan: SourceScan): Definition[] {
    const scope = fn.parts.scopes.at(-2);
    const definitions = (this.namesIn(file, scan).get(ownName(fn)) ?? []).map(({ definition }) => definition);
    // Macros can open a namespace unseen, so a scope only decides against a definition that shows another.
    return definitions.filter(
      ({ scopes }) => !scope || !/^\w+$/.test(scope) || scopes.length === 0 || scopes.includes(scope),
    );
  }

  private namesIn(file: string, scan: SourceScan): ReturnType<typeof definitionsByName> {
    return getOrAdd(this.named, file, () => definitionsByName(scan));
  }
}

/** gcc starts a function at its name and clang at its brace, so both readings are tried. */
function likeness(body: Body, { hashes }: SourceScan, { start, brace, end }: Definition): number {
  return Math.max(similarity(body, bodyBetween(hashes, start, end)), similarity(body, bodyBetween(hashes, brace, end)));
}
