import { addBits, type BitSet } from '../../coverage/bit-set.ts';
import { deadStatements, perLine } from '../../coverage/per-line.ts';
import { type SourceFunction, unitOf } from '../../coverage/program.ts';
import type { RunSort } from '../../coverage/results.ts';
import { isExcusedInTable, narrowedTo, type Selection } from '../../coverage/selection.ts';
import { rangesOf, spellRange } from '../../gate/rules/patch.ts';
import { compareText, groupBy } from '../../support/collections.ts';
import { type FileDetail, type FunctionDetail, LINE_CODES, type LineState } from './data.ts';
import { runOrder } from './overview.ts';

/** Describes one file after another, so that only one source is held at a time. */
export function fileDescriber(
  selection: Selection,
): (functions: SourceFunction[], source: string | undefined) => FileDetail {
  const { program, justified } = selection;
  const callsTo = groupBy(
    program.inNameOrder.flatMap((fn) => fn.calls),
    (call) => call.callee,
  );
  const renumbered: number[] = [];
  for (const [rank, run] of runOrder(program).entries()) renumbered[run] = rank;

  const describe = (fn: SourceFunction): FunctionDetail => {
    const runs: BitSet = [];
    addBits(runs, fn.merged.reachedBy, renumbered);
    const calls = callsTo
      .get(fn)
      ?.sort((a, b) => compareText(a.caller.file, b.caller.file) || a.line - b.line || +a.reached - +b.reached);
    const dead = [...deadLinesOf([fn])].filter((line) => line > 0);
    return {
      end: fn.end,
      reach: fn.reach,
      runs,
      reason: justified?.valid.get(fn)?.reason,
      deadLines: rangesOf(dead).map(spellRange).join(', ') || undefined,
      callers: calls?.map(({ caller, line, reached }) => [caller.name, caller.file, line, reached]),
    };
  };
  return (functions: SourceFunction[], source: string | undefined): FileDetail => ({
    source,
    layers: source === undefined ? [] : layersOf(narrowedTo(selection, functions), source.split('\n').length),
    functions: functions.map(describe),
  });
}

function deadLinesOf(functions: SourceFunction[]): Set<number> {
  return new Set(deadStatements(functions).map(({ line }) => line));
}

function layersOf(selection: Selection, lineCount: number): FileDetail['layers'] {
  return perLine(selection).map(({ sort, covered, partiallyCovered, notCovered }) => {
    const states = Buffer.alloc(lineCount, LINE_CODES.none);
    const mark = (lines: number[], state: LineState): void => {
      for (const line of lines) states[line - 1] = LINE_CODES[state].charCodeAt(0);
    };
    mark(covered, 'reached');
    mark(partiallyCovered, 'partly');
    mark(notCovered, 'dead');
    mark(justifiedLines(selection, sort), 'justified');
    return { sort, states: states.toString('latin1') };
  });
}

/** A line that two functions share is justified only if neither has unexcused dead code on it. */
function justifiedLines(selection: Selection, sort: RunSort): number[] {
  if (!selection.justified) return [];
  const measured = selection.inFileOrder.filter((fn) => (unitOf(fn) === 'line') === (sort === 'test'));
  const unexcused = deadLinesOf(measured.filter((fn) => !isExcusedInTable(selection, fn)));
  return [...deadLinesOf(measured)].filter((line) => !unexcused.has(line));
}
