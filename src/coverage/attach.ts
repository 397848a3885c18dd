// Gives a file's records their definitions, and corrects them where the source knows better than the format.
import { type Definition, has } from '../source/fingerprint.ts';
import { LAMBDA } from '../source/headings.ts';
import { groupBy } from '../support/collections.ts';
import { DefinitionLines } from './definition-lines.ts';
import { byPlace, combine, type Folded, plainFolded } from './fold.ts';
import { CODE, cellAt, RUN } from './line-table.ts';
import { ownName, placeRecords } from './placing.ts';
import { type FileResults, type FunctionResults, newFunction, TRAITS } from './results.ts';

export interface Attached extends Folded {
  definition?: Definition | undefined;
  /** What its own lines show, where that overrules the tools' word. */
  ranInTests?: boolean | undefined;
}

/** A lambda, or a member of a class in a function: `f(int)::Local::get()`. */
const NESTED = /^main::|\{lambda|\$_\d|'lambda|\)(?: const)?::/;

/** With one of these traits, only the source tells a function's reach or its end. */
export const NEEDS_SOURCE: number = TRAITS.miscounted | TRAITS.exported;

/** Whether the file's rows would be wrong without its source. Few files' would, so the table seldom scans any. */
export function tableNeedsSource({ functions }: FileResults): boolean {
  for (const { name, end, traits } of functions.values()) {
    if (traits & NEEDS_SOURCE || ((end === 0 || traits & TRAITS.uncounted) && NESTED.test(name))) return true;
  }
  return false;
}

/** One row for each record, as without the source, but with true extents. */
export function attachForTable(file: FileResults, records: Folded[]): Attached[] {
  if (!tableNeedsSource(file)) return records;
  const definitions = file.source?.scan.definitions ?? [];
  const own = new DefinitionLines(file.lines, definitions);
  return [...groupByDefinition(records, definitions)]
    .flatMap(([definition, group]) => corrected(file, group, definition, own))
    .sort(byPlace);
}

/** One function for each definition that has a record or a line with code; but a macro may write several at once. */
export function attachForGate(file: FileResults, records: Folded[]): Attached[] {
  const definitions = file.source?.scan.definitions ?? [];
  const own = new DefinitionLines(file.lines, definitions);
  const groups = groupByDefinition(
    records.filter((record) => !isLambdaHelper(record)),
    definitions,
  );
  const listed = [...groups].flatMap(([definition, group]) => {
    const areOne = group.length > 1 && group.every((record) => ownName(record) === definition?.name);
    return corrected(file, areOne ? [joined(file, group)] : group, definition, own);
  });
  const starts = new Set(records.map(({ merged }) => merged.start));
  const unlisted = definitions.flatMap((definition): Attached[] => {
    // To llvm-cov, a lambda that was never compiled is part of the function around it.
    if (groups.has(definition) || starts.has(definition.start) || (own.isNested(definition) && records.length > 0))
      return [];
    const ranInTests = own.ran(definition);
    return ranInTests === undefined ? [] : [{ ...recordFor(file, definition), definition, ranInTests }];
  });
  return [...listed, ...unlisted].sort(byPlace);
}

function groupByDefinition(records: Folded[], definitions: Definition[]): Map<Definition | undefined, Folded[]> {
  const placed = placeRecords(records, definitions);
  return groupBy(records, (record) => placed.get(record));
}

/** What turns a lambda into a function pointer. It runs whether or not the lambda does. */
function isLambdaHelper(record: Folded): boolean {
  return record.parts.scopes.at(-2) === LAMBDA && ['_FUN', '__invoke', 'operator TYPE'].includes(ownName(record));
}

/** A thunk, or the same text compiled under other macros, goes by the shortest of the names. */
function joined(file: FileResults, group: Folded[]): Folded {
  const first = group.reduce((a, b) => (b.merged.name.length < a.merged.name.length ? b : a));
  const members = group.flatMap((record) => record.members);
  return { ...first, members, merged: combine(file.path, first.merged.name, members) };
}

function corrected(
  file: FileResults,
  group: Folded[],
  definition: Definition | undefined,
  own: DefinitionLines,
): Attached[] {
  if (!definition)
    return group.map((record) => ({ ...record, ranInTests: ranDespiteCount(file, record.merged, group) }));
  // A test macro writes a class around the body that follows it, and all of its members start on that line.
  const body = group.length > 1 ? group.filter((record) => !isSpecialMember(record)) : group;
  return group.map((record): Attached => {
    const { merged } = record;
    if (merged.statements) return { ...record, definition };
    const isDoubtful = (merged.traits & TRAITS.uncounted) !== 0 || has(definition, 'variant');
    const holdsBody = body.includes(record);
    const end = merged.end > 0 && !isDoubtful ? merged.end : holdsBody ? definition.end : merged.start;
    const ran = holdsBody && (isDoubtful || merged.traits & TRAITS.miscounted) ? own.ran(definition) : undefined;
    const overrules = ran ? merged.traits & TRAITS.miscounted : isDoubtful;
    return { ...record, merged: { ...merged, end }, definition, ranInTests: overrules ? ran : undefined };
  });
}

export function isSpecialMember(record: Folded): boolean {
  return [record.parts.scopes.at(-2), 'operator=', 'operator==', 'operator<=>'].includes(
    ownName(record).replace('~', ''),
  );
}

/** Without the source, the lines between a function's first and last are the only ones that are surely its own. */
function ranDespiteCount(file: FileResults, fn: FunctionResults, neighbours: Folded[]): true | undefined {
  if (!(fn.traits & TRAITS.miscounted) || fn.start === 0) return undefined;
  const next = neighbours.find(({ merged }) => merged !== fn && merged.start >= fn.start)?.merged.start;
  const end = Math.min(fn.end || (NESTED.test(fn.name) ? 0 : fn.start + MOST_LINES), next ?? fn.start + MOST_LINES);
  for (let line = fn.start + 1; line < end; line++)
    if ((cellAt(file.lines, line) & (CODE | RUN)) === (CODE | RUN)) return true;
  return undefined;
}

/** A function that ran shows it in its first lines. */
const MOST_LINES = 1000;

function recordFor({ path }: FileResults, { name, scope, start, end }: Definition): Folded {
  return plainFolded({ ...newFunction(path, scope === '' ? name : `${scope}::${name}`), start, end });
}
