import { judgeDecisions } from '../../coverage/mcdc.ts';
import type { Count } from '../../coverage/points.ts';
import { isJudged, type PropertyResult } from '../../coverage/properties.ts';
import type { Selection } from '../../coverage/selection.ts';
import type { Verdict } from '../../gate/gate.ts';
import { nameList } from '../../gate/phrase.ts';
import { spellRange } from '../../gate/rules/patch.ts';
import { plural } from '../../support/words.ts';
import { mcdcTotals } from '../mcdc-tables.ts';
import { type Outcome, share } from '../outcome.ts';
import { markdownGrid, styled } from '../table.ts';
import type { Writer } from './writer.ts';

/** Each total that the results have, under its title. */
function measures(
  { totals, program, filter, inFileOrder: kept }: Selection,
  properties: PropertyResult[],
  otherCode: Verdict['otherCode'],
): Map<string, Count> {
  const own = kept.filter((fn) => fn.isFunction && !otherCode.has(fn.file));
  const ownCount = { reached: own.filter((fn) => fn.reached).length, total: own.length };
  const judged = properties.filter(isJudged);
  const all: [string, Count | undefined][] = [
    ['Own functions reached', own.length < totals.functions.total ? ownCount : undefined],
    ['Functions reached', totals.functions],
    [totals.unit === 'line' ? 'Lines run' : 'Statements reached', totals.statements],
    ['Lines run', totals.lines],
    ['Decisions with MC/DC', mcdcTotals(judgeDecisions(program, filter)).mcdc],
    ['Properties verified', { reached: judged.filter(({ ok }) => ok).length, total: judged.length }],
  ];
  return new Map(all.flatMap(([title, count]) => (count?.total ? [[title, count]] : [])));
}

function signed(difference: number): string {
  return difference === 0 ? '±0' : `${difference > 0 ? '+' : '−'}${Math.abs(difference)}`;
}

export function totalsBlock({ head, base, properties, verdict: { patch, otherCode } }: Outcome): string {
  const before = base && measures(base, properties.base ?? [], otherCode);
  const rows = [...measures(head, properties.head, otherCode)].map(([title, now]) => {
    const was = before?.get(title);
    const change =
      was &&
      `${signed(now.reached - was.reached)}${now.total === was.total ? '' : ` of ${signed(now.total - was.total)}`}`;
    return before ? [title, was ? share(was) : '', share(now), change ?? ''] : [title, share(now)];
  });
  if (patch?.total)
    rows.push(before ? ['Changed lines reached', '', share(patch), ''] : ['Changed lines reached', share(patch)]);
  const titles = before ? ['Before', 'Now', 'Change'] : ['Now'];
  return markdownGrid([['Total', 'prose'], ...styled('figure', ...titles)], rows).trimEnd();
}

export function patchBlocks({ verdict: { patch } }: Outcome, writer: Writer): string[] {
  if (!patch || patch.unreached.length === 0) return [];
  const ranges = patch.unreached.flatMap(({ file, ranges }) => ranges.map((range) => ({ file, range })));
  const items = writer
    .take(ranges, writer.detail.listed, 'ranges of changed lines')
    .map(({ file, range: [first, last] }) => {
      return `- ${writer.place({ file, line: first }, ({ line }) => `${file}:${spellRange([line, line + last - first])}`)}`;
    });
  return [
    writer.folded(`${plural(patch.total - patch.reached, 'changed line')} that nothing reaches`, items.join('\n')),
  ];
}

/** With a single run, its name would say nothing. */
export function changedFunctionBlocks({ verdict, head }: Outcome, writer: Writer): string[] {
  const own = verdict.changedFunctions.filter(({ file }) => !verdict.otherCode.has(file));
  if (own.length === 0 || head.program.runNames.length < 2) return [];
  const rows = writer
    .take(own, writer.detail.listed, 'changed functions')
    .map((fn) => [
      writer.name(fn.subject),
      writer.place(fn),
      fn.reachedBy.length > 0 ? writer.phrase(nameList(fn.reachedBy, 5)) : 'no named run',
    ]);
  const table = markdownGrid(
    [
      ['Function', 'name'],
      ['Place', 'name'],
      ['Reached by', 'prose'],
    ],
    rows,
  );
  return [writer.folded(`What reaches the ${plural(own.length, 'changed function')}`, table)];
}

const BARS = '▁▂▃▄▅▆▇█';

export function trendBlocks({ trend, head }: Outcome, writer: Writer): string[] {
  if (trend.length === 0) return [];
  const points = [
    ...trend.map(({ commit, totals }) => ({ label: writer.name(commit.slice(0, 7)), totals })),
    { label: 'now', totals: head.totals },
  ];
  const ratios = points.map(({ totals: { functions } }) => functions.reached / (functions.total || 1));
  const [lowest, highest] = [Math.min(...ratios), Math.max(...ratios)];
  const bars = ratios.map(
    (ratio) => BARS[highest === lowest ? 3 : Math.round(((ratio - lowest) / (highest - lowest)) * 7)],
  );
  const rows = points.map(({ label, totals }) => [
    label,
    share(totals.functions),
    `${share(totals.statements)} ${totals.unit}s`,
  ]);
  const table = markdownGrid(
    [
      ['Commit', 'name'],
      ['Functions reached', 'figure'],
      ['Code reached', 'figure'],
    ],
    rows.reverse(),
  );
  return [writer.folded(`Trend over ${plural(trend.length, 'baseline')} ${bars.join('')}`, table)];
}
