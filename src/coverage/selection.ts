import { once, sum } from '../support/collections.ts';
import type { Filter } from './filters.ts';
import { applyJustifications, deadCount, type Justification, type Justified } from './justifications.ts';
import { type Program, type SourceFunction, sortedByName, unitOf } from './program.ts';
import { TRAITS } from './results.ts';
import { type Totals, totalsOf } from './totals.ts';

/** What the user chose to look at. */
export interface View {
  filter: Filter;
  skipUnreachable: boolean;
  /** Undefined without a justification file. */
  justifications: Justification[] | undefined;
}

/** A program seen through a view: the rows and totals of the coverage table. */
export interface Selection {
  program: Program;
  filter: Filter;
  /** The functions that the view keeps, in the program's two orders. */
  inFileOrder: SourceFunction[];
  readonly inNameOrder: SourceFunction[];
  totals: Totals;
  justified: Justified | undefined;
}

export function select(program: Program, { filter, skipUnreachable, justifications }: View): Selection {
  const isReachable = (fn: SourceFunction): boolean => fn.reached || (fn.merged.traits & TRAITS.called) !== 0;
  const kept = program.inFileOrder.filter((fn) => filter(fn) && (!skipUnreachable || isReachable(fn)));
  const sorted = once(() => sortedByName(kept));
  return {
    program,
    filter,
    inFileOrder: kept,
    get inNameOrder(): SourceFunction[] {
      return sorted();
    },
    totals: totalsOf(program, kept),
    justified: justifications && applyJustifications(program.inFileOrder, justifications, filter),
  };
}

/** Takes some of the selection's functions, in file order. The totals stay those of the whole. */
export function narrowedTo(selection: Selection, functions: SourceFunction[]): Selection {
  return { ...selection, inFileOrder: functions, inNameOrder: sortedByName(functions) };
}

/** Like the vendor's table, this excuses a function that nothing can call. The gate never does. */
export function isExcusedInTable({ justified }: Selection, fn: SourceFunction): boolean {
  return justified !== undefined && (justified.valid.has(fn) || fn.reach.startsWith('cannot be called'));
}

export function justifiedCount(selection: Selection, fn: SourceFunction): number {
  return isExcusedInTable(selection, fn) ? deadCount(fn) : 0;
}

export function justifiedTotals(
  selection: Selection,
): Record<'functions' | 'statements' | 'statementsInReached', number> {
  const excused = selection.justified ? selection.inNameOrder.filter((fn) => isExcusedInTable(selection, fn)) : [];
  const counted = excused.filter((fn) => unitOf(fn) === selection.totals.unit);
  return {
    functions: excused.filter((fn) => fn.isFunction && !fn.reached).length,
    statements: sum(counted, deadCount),
    statementsInReached: sum(counted, (fn) => (fn.reached ? deadCount(fn) : 0)),
  };
}

/** Where both sorts of result are present: the functions that only one sort reaches. */
export function perimeterOf({
  inNameOrder: functions,
  program,
}: Selection): Record<'testsOnly' | 'analysesOnly', SourceFunction[]> | undefined {
  if (new Set(program.results.runs.map(({ sort }) => sort)).size < 2) return undefined;
  const real = functions.filter((fn) => fn.isFunction && !fn.madeUp);
  return {
    testsOnly: real.filter(({ reachedBySort }) => reachedBySort.test && !reachedBySort.analysis),
    analysesOnly: real.filter(({ reachedBySort }) => reachedBySort.analysis && !reachedBySort.test),
  };
}
