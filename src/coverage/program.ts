import { compareText, groupBy, once, sortedValues } from '../support/collections.ts';
import { fileNameOf } from '../support/words.ts';
import { attachForGate, attachForTable, NEEDS_SOURCE } from './attach.ts';
import { addBit, type BitSet, bitsIn, sharesBit } from './bit-set.ts';
import { classifyUnreached, linkCalls } from './call-graph.ts';
import { byStart, foldFunctions, isPlain, plainFolded } from './fold.ts';
import { assignLines } from './line-owners.ts';
import type { Stretch } from './owned-lines.ts';
import type { Points } from './points.ts';
import { type FileResults, type FunctionResults, newFunction, type Results, type RunSort } from './results.ts';
import { FLAGS, SourceFunction } from './source-function.ts';

/** The results as people think of them: one entry per function of the source. Reports and the gate read this. */
export interface Program {
  results: Results;
  /** By file, then line. Much quicker to walk than `inNameOrder`, and there from the start. */
  inFileOrder: SourceFunction[];
  /** The same by name, then file. They are sorted when first asked for. */
  readonly inNameOrder: SourceFunction[];
  /** Those that an analysis saw, which have statements. */
  analysed: SourceFunction[];
  /** Each file's functions, by first line. */
  byFile: Map<string, SourceFunction[]>;
  /** A short name for each of `results.runs`. */
  runNames: string[];
}

export { type Call, countOf, type Reach, type SourceFunction } from './source-function.ts';

export const OUTSIDE_FUNCTIONS = '(outside functions)';

export interface Building {
  /** The files to build as the gate sees them: every definition with code is a function, listed by a tool or not. */
  forGate?: (file: FileResults) => boolean;
  /** A program whose functions serve for the files that it has in common with the results. Their runs must agree. */
  like?: Program;
}

export function buildProgram(results: Results, { forGate, like }: Building = {}): Program {
  const runsOfSort: Record<RunSort, BitSet> = { analysis: [], test: [] };
  for (const [index, run] of results.runs.entries()) addBit(runsOfSort[run.sort], index);
  const byFile = new Map<string, SourceFunction[]>();
  for (const file of sortedValues(results.files)) {
    const isForGate = forGate?.(file) ?? false;
    const known = !isForGate && like?.results.files.get(file.path) === file ? like.byFile.get(file.path) : undefined;
    // An analysis's functions are linked to those of other files, and so belong to one program.
    const functions = known?.every((fn) => !fn.statements) ? known : functionsOf(file, isForGate, runsOfSort);
    byFile.set(file.path, functions);
  }
  const all = [...byFile.values()].flat();
  const analysed = all.filter((fn) => fn.statements);
  if (analysed.length > 0) {
    linkCalls(analysed);
    classifyUnreached(all);
  }
  const sorted = once(() => sortedByName(all));
  return {
    results,
    inFileOrder: all,
    get inNameOrder(): SourceFunction[] {
      return sorted();
    },
    analysed,
    byFile,
    runNames: shortRunNames(results),
  };
}

/** Takes functions in the order of their files, which namesakes keep. */
export function sortedByName(functions: SourceFunction[]): SourceFunction[] {
  // JavaScript's own order is much quicker, and is that of code points unless a name has a surrogate.
  if (functions.some(({ name }) => /[\ud800-\udfff]/.test(name)))
    return functions.toSorted((a, b) => compareText(a.name, b.name));
  return functions.toSorted((a, b) => (a.name < b.name ? -1 : a.name === b.name ? 0 : 1));
}

function functionsOf(file: FileResults, forGate: boolean, runsOfSort: Record<RunSort, BitSet>): SourceFunction[] {
  const records = [...file.functions.values()];
  const attach = forGate ? attachForGate : attachForTable;
  const functions =
    !forGate && records.every(standsAsReported)
      ? records.sort(byStart).map((fn) => new SourceFunction(file, fn, flagsOf(fn, runsOfSort)))
      : attach(file, foldFunctions(file, forGate)).map(
          (each) => new SourceFunction(file, each.merged, flagsOf(each.merged, runsOfSort, each.ranInTests), each),
        );
  const strays = assignLines(functions, file.lines);
  if (strays.length > 0) functions.push(outsideFunctions(file, strays));
  return functions;
}

/** True of most C functions: there is nothing to join them with, and nothing for the source to correct. */
function standsAsReported(fn: FunctionResults): boolean {
  return isPlain(fn) && (fn.traits & NEEDS_SOURCE) === 0;
}

function flagsOf(
  { reachedBy }: FunctionResults,
  { analysis, test }: Record<RunSort, BitSet>,
  ranInTests: boolean = sharesBit(reachedBy, test),
): number {
  return (sharesBit(reachedBy, analysis) ? FLAGS.inAnalyses : 0) | (ranInTests ? FLAGS.inTests : 0);
}

function outsideFunctions(file: FileResults, stretches: Stretch[]): SourceFunction {
  const record = newFunction(file.path, OUTSIDE_FUNCTIONS);
  const outside = new SourceFunction(file, record, FLAGS.outside, { ...plainFolded(record), members: [] });
  for (const stretch of stretches) outside.addLines(stretch, false);
  return outside;
}

/** A function's statements where it has any, else its lines. */
export function measureOf(fn: SourceFunction): Points | undefined {
  return fn.statements?.total ? fn.statements : (fn.lines ?? fn.statements);
}

export function unitOf(fn: SourceFunction): 'statement' | 'line' {
  return fn.statements && measureOf(fn) === fn.statements ? 'statement' : 'line';
}

export function runNamesOf({ runNames }: Program, runs: Readonly<BitSet>): string[] {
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
