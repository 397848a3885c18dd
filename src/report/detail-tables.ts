import { deadStatements, perLine } from '../coverage/per-line.ts';
import { runNamesOf, type SourceFunction } from '../coverage/program.ts';
import type { Selection } from '../coverage/selection.ts';
import { rangesOf, spellRange } from '../gate/rules/patch.ts';
import { PLACE_COLUMNS, type Table } from './table.ts';

export function deadStatementsTable({ inNameOrder: functions }: Selection): Table {
  return {
    columns: [...PLACE_COLUMNS, ['Number', 'figure']],
    rows: deadStatements(functions).map((dead) => [dead.file, dead.line, dead.function, dead.number ?? '']),
  };
}

export function runsTable({ program, inNameOrder: functions }: Selection): Table {
  const rows = functions
    .filter((fn) => fn.isFunction)
    .map((fn) => {
      const runs = runNamesOf(program, fn.merged.reachedBy);
      return [fn.file, fn.name, runs.length, runs.join('; ')];
    });
  return {
    columns: [
      ['File', 'name'],
      ['Function', 'name'],
      ['#projects', 'figure'],
      ['Projects', 'name'],
    ],
    rows,
  };
}

export function perLineTable(selection: Selection): Table {
  // Spaces, since a spreadsheet would take `3-5` alone for a date.
  const spell = (lines: number[]): string => rangesOf(lines).map(spellRange).join(' ').replaceAll('-', '..');
  return {
    columns: [
      ['File', 'name'],
      ['Sort', 'prose'],
      ['Covered', 'prose'],
      ['Partially covered', 'prose'],
      ['Not covered', 'prose'],
    ],
    rows: perLine(selection).map((each) => [
      each.file,
      each.sort,
      spell(each.covered),
      spell(each.partiallyCovered),
      spell(each.notCovered),
    ]),
  };
}

export function placesTable(functions: SourceFunction[]): Table {
  return {
    columns: PLACE_COLUMNS,
    rows: functions.map((fn) => [fn.file, fn.start || '', fn.name]),
  };
}
