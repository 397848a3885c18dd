import { type Cell, rowsInPieces, type Table } from './table.ts';

export function csvTable(table: Table): string {
  return [...csvPieces(table)].join('');
}

export function* csvPieces(table: Table): Generator<string> {
  for (const rows of rowsInPieces(table)) yield rows.map(csvRow).join('');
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
