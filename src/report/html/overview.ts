import type { DecisionResult } from '../../coverage/mcdc.ts';
import type { Count } from '../../coverage/points.ts';
import { type Program, type SourceFunction, unitOf } from '../../coverage/program.ts';
import { isExcusedInTable, justifiedCount, justifiedTotals, type Selection } from '../../coverage/selection.ts';
import { sortsIn, type Totals, totalsOf } from '../../coverage/totals.ts';
import { named } from '../../gate/phrase.ts';
import { compareText, sum } from '../../support/collections.ts';
import { mcdcTotals } from '../mcdc-tables.ts';
import { findingsOf, headline, levelOf, type Outcome } from '../outcome.ts';
import type { FileEntry, FunctionEntry, Overview, Tally } from './data.ts';

type Unit = Totals['unit'];

const tallyOf = (count: Count | undefined, justified: number = 0): Tally => [
  count?.reached ?? 0,
  count?.total ?? 0,
  justified,
];

function unitsOf({ unit, lines }: Totals): Unit[] {
  return lines ? [unit, 'line'] : [unit];
}

function countIn(totals: Totals | undefined, unit: Unit): Count | undefined {
  if (totals?.unit === unit) return totals.statements;
  return unit === 'line' ? totals?.lines : undefined;
}

/** A justification counts in its function's own unit only. */
function justifiedIn(selection: Selection, functions: SourceFunction[], unit: Unit): number {
  return sum(functions, (fn) => (unitOf(fn) === unit ? justifiedCount(selection, fn) : 0));
}

export function fileEntries(selection: Selection, byFile: Map<string, SourceFunction[]>): FileEntry[] {
  const units = unitsOf(selection.totals);
  const sorts = sortsIn(selection.program);
  const entryOf = (fn: SourceFunction): FunctionEntry => [
    fn.name,
    fn.start,
    stateOf(selection, fn),
    units.map((unit) => tallyOf(unit === 'line' ? fn.lines : fn.statements, justifiedIn(selection, [fn], unit))),
  ];
  return [...byFile].map(([path, functions]) => {
    const totals = totalsOf(selection.program, functions, sorts);
    const tallies = units.map((unit) => tallyOf(countIn(totals, unit), justifiedIn(selection, functions, unit)));
    return { path, tallies, functions: functions.map(entryOf) };
  });
}

function stateOf(selection: Selection, fn: SourceFunction): FunctionEntry[2] {
  if (!fn.isFunction) return 'outside';
  if (fn.reached) return 'reached';
  return isExcusedInTable(selection, fn) ? 'justified' : 'unreached';
}

/** Indices into `results.runs`, by name: their own order depends on which thread read what. */
export function runOrder({ runNames }: Program): number[] {
  return [...runNames.keys()].sort((a, b) => compareText(runNames[a] as string, runNames[b] as string));
}

function runEntries(program: Program): Overview['runs'] {
  const runs = program.results.runs.map(({ sort, stop }, index) => ({
    name: program.runNames[index] as string,
    sort,
    stop: stop && [
      `stopped early (${stop.reason})`,
      ...(stop.file ? [' at ', { file: stop.file, line: stop.line }] : []),
      ...(stop.alarm ? [': ', named(stop.alarm)] : []),
    ],
  }));
  return runOrder(program).flatMap((index) => runs[index] ?? []);
}

function totalEntries(selection: Selection, decisions: DecisionResult[], outcome?: Outcome): Overview['totals'] {
  const { totals, inNameOrder: functions } = selection;
  const before = outcome?.base?.totals;
  const patch = outcome?.verdict.patch;
  const plain = (title: string, count: Count | undefined): Overview['totals'] =>
    count?.total ? [{ title, tally: tallyOf(count), before: undefined }] : [];
  return [
    {
      title: 'Functions',
      tally: tallyOf(totals.functions, justifiedTotals(selection).functions),
      before: before?.functions,
    },
    ...unitsOf(totals).map((unit) => ({
      title: unit === 'line' ? 'Lines' : 'Statements',
      tally: tallyOf(countIn(totals, unit), justifiedIn(selection, functions, unit)),
      before: countIn(before, unit),
    })),
    ...plain('Decisions with MC/DC', mcdcTotals(decisions).mcdc),
    ...plain('Changed lines', patch),
  ];
}

export function summaryOf(
  selection: Selection,
  decisions: DecisionResult[],
  outcome: Outcome | undefined,
): Omit<Overview, 'files' | 'hasSources'> {
  return {
    units: unitsOf(selection.totals),
    totals: totalEntries(selection, decisions, outcome),
    runs: runEntries(selection.program),
    decisionCount: decisions.length,
    verdict: outcome && verdictOf(outcome),
  };
}

function verdictOf(outcome: Outcome): Overview['verdict'] {
  const count = findingsOf(outcome.verdict).length;
  return { level: levelOf(outcome), headline: headline(outcome), count };
}
