import { compareText, groupBy, sortedValues } from '../support/collections.ts';
import { addBits, type BitSet } from './bit-set.ts';
import type { Filter } from './filters.ts';
import { PROPERTY_STATUSES, type Property, type PropertyStatus, type Results, type RunKind } from './results.ts';

/** A person's word that a property holds. An unnamed property goes by `@` and its kind. */
export interface Review {
  function: string;
  name: string;
  reason: string;
}

export interface PropertyResult {
  file: string;
  property: Property;
  /** The worst status over the value analyses and the best over the WP runs. */
  value: PropertyStatus | undefined;
  wp: PropertyStatus | undefined;
  review: Review | undefined;
  byValue: boolean;
  byWp: boolean;
  ok: boolean;
  /** Holds only because no analysis gets there. */
  neverExercised: boolean;
}

export function labelOf({ name, kind }: Property): string {
  return name || `@${kind}`;
}

/** The statuses that runs of some kinds gave a property, from best to worst. */
export function statusesOf({ statuses }: Property, ...kinds: RunKind[]): PropertyStatus[] {
  return PROPERTY_STATUSES.filter((status) => kinds.some((kind) => statuses.has(`${kind}:${status}`)));
}

export function isDoubted(status: PropertyStatus): boolean {
  return status === 'unknown' || status === 'invalid' || status === 'inconsistent';
}

/** The runs that neither showed the property to hold nor missed it altogether. */
export function doubtingRuns({ statuses }: Property): BitSet {
  const runs: BitSet = [];
  for (const [key, set] of statuses) if (!/:(valid|dead|not called)$/.test(key)) addBits(runs, set);
  return runs;
}

function valueStatus(property: Property): PropertyStatus | undefined {
  const statuses = statusesOf(property, 'value');
  const telling = statuses.filter((status) => status !== 'dead' && status !== 'not called');
  return telling.at(-1) ?? statuses[0];
}

/** Every property that the filter keeps, by file and line, with the vendor's rule for ok. */
export function judgeProperties(results: Results, filter: Filter, reviews: Review[]): PropertyResult[] {
  const reviewed = groupBy(reviews, (review) => `${review.function}\0${review.name}`);
  return sortedValues(results.files).flatMap(({ path: file, properties }) =>
    sortedValues(properties)
      .filter((property) => filter({ file, name: property.function, libc: property.libc }))
      .sort((a, b) => a.line - b.line || compareText(a.function, b.function))
      .map((property): PropertyResult => {
        const value = valueStatus(property);
        const wp = statusesOf(property, 'wp')[0];
        const review = namesOf(property).flatMap((name) => reviewed.get(`${property.function}\0${name}`) ?? [])[0];
        const byValue = value === 'valid' || value === 'dead';
        const byWp = wp === 'valid';
        const ok = byValue || byWp || review !== undefined;
        return { file, property, value, wp, review, byValue, byWp, ok, neverExercised: value === 'dead' && !byWp };
      }),
  );
}

/** The analyser names some clauses itself (`assigns_stmt_1`), and those still answer to `@assigns`. */
function namesOf(property: Property): string[] {
  const madeUpName = property.name.startsWith(`${property.kind}_`) && /_\d+$/.test(property.name);
  return madeUpName ? [property.name, `@${property.kind}`] : [labelOf(property)];
}

/** `other` runs have no say in a property's status. */
export function isJudged({ value, wp }: PropertyResult): boolean {
  return value !== undefined || wp !== undefined;
}
