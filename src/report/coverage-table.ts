import { type Count, percent } from '../coverage/points.ts';
import { countOf, type SourceFunction } from '../coverage/program.ts';
import { justifiedCount, justifiedTotals, type Selection } from '../coverage/selection.ts';
import { type Cell, rowsOnDemand, styled, type Table } from './table.ts';

export function sortsReaching({ reachedBySort: { analysis, test } }: SourceFunction): string {
  if (analysis === test) return analysis ? 'both' : '';
  return analysis ? 'analyses only' : 'tests only';
}

export function commentOn({ justified }: Selection, fn: SourceFunction): string {
  return justified?.valid.get(fn)?.reason ?? fn.reach;
}

/** The vendor's table. Results of both sorts add columns for lines, and a justification file adds its own. */
export function coverageTable(selection: Selection): Table {
  const { totals, justified } = selection;
  const excused = justifiedTotals(selection);
  const counts = (count: Count, accepted: number): Cell[] => [
    count.reached,
    count.total,
    percent(count),
    ...(justified ? [accepted, percent({ reached: count.reached + accepted, total: count.total })] : []),
  ];
  const lineCells = (count: Count | undefined, sorts: string): Cell[] => {
    if (!totals.lines) return [];
    return count ? [count.reached, count.total, percent(count), sorts] : ['', '', '', sorts];
  };
  const plainRow = (fn: SourceFunction): Cell[] => {
    const count = countOf(fn);
    const cyclomatic = fn.statements ? fn.merged.cyclomatic : '';
    return [
      fn.file,
      fn.start || '',
      fn.end || '',
      fn.name,
      cyclomatic,
      count.reached,
      count.total,
      percent(count),
      fn.reach,
    ];
  };
  const wideRow = (fn: SourceFunction): Cell[] => [
    ...plainRow(fn).slice(0, 5),
    ...counts(countOf(fn), justifiedCount(selection, fn)),
    ...lineCells(fn.lines, sortsReaching(fn)),
    commentOn(selection, fn),
  ];
  const total = (title: string, key: keyof typeof excused, lines?: Count): Cell[] => [
    `TOTAL (${title})`,
    ...['', '', '', ''],
    ...counts(totals[key], excused[key]),
    ...lineCells(lines, ''),
    '',
  ];
  return {
    columns: [
      ['File', 'name'],
      ...styled('figure', 'MinStartLine', 'MaxEndLine'),
      ['Function', 'name'],
      ...styled('figure', 'MaxCyclomatic', '#reached', '#statements', 'Ratio'),
      ...(justified ? styled('figure', '#justified', 'Ratio') : []),
      ...(totals.lines
        ? ([...styled('figure', '#lines reached', '#lines', 'Line ratio'), ['Reached by', 'prose']] as Table['columns'])
        : []),
      ['Comment', 'prose'],
    ],
    rows: rowsOnDemand(selection.inNameOrder, justified || totals.lines ? wideRow : plainRow),
    totals: [
      total('functions', 'functions'),
      total('all statements', 'statements', totals.lines),
      total('stmts in reachable functions', 'statementsInReached', totals.linesInReached),
    ],
  };
}
