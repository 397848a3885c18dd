import { labelOf, type PropertyResult, type Review } from './properties.ts';

export interface Suffixes {
  wp: string;
  value: string;
  review: string;
  ignore: string[];
}

/** Whether a property's name promises the way it was really verified: 'ok', 'ignored', '' (no name), or the fault. */
export function checkSuffix(result: PropertyResult, suffixes: Suffixes): { wrong: boolean; remark: string } {
  const { name, alarm, kind } = result.property;
  // The user names neither alarms nor the instances of a precondition at its calls.
  if (name === '' || alarm || kind.startsWith('instance of')) return { wrong: false, remark: '' };
  if (suffixes.ignore.some((suffix) => name.endsWith(suffix))) return { wrong: false, remark: 'ignored' };
  const ways = [
    { suffix: suffixes.value, holds: result.byValue, words: 'valid in every value analysis' },
    { suffix: suffixes.wp, holds: result.byWp, words: 'proved by WP' },
    { suffix: suffixes.review, holds: result.review !== undefined, words: 'reviewed' },
  ];
  const promised = ways
    .filter(({ suffix }) => name.endsWith(suffix))
    .sort((a, b) => b.suffix.length - a.suffix.length)[0];
  if (promised?.holds) return { wrong: false, remark: 'ok' };
  const actual = ways.find((way) => way.holds);
  const advice = actual ? `; expected ${actual.suffix}` : '';
  if (promised) return { wrong: true, remark: `ends in ${promised.suffix} but is not ${promised.words}${advice}` };
  return { wrong: true, remark: `has no suffix${advice}` };
}

/** Proofs and reviews that the verdict does not need. `unfiltered` keeps a filter from making a review look unused. */
export function uselessElements(results: PropertyResult[], unfiltered: PropertyResult[], reviews: Review[]): string[] {
  const useless: string[] = [];
  const needed = new Set(unfiltered.filter((result) => !result.byValue && !result.byWp).map((result) => result.review));
  for (const { file, property, byValue, byWp, review } of results) {
    const subject = `${file}:${property.line}: ${labelOf(property)} of ${property.function}`;
    if (byValue && byWp) useless.push(`${subject}: the WP proof is useless, as it is valid in every value analysis.`);
    if (review && !needed.has(review)) {
      const how = byValue ? 'valid in every value analysis' : 'proved by WP';
      useless.push(`${subject}: the review is useless, as it is ${how}.`);
    }
  }
  const used = new Set(unfiltered.map((result) => result.review));
  for (const review of reviews.filter((candidate) => !used.has(candidate))) {
    useless.push(`The review of ${review.name} of ${review.function} is useless, as it matches no property.`);
  }
  return useless;
}
