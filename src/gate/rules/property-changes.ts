import { type Program, runNamesOf, type SourceFunction } from '../../coverage/program.ts';
import { doubtingRuns, isDoubted, labelOf, type PropertyResult, statusesOf } from '../../coverage/properties.ts';
import { RUN_KINDS } from '../../coverage/results.ts';
import { groupBy } from '../../support/collections.ts';
import type { Finding } from '../findings.ts';
import { type Alignment, align } from '../follow/alignment.ts';
import { hashesOf } from '../follow/lines.ts';
import type { Pairing } from '../follow/pairing.ts';
import { named, nameList, type Phrase } from '../phrase.ts';
import { isEdited } from './patch.ts';

/** An alarm, or a property that some analysis doubts, which nothing else settles. Runs of any kind can raise one. */
function isOpen({ ok, property }: PropertyResult): boolean {
  return !ok && statusesOf(property, ...RUN_KINDS).some(isDoubted);
}

/** `new-alarm` and `lost-property`. A property is followed by its function, kind, name and text, and last by its order. */
export function propertyChanges(pairing: Pairing, before: PropertyResult[], after: PropertyResult[]): Finding[] {
  if (before.length === 0 && after.length === 0) return [];
  const [baseOwner, headOwner] = [ownerFinder(pairing.base), ownerFinder(pairing.head)];
  const heads = groupBy(after, (result) => headOwner(result) ?? result.property.function);
  const bases = groupBy(before, (result) => {
    const fn = baseOwner(result);
    return fn ? (pairing.heirOf(fn) ?? fn) : result.property.function;
  });
  const matches = new Map<PropertyResult, PropertyResult>();
  for (const [owner, current] of heads) {
    const old = bases.get(owner) ?? [];
    const base = old[0] && baseOwner(old[0]);
    matchProperties(old, current, base && typeof owner !== 'string' ? align(pairing, base, owner) : undefined, matches);
  }
  const matched = new Set(matches.values());
  const gone = before.filter(
    (result) => !matched.has(result) && result.ok && !result.neverExercised && isWritten(result),
  );
  // A property that left the results was deleted, unless its file is as it was or all properties left.
  const canTell = (file: string): boolean =>
    after.length === 0 ? pairing.head.results.files.has(file) : hashesOf(pairing.head, file) !== undefined;
  const files = [...new Set(gone.map(({ file }) => file))];
  const unchanged = new Set(files.filter((file) => canTell(file) && !isEdited(pairing, file)));
  return [
    ...after.flatMap((result) => judgeChange(pairing.head, matches.get(result), result) ?? []),
    ...gone.filter(({ file }) => unchanged.has(file)).map(leftTheResults),
  ];
}

function isWritten({ property }: PropertyResult): boolean {
  return !property.alarm && !property.kind.startsWith('instance of');
}

function ownerFinder({ inNameOrder: functions }: Program): (result: PropertyResult) => SourceFunction | undefined {
  const byName = groupBy(
    functions.flatMap((fn) => fn.members.map(({ name }) => ({ name, fn }))),
    ({ name }) => name,
  );
  return ({ file, property }: PropertyResult): SourceFunction | undefined => {
    // A contract can stand in a header, away from the definition.
    const named = byName.get(property.function) ?? [];
    return (named.length === 1 ? named[0] : named.find(({ fn }) => fn.file === file))?.fn;
  };
}

function matchProperties(
  before: PropertyResult[],
  after: PropertyResult[],
  alignment: Alignment | undefined,
  matches: Map<PropertyResult, PropertyResult>,
): void {
  const open = new Set(before);
  const unchanged = new Set(alignment?.values());
  const pass = (keyOf: (result: PropertyResult, line: number | undefined) => unknown[] | undefined): void => {
    const spell = (result: PropertyResult, line: number | undefined): string | undefined => {
      const key = keyOf(result, line);
      return key && [result.property.kind, result.property.name, ...key].join('\0');
    };
    const candidates = groupBy(open, (result) => spell(result, alignment?.get(result.property.line)));
    candidates.delete(undefined);
    for (const result of after.filter((each) => !matches.has(each))) {
      const old = candidates
        .get(spell(result, unchanged.has(result.property.line) ? result.property.line : undefined))
        ?.shift();
      if (old) matches.set(result, old);
      if (old) open.delete(old);
    }
  };
  // `line` is the head's, where that line's source is known not to have changed.
  pass(({ property }, line) => (line === undefined ? undefined : [line, property.text]));
  pass((_, line) => (line === undefined ? undefined : [line]));
  pass((result, line) =>
    line === undefined || result.property.text ? [result.property.text, result.property.alarm && line] : undefined,
  );
  // An alarm on an edited line is the old one only if nothing says what either is about.
  pass((result, line) => (isWritten(result) || (line === undefined && !result.property.text) ? [] : undefined));
}

function judgeChange(head: Program, old: PropertyResult | undefined, result: PropertyResult): Finding | undefined {
  const { file, property } = result;
  const status = statusesOf(property, ...RUN_KINDS).at(-1);
  const runs = runNamesOf(head, doubtingRuns(property));
  const where: Phrase = runs.length > 0 ? [' in ', ...nameList(runs)] : [];
  const place = { subject: property.function || labelOf(property), file, line: property.line };
  const remedy = ['Fix the code, prove the property, or review it in the ', named('reviews'), ' file.'];
  if (old?.ok && !result.ok && !property.alarm) {
    if (result.value === undefined && result.wp === undefined) return leftTheResults(result);
    return {
      ...place,
      kind: 'lost-property',
      why: [describe(result), ` was verified, and is now ${status}`, ...where, '.'],
      remedy,
    };
  }
  if (!isOpen(result) || (old && isOpen(old))) return undefined;
  return { ...place, kind: 'new-alarm', why: [describe(result), ` is ${status}`, ...where, '.'], remedy };
}

function leftTheResults(result: PropertyResult): Finding {
  const { file, property } = result;
  return {
    kind: 'lost-property',
    subject: property.function || labelOf(property),
    file,
    line: property.line,
    why: [describe(result), ' was verified, and no value or wp result has it any more.'],
    remedy: ['Put the analysis or the proof that verified it back in the index.'],
  };
}

function describe({ property }: PropertyResult): { code: string } {
  const { kind, name, text, alarm } = property;
  return named([alarm ? kind : `${kind} ${name}`.trim(), text].filter(Boolean).join(': '));
}
