import { compareText, groupBy, sortedValues } from '../support/collections.ts';
import { fileNameOf } from '../support/words.ts';
import { addBit, type BitSet, bitsIn, sharesBit } from './bit-set.ts';
import { classifyUnreached, linkCalls } from './call-graph.ts';
import { type Folded, foldFunctions } from './fold.ts';
import { assignLines } from './line-owners.ts';
import { isMadeUp, partsOf } from './names.ts';
import { type Count, type Points, pointsOf } from './points.ts';
import { type FileResults, newFunction, type Results, type RunSort, TRAITS } from './results.ts';

/** The results as people think of them: one entry per function of the source. Reports and the gate read this. */
export interface Program {
  results: Results;
  /** By name, then file. */
  functions: SourceFunction[];
  /** Each file's functions, by first line. */
  byFile: Map<string, SourceFunction[]>;
  /** A short name for each of `results.runs`. */
  runNames: string[];
}

export type Reach =
  'total' | 'partial' | 'may be called' | 'cannot be called' | 'cannot be called at all' | 'not reached';

export interface SourceFunction extends Folded {
  file: string;
  name: string;
  start: number;
  /** As reported, else its last line with code. */
  end: number;
  /** False for the entry that holds a file's lines outside any function. */
  isFunction: boolean;
  madeUp: boolean;
  libc: boolean;
  reached: boolean;
  reachedBySort: Record<RunSort, boolean>;
  statements: Points | undefined;
  lines: Points | undefined;
  calls: Call[];
  reach: Reach;
}

export interface Call {
  caller: SourceFunction;
  callee: SourceFunction;
  line: number;
  reached: boolean;
  indirect: boolean;
}

export const OUTSIDE_FUNCTIONS = '(outside functions)';

export function buildProgram(results: Results, { foldClones = false }: { foldClones?: boolean } = {}): Program {
  const runsOfSort: Record<RunSort, BitSet> = { analysis: [], test: [] };
  for (const [index, run] of results.runs.entries()) addBit(runsOfSort[run.sort], index);
  const byFile = new Map(
    sortedValues(results.files).map((file) => [file.path, functionsOf(file, foldClones, runsOfSort)]),
  );
  const functions = [...byFile.values()].flat().sort((a, b) => compareText(a.name, b.name));
  linkCalls(functions);
  classifyUnreached(functions);
  return { results, functions, byFile, runNames: shortRunNames(results) };
}

function functionsOf(file: FileResults, foldClones: boolean, runsOfSort: Record<RunSort, BitSet>): SourceFunction[] {
  const functions = foldFunctions(file, foldClones).map((folded) => describe(file.path, folded, runsOfSort));
  const stray = assignLines(functions, file.lines);
  if (stray) {
    const merged = newFunction(file.path, OUTSIDE_FUNCTIONS);
    const folded = { merged, parts: partsOf(merged.name), family: merged.name, members: [] };
    const rest = describe(file.path, folded, runsOfSort);
    const span = { start: stray.lines[0] as number, end: stray.lines[stray.total - 1] as number };
    functions.push({ ...rest, ...span, isFunction: false, lines: stray, reached: stray.reached > 0 });
  }
  for (const fn of functions) {
    const { reached, total } = countOf(fn);
    if (fn.reached) fn.reach = reached === total ? 'total' : 'partial';
  }
  return functions;
}

function describe(file: string, folded: Folded, runsOfSort: Record<RunSort, BitSet>): SourceFunction {
  const { name, start, end, traits, reachedBy, statements } = folded.merged;
  const reachedBySort = {
    analysis: sharesBit(reachedBy, runsOfSort.analysis),
    test: sharesBit(reachedBy, runsOfSort.test),
  };
  return {
    merged: folded.merged,
    parts: folded.parts,
    family: folded.family,
    members: folded.members,
    file,
    name,
    start,
    end,
    isFunction: true,
    madeUp: isMadeUp(name),
    libc: (traits & TRAITS.libc) !== 0,
    reached: reachedBySort.analysis || reachedBySort.test,
    reachedBySort,
    statements: statements && pointsOf(statements.lines, statements.reached),
    lines: undefined,
    calls: [],
    reach: 'not reached',
  };
}

/** A function's statements where it has any, else its lines. */
export function measureOf(fn: SourceFunction): Points | undefined {
  return fn.statements?.total ? fn.statements : (fn.lines ?? fn.statements);
}

export function unitOf(fn: SourceFunction): 'statement' | 'line' {
  return fn.statements && measureOf(fn) === fn.statements ? 'statement' : 'line';
}

export function countOf(fn: SourceFunction): Count {
  const { reached = 0, total = 0 } = measureOf(fn) ?? {};
  return { reached, total };
}

export function runNamesOf({ runNames }: Program, runs: BitSet): string[] {
  return bitsIn(runs)
    .map((run) => runNames[run] as string)
    .sort(compareText);
}

/** An analysis goes by its base name unless another shares it; a result file by its path. */
function shortRunNames({ runs }: Results): string[] {
  const namesakes = groupBy(runs, (run) => fileNameOf(run.name));
  return runs.map(({ name, sort }) =>
    sort === 'analysis' && namesakes.get(fileNameOf(name))?.length === 1 ? fileNameOf(name) : name,
  );
}
