import { compareText, getOrAdd, groupBy, sortedText } from '../support/collections.ts';
import { cellAt, hasUntakenBranch, RUN } from './line-table.ts';
import { flagsByLine } from './points.ts';
import { measureOf, type SourceFunction, unitOf } from './program.ts';
import type { RunSort } from './results.ts';
import type { Selection } from './selection.ts';

export interface FileLines {
  file: string;
  sort: RunSort;
  covered: number[];
  /** Some statement on the line is dead, or some branch on it was never taken. */
  partiallyCovered: number[];
  notCovered: number[];
}

/** Each file's lines by state, once for each sort of result that saw the file. */
export function perLine({ program, inNameOrder: functions }: Selection): FileLines[] {
  const byFile = groupBy(functions, (fn) => fn.file);
  return sortedText(byFile.keys()).flatMap((file) => {
    const table = program.results.files.get(file)?.lines ?? new Map();
    const statements = new Map<number, number[]>();
    const lines = new Map<number, number[]>();
    for (const fn of byFile.get(file) ?? []) {
      for (const [line, flags] of fn.statements ? flagsByLine(fn.statements) : []) {
        getOrAdd(statements, line, (): number[] => []).push(Number(flags.includes(1)), Number(!flags.includes(0)));
      }
      for (const line of Array.from(fn.lines?.lines ?? [])) {
        const cell = cellAt(table, line);
        lines.set(line, cell & RUN ? [1, Number(!hasUntakenBranch(cell))] : [0]);
      }
    }
    return [...sortLines(file, 'analysis', statements), ...sortLines(file, 'test', lines)];
  });
}

function sortLines(file: string, sort: RunSort, flagsOf: Map<number, number[]>): FileLines[] {
  const states: FileLines = { file, sort, covered: [], partiallyCovered: [], notCovered: [] };
  for (const [line, flags] of [...flagsOf].sort(([a], [b]) => a - b)) {
    if (line === 0) continue;
    if (!flags.includes(1)) states.notCovered.push(line);
    else (flags.includes(0) ? states.partiallyCovered : states.covered).push(line);
  }
  return flagsOf.size > 0 ? [states] : [];
}

export interface DeadStatement {
  file: string;
  line: number;
  function: string;
  /** Null for a line of a test run, which has no number. */
  number: number | null;
}

export function deadStatements(functions: SourceFunction[]): DeadStatement[] {
  const dead: DeadStatement[] = [];
  for (const fn of functions) {
    const { lines = [], flags = [] } = measureOf(fn) ?? {};
    const numbered = unitOf(fn) === 'statement';
    for (let at = 0; at < lines.length; at++) {
      if (flags[at]) continue;
      dead.push({ file: fn.file, line: lines[at] as number, function: fn.name, number: numbered ? at + 1 : null });
    }
  }
  return dead.sort((a, b) => compareText(a.file, b.file) || a.line - b.line);
}
