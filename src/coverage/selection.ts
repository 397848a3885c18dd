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
  /** In the order of the program's `all`, and by name. */
  kept: SourceFunction[];
  readonly functions: SourceFunction[];
  totals: Totals;
  justified: Justified | undefined;
}

export function select(program: Program, { filter, skipUnreachable, justifications }: View): Selection {
  const isReachable = (fn: SourceFunction): boolean => fn.reached || (fn.merged.traits & TRAITS.called) !== 0;
  const isKept = (fn: SourceFunction): boolean => filter(fn) && (!skipUnreachable || isReachable(fn));
  const kept = program.all.every(isKept) ? program.all : program.all.filter(isKept);
  const sorted = once(() => sortedByName(kept));
  return {
    program,
    filter,
    kept,
    get functions(): SourceFunction[] {
      return sorted();
    },
    totals: totalsOf(program, kept),
    justified: justifications && applyJustifications(program.all, justifications, filter),
  };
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
  const excused = selection.justified ? selection.functions.filter((fn) => isExcusedInTable(selection, fn)) : [];
  const counted = excused.filter((fn) => unitOf(fn) === selection.totals.unit);
  return {
    functions: excused.filter((fn) => fn.isFunction && !fn.reached).length,
    statements: sum(counted, deadCount),
    statementsInReached: sum(counted, (fn) => (fn.reached ? deadCount(fn) : 0)),
  };
}

/** Where both sorts of result are present: the functions that only one sort reaches. */
export function perimeterOf({
  functions,
  program,
}: Selection): Record<'testsOnly' | 'analysesOnly', SourceFunction[]> | undefined {
  if (new Set(program.results.runs.map(({ sort }) => sort)).size < 2) return undefined;
  const real = functions.filter((fn) => fn.isFunction && !fn.madeUp);
  return {
    testsOnly: real.filter(({ reachedBySort }) => reachedBySort.test && !reachedBySort.analysis),
    analysesOnly: real.filter(({ reachedBySort }) => reachedBySort.analysis && !reachedBySort.test),
  };
}
