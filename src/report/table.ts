import { markdownTable } from 'markdown-table';
import { printable } from '../support/words.ts';
import { cell, code, text } from './markdown-text.ts';

/** How a column's cells are shown: the user's names as code, figures to the right, and the rest as prose. */
export type ColumnStyle = 'name' | 'figure' | 'prose';
export type Cell = string | number;

export interface Table {
  columns: [title: string, style: ColumnStyle][];
  rows: Cell[][];
  totals?: Cell[][];
}

export function styled(style: ColumnStyle, ...titles: string[]): Table['columns'] {
  return titles.map((title) => [title, style]);
}

export const PLACE_COLUMNS: Table['columns'] = [
  ['File', 'name'],
  ['Line', 'figure'],
  ['Function', 'name'],
];

function allRows({ columns, rows, totals = [] }: Table): Cell[][] {
  return [columns.map(([title]) => title), ...rows, ...totals];
}

/** One long C++ name should not push every row off the screen. */
const WIDEST_COLUMN = 72;

export function textTable(table: Table): string {
  const rows = allRows(table).map((row) => row.map((value) => printable(`${value}`)));
  const widths = table.columns.map((_, at) =>
    rows.reduce(
      (widest, { [at]: value = '' }) => (value.length > WIDEST_COLUMN ? widest : Math.max(widest, value.length)),
      0,
    ),
  );
  const pad = (value: string, at: number): string =>
    table.columns[at]?.[1] === 'figure' ? value.padStart(widths[at] ?? 0) : value.padEnd(widths[at] ?? 0);
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

export function csvTable(table: Table): string {
  return allRows(table)
    .map((row) => `${row.map(csvField).join(',')}\n`)
    .join('');
}

function csvField(value: Cell): string {
  if (typeof value === 'number') return `${value}`;
  // A spreadsheet would run such a cell as a formula.
  const inert = /^\s*[=+\-@]./s.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function markdownOf({ columns, rows, totals = [] }: Table): string {
  const spell = (value: Cell, at: number): string => {
    const style = columns[at]?.[1];
    return style === 'figure' ? `${value}` : (style === 'name' ? code : text)(`${value}`);
  };
  const bold = (value: Cell): string => (value === '' ? '' : `**${value}**`);
  return markdownGrid(columns, [...rows.map((row) => row.map(spell)), ...totals.map((row) => row.map(bold))]);
}

/** A table of cells that are Markdown already. */
export function markdownGrid(columns: Table['columns'], rows: string[][]): string {
  const align = columns.map(([, style]) => (style === 'figure' ? 'r' : 'l'));
  const cells = [columns.map(([title]) => title), ...rows.map((row) => row.map(cell))];
  return `${markdownTable(cells, { align, alignDelimiters: false })}\n`;
}
