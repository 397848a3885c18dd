import type { Filter } from '../coverage/filters.ts';
import type { Sources } from '../coverage/fingerprints.ts';
import type { Program, SourceFunction } from '../coverage/program.ts';
import { type Body, shapeOf } from './bodies.ts';
import { Definitions } from './definitions.ts';
import { Matcher } from './matcher.ts';
import type { ChangedLines } from './patch.ts';
import type { Place } from './phrase.ts';

/** What became of each function between the baseline and the head. */
export interface Pairing {
  base: Program;
  head: Program;
  /** From the baseline's function to the head's. */
  pairs: Map<SourceFunction, SourceFunction>;
  /** Reached before, in no result now, and not deleted: where the source defines it, if the source is there to say. */
  vanished: Map<SourceFunction, Place | undefined>;
  removed: SourceFunction[];
  added: SourceFunction[];
}

const isGeneric = ({ parts }: SourceFunction): boolean => parts.isTemplate || parts.lambda !== undefined;
const qualified = (fn: SourceFunction): string => fn.parts.scopes.join('::');
const withBody = (key: string, body: Body | undefined): string | undefined => body && `${key}\0${body.join()}`;

export function pairFunctions(
  base: Program,
  head: Program,
  { sources, filter, changed }: { sources: Sources; filter: Filter; changed: ChangedLines | undefined },
): Pairing {
  const matcher = new Matcher(base, head);
  const vanished: Pairing['vanished'] = new Map();
  pairInPlace(matcher);
  const missing = (): SourceFunction[] =>
    [...matcher.openBase].filter((fn) => fn.isFunction && fn.reached && filter(fn));
  if (matcher.openBase.size > 0) {
    const definitions = new Definitions(base, head, sources);
    // A function that its file still defines has not moved, however much another one looks like it.
    for (const fn of missing()) {
      const place = definitions.inOwnFile(fn);
      if (place) vanished.set(fn, place);
      if (place) matcher.openBase.delete(fn);
    }
    followMoves(matcher, definitions);
    const rest = missing();
    const elsewhere = definitions.inOtherFiles(rest, changed);
    const canTell = rest.length === 0 || definitions.canTell();
    for (const fn of rest) if (elsewhere.has(fn) || !canTell) vanished.set(fn, elsewhere.get(fn));
  }
  const removed = [...matcher.openBase].filter((fn) => fn.isFunction && !vanished.has(fn));
  return { base, head, pairs: matcher.pairs, vanished, removed, added: [...matcher.openHead] };
}

function pairInPlace(matcher: Matcher): void {
  const family = (fn: SourceFunction): string | undefined => (isGeneric(fn) ? `${fn.file}\0${fn.family}` : undefined);
  matcher.byKey((fn) => (isGeneric(fn) ? undefined : `${fn.file}\0${fn.name}`));
  // Templates and lambdas take their names from their instances and their order, both of which change.
  matcher.byScore(family, (base, head, alike) => {
    const sharesInstance =
      !base.parts.lambda && base.members.some(({ name }) => head.members.some((other) => other.name === name));
    return Number(sharesInstance) + Number(alike === 1);
  });
}

function followMoves(matcher: Matcher, definitions: Definitions): void {
  const name = (fn: SourceFunction): string | undefined => (fn.isFunction ? fn.family : undefined);
  const fileName = (fn: SourceFunction): string => fn.file.slice(fn.file.lastIndexOf('/') + 1);
  const sameShape = (base: SourceFunction, head: SourceFunction): number => Number(shapeOf(base) === shapeOf(head));
  matcher.byKey((fn, body) => withBody(`${fileName(fn)}\0${fn.family}`, body()));
  matcher.byKey((fn, body) => withBody(fn.family, body()));
  // The same C++ name in the same file: its parameters changed, or it is an edited template or lambda.
  matcher.byScore(
    (fn) => (fn.isFunction ? `${fn.file}\0${qualified(fn)}` : undefined),
    (base, head, alike) => (base.parts.lambda ? 0 : 0.01) + (alike ?? sameShape(base, head)),
  );
  // The same name in another file. Two static functions can share a name by chance, so they must share a line too.
  matcher.byScore(name, (base, head, alike) => {
    if (alike === undefined) return 1 + sameShape(base, head) + Number(fileName(base) === fileName(head));
    return head.parts.lambda || head.name === 'main' || definitions.isStatic(head) ? alike - 0.34 : alike + 0.01;
  });
  matcher.byKey((fn, body) => withBody(fn.file, body()));
  matcher.byKey((_, body) => withBody('', body()));
  matcher.bySimilarBody();
  // Without the source, a rename shows as the same statements at the same place.
  matcher.byScore(
    (fn) => (fn.isFunction && fn.start > 0 ? `${fn.file}\0${fn.start}\0${shapeOf(fn)}` : undefined),
    (_base, _head, alike) => Number(alike === undefined),
  );
}
