import { type Program, runNamesOf } from '../coverage/program.ts';
import { doubtingRuns, labelOf, type PropertyResult } from '../coverage/properties.ts';
import { checkSuffix, type Suffixes } from '../coverage/property-checks.ts';
import { someOf } from '../support/words.ts';
import { PLACE_COLUMNS, styled, type Table } from './table.ts';

/** How a property was verified, or which runs leave it open. */
function commentOn(program: Program, result: PropertyResult): string {
  const { byValue, byWp, review, neverExercised, value, wp, property } = result;
  if (neverExercised) return 'never exercised: dead in every value analysis';
  if (byValue) return 'valid in every value analysis';
  if (byWp) return value === 'invalid' ? 'proved by WP, though a value analysis finds it invalid' : 'proved by WP';
  if (review) return `reviewed: ${review.reason}`;
  if (value === 'assumed' || wp === 'assumed') return 'only assumed';
  const runs = runNamesOf(program, doubtingRuns(property));
  return runs.length > 0 ? `open in ${someOf(runs)}` : 'no run tried it';
}

export function describeProperty(
  program: Program,
  result: PropertyResult,
  suffixes: Suffixes | undefined,
): Record<string, string | number | boolean | null> {
  const { file, property, value, wp, ok, neverExercised, review } = result;
  return {
    file,
    line: property.line,
    function: property.function,
    kind: property.kind,
    name: labelOf(property),
    text: property.text,
    alarm: property.alarm,
    value: value ?? null,
    wp: wp ?? null,
    review: review?.reason ?? null,
    ok,
    neverExercised,
    comment: commentOn(program, result),
    ...(suffixes && { suffix: checkSuffix(result, suffixes).remark }),
  };
}

/** `listed` are the rows; `all` give the total. */
export function propertyTable(
  program: Program,
  listed: PropertyResult[],
  all: PropertyResult[],
  suffixes?: Suffixes,
): Table {
  const verified = all.filter((result) => result.ok).length;
  const suffixCell = (result?: PropertyResult): string[] =>
    suffixes ? [result ? checkSuffix(result, suffixes).remark : ''] : [];
  const prose = ['Value', 'WP', 'Status', ...(suffixes ? ['Suffix'] : []), 'Comment'];
  return {
    columns: [
      ...PLACE_COLUMNS,
      ['Kind', 'prose'],
      ['Name', 'name'],
      ...styled('prose', ...prose),
      ['Property', 'name'],
    ],
    rows: listed.map((result) => {
      const { file, property, value = '', wp = '', ok } = result;
      return [
        file,
        property.line,
        property.function,
        property.kind,
        labelOf(property),
        value,
        wp,
        ok ? 'ok' : 'not verified',
        ...suffixCell(result),
        commentOn(program, result),
        property.text,
      ];
    }),
    totals: [
      ['TOTAL (properties)', '', '', '', '', '', '', '', ...suffixCell(), `${verified} of ${all.length} verified`, ''],
    ],
  };
}
