// The merged results as the line-based formats see them: files of functions and lines.
import { branchCount, cellAt, type LineTable, RUN, takenBranches } from '../../coverage/line-table.ts';
import { type Count, flagsByLine } from '../../coverage/points.ts';
import type { SourceFunction } from '../../coverage/program.ts';
import type { Selection } from '../../coverage/selection.ts';
import { groupBy, sortedText } from '../../support/collections.ts';

export interface ExportedFile {
  path: string;
  /** By first line. */
  functions: ExportedFunction[];
  lines: ExportedLine[];
}

export interface ExportedFunction {
  name: string;
  start: number;
  reached: boolean;
  /** 0 where no analyser gave one. */
  complexity: number;
  lines: ExportedLine[];
}

export interface ExportedLine {
  number: number;
  reached: boolean;
  /** Whether a test took each of the line's branches. */
  branches: boolean[];
}

/** The path to write for a file, or undefined to leave the file out. */
export type PathOf = (file: string) => string | undefined;

export function exportedFiles({ program, inNameOrder: functions }: Selection, pathOf: PathOf): ExportedFile[] {
  const byFile = groupBy(functions, (fn) => fn.file);
  return sortedText(byFile.keys()).flatMap((file) => {
    const path = pathOf(file);
    if (path === undefined) return [];
    const table: LineTable = program.results.files.get(file)?.lines ?? new Map();
    const inFile = (byFile.get(file) ?? []).sort((a, b) => a.start - b.start);
    return exportedFile(path, inFile, table);
  });
}

function exportedFile(path: string, inFile: SourceFunction[], table: LineTable): ExportedFile {
  const functions: ExportedFunction[] = [];
  const reachedInFile = new Map<number, boolean>();
  for (const fn of inFile) {
    const own = reachedByLine(fn);
    // A line can run for a neighbour on it, without this function being entered.
    for (const [line, reached] of own) mark(reachedInFile, line, reached || (cellAt(table, line) & RUN) !== 0);
    if (!fn.isFunction) continue;
    const { name, start, reached } = fn;
    functions.push({ name, start, reached, complexity: fn.merged.cyclomatic, lines: linesOf(own, table) });
  }
  return { path, functions, lines: linesOf(reachedInFile, table) };
}

/** A line is reached if a test ran it, or an analysis reached any statement on it. */
function reachedByLine({ lines, statements, start, reached }: SourceFunction): Map<number, boolean> {
  const byLine = new Map<number, boolean>();
  for (const points of [lines, statements]) {
    for (const [line, flags] of points ? flagsByLine(points) : []) mark(byLine, line, flags.includes(1));
  }
  // Compilers count a function's heading as a line and analysers do not. Tools that read lcov expect it.
  if (statements) mark(byLine, start, reached);
  return byLine;
}

function mark(byLine: Map<number, boolean>, line: number, reached: boolean): void {
  if (line > 0) byLine.set(line, reached || byLine.get(line) === true);
}

function linesOf(byLine: Map<number, boolean>, table: LineTable): ExportedLine[] {
  return [...byLine]
    .sort(([a], [b]) => a - b)
    .map(([number, reached]) => ({ number, reached, branches: branchesIn(cellAt(table, number)) }));
}

function branchesIn(cell: number): boolean[] {
  const branches: boolean[] = [];
  for (let branch = 0; branch < branchCount(cell); branch++) branches.push((takenBranches(cell) & (1 << branch)) !== 0);
  return branches;
}

export function countReached(items: { reached: boolean }[]): Count {
  return { reached: items.filter((item) => item.reached).length, total: items.length };
}

export function countBranches(lines: ExportedLine[]): Count {
  const branches = lines.flatMap((line) => line.branches);
  return { reached: branches.filter((taken) => taken).length, total: branches.length };
}
