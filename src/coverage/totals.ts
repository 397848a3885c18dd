import type { Count } from './points.ts';
import type { Program, SourceFunction } from './program.ts';

export interface Totals {
  /** What `statements` counts: lines, where no analysis is in the results. The two are never added. */
  unit: 'statement' | 'line';
  functions: Count;
  statements: Count;
  statementsInReached: Count;
  /** Only where the results have both sorts. */
  lines?: Count;
  linesInReached?: Count;
}

export function sortsIn(program: Program): { statements: boolean; lines: boolean } {
  return {
    statements: program.analysed.length > 0,
    lines: program.inFileOrder.some((fn) => fn.lineCount > 0 || fn.reachedBySort.test),
  };
}

/** The totals of some of a program's functions. Pass `sorts` when calling for many parts of one program. */
export function totalsOf(
  program: Program,
  functions: SourceFunction[],
  sorts: { statements: boolean; lines: boolean } = sortsIn(program),
): Totals {
  const functionCount = noCount();
  const [statements, statementsInReached] = [noCount(), noCount()];
  const [lines, linesInReached] = [new LineCounter(), new LineCounter()];
  for (const fn of functions) {
    if (fn.isFunction) add(functionCount, Number(fn.reached), 1);
    if (fn.statements) add(statements, fn.statements.reached, fn.statements.total);
    lines.add(fn);
    if (!fn.reached) continue;
    if (fn.statements) add(statementsInReached, fn.statements.reached, fn.statements.total);
    linesInReached.add(fn);
  }
  if (sorts.lines && !sorts.statements)
    return {
      unit: 'line',
      functions: functionCount,
      statements: lines.count,
      statementsInReached: linesInReached.count,
    };
  return {
    unit: 'statement',
    functions: functionCount,
    statements,
    statementsInReached,
    ...(sorts.lines && { lines: lines.count, linesInReached: linesInReached.count }),
  };
}

function noCount(): Count {
  return { reached: 0, total: 0 };
}

function add(count: Count, reached: number, total: number): void {
  count.reached += reached;
  count.total += total;
}

/** Counts each line once, as lcov does, though functions that start on one line share it. */
class LineCounter {
  readonly count: Count = noCount();
  /** Those that start together share their first lines, so the longest one has every line of the others. */
  private readonly longest: Map<string, SourceFunction> = new Map();

  add(fn: SourceFunction): void {
    if (fn.sharesLines) {
      const counted = this.longest.get(`${fn.start} ${fn.file}`);
      if (counted && counted.lineCount >= fn.lineCount) return;
      if (counted) add(this.count, -counted.linesRun, -counted.lineCount);
      this.longest.set(`${fn.start} ${fn.file}`, fn);
    }
    add(this.count, fn.linesRun, fn.lineCount);
  }
}
