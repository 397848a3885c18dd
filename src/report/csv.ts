import type { Cell, Table } from './table.ts';

const ROWS_PER_PIECE = 500;

export function csvTable(table: Table): string {
  return [...csvPieces(table)].join('');
}

/** The text in pieces, each of which can be written and forgotten before the next is made. */
export function* csvPieces({ columns, rows, totals = [] }: Table): Generator<string> {
  yield csvRows([columns.map(([title]) => title)]);
  for (let first = 0; first < rows.length; first += ROWS_PER_PIECE)
    yield csvRows(rows.slice(first, first + ROWS_PER_PIECE));
  yield csvRows(totals);
}

function csvRows(rows: Cell[][]): string {
  return rows.map(csvRow).join('');
}

function csvRow(row: Cell[]): string {
  let text = csvField(row[0] ?? '');
  for (let at = 1; at < row.length; at++) text += `,${csvField(row[at] as Cell)}`;
  return `${text}\n`;
}

const NEEDS_CARE = /^[\s=+\-@]|[",\r\n]/;

function csvField(value: Cell): string {
  if (typeof value === 'number') return `${value}`;
  if (!NEEDS_CARE.test(value)) return value;
  // A spreadsheet would run such a cell as a formula.
  const inert = /^\s*[=+\-@]./s.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
