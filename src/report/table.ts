import { markdownTable } from 'markdown-table';
import { sum } from '../support/collections.ts';
import { alignColumns, Columns } from '../support/columns.ts';
import { cell, code, text } from './markdown-text.ts';
import { shortName, withoutMiddle } from './short-name.ts';

/** How a column's cells are shown: the user's names as code, figures to the right, and the rest as prose. */
export type ColumnStyle = 'name' | 'figure' | 'prose';
export type Cell = string | number;

export interface Table {
  columns: [title: string, style: ColumnStyle][];
  rows: Rows;
  totals?: Cell[][];
}

/** A list of rows, or `rowsOnDemand`. */
export interface Rows {
  length: number;
  slice(first?: number, end?: number): Cell[][];
}

/** For a long table, whose rows would otherwise all be in memory at once. */
export function rowsOnDemand<Item>(items: Item[], rowOf: (item: Item) => Cell[]): Rows {
  return {
    length: items.length,
    slice: (first?: number, end?: number): Cell[][] => items.slice(first, end).map(rowOf),
  };
}

export function styled(style: ColumnStyle, ...titles: string[]): Table['columns'] {
  return titles.map((title) => [title, style]);
}

export const PLACE_COLUMNS: Table['columns'] = [
  ['File', 'name'],
  ['Line', 'figure'],
  ['Function', 'name'],
];

const ROWS_PER_PIECE = 500;

/** The titles, the rows and the totals, in pieces that can each be written and forgotten before the next is made. */
export function* rowsInPieces({ columns, rows, totals = [] }: Table): Generator<Cell[][]> {
  yield [columns.map(([title]) => title)];
  for (let first = 0; first < rows.length; first += ROWS_PER_PIECE) yield rows.slice(first, first + ROWS_PER_PIECE);
  yield totals;
}

/** On a terminal, a shorter name or path would say too little: better that the row wraps. */
const NARROWEST: Record<string, number> = { Function: 32, File: 36 };
/** A longer name would not be aligned with the others. */
const WIDEST = 72;

/** Shortens function names, and then paths, as far as the terminal needs. */
function fitToTerminal({ columns }: Table, rows: string[][], terminalWidth: number): void {
  const widthOf = (at: number): number =>
    Math.min(
      WIDEST,
      rows.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0),
    );
  for (const [title, narrowest] of Object.entries(NARROWEST)) {
    const at = columns.findIndex(([each]) => each === title);
    if (at < 0) continue;
    const room = terminalWidth - sum(columns.keys(), (other) => (other === at ? 0 : widthOf(other) + 2));
    const width = Math.min(Math.max(room, narrowest), WIDEST);
    for (const row of rows) row[at] = (title === 'File' ? withoutMiddle : shortName)(row[at] ?? '', width);
  }
}

/** Without a terminal's width, every name stands whole. */
export function* textPieces(table: Table, terminalWidth?: number): Generator<string> {
  const isFigure = (at: number): boolean => table.columns[at]?.[1] === 'figure';
  if (terminalWidth !== undefined) {
    const rows = [...rowsInPieces(table)].flat().map((row) => row.map(String));
    fitToTerminal(table, rows, terminalWidth);
    yield alignColumns(rows, isFigure);
    return;
  }
  const columns = new Columns(isFigure);
  for (const rows of rowsInPieces(table)) columns.makeRoomFor(rows);
  for (const rows of rowsInPieces(table)) yield columns.align(rows);
}

export function markdownOf({ columns, rows, totals = [] }: Table): string {
  const spell = (value: Cell, at: number): string => {
    const style = columns[at]?.[1];
    return style === 'figure' ? `${value}` : (style === 'name' ? code : text)(`${value}`);
  };
  const bold = (value: Cell): string => (value === '' ? '' : `**${value}**`);
  return markdownGrid(columns, [...rows.slice().map((row) => row.map(spell)), ...totals.map((row) => row.map(bold))]);
}

/** A table of cells that are Markdown already. */
export function markdownGrid(columns: Table['columns'], rows: string[][]): string {
  const align = columns.map(([, style]) => (style === 'figure' ? 'r' : 'l'));
  const cells = [columns.map(([title]) => title), ...rows.map((row) => row.map(cell))];
  return `${markdownTable(cells, { align, alignDelimiters: false })}\n`;
}
