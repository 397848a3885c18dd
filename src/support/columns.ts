import { printable } from './words.ts';

type Rows = readonly (readonly (string | number)[])[];
type IsRightAligned = (column: number) => boolean;

/** One long C++ name should not push every row off the screen. */
const WIDEST_COLUMN = 72;
const PADDINGS = Array.from({ length: WIDEST_COLUMN + 1 }, (_, length) => ' '.repeat(length));

/** Rows as lines of text in aligned columns, without control characters. */
export function alignColumns(rows: Rows, isRightAligned: IsRightAligned = () => false): string {
  const columns = new Columns(isRightAligned);
  columns.makeRoomFor(rows);
  return columns.align(rows);
}

/** The same for a table that comes in pieces. Make room for them all before aligning the first. */
export class Columns {
  private readonly widths: number[] = [];

  constructor(private readonly isRightAligned: IsRightAligned) {}

  makeRoomFor(rows: Rows): void {
    const { widths } = this;
    for (const row of rows) {
      for (let column = 0; column < row.length; column++) {
        const { length } = `${row[column]}`;
        widths[column] = Math.max(widths[column] ?? 0, length <= WIDEST_COLUMN ? length : 0);
      }
    }
  }

  align(rows: Rows): string {
    return rows.map((row) => this.lineOf(row)).join('');
  }

  private lineOf(row: Rows[number]): string {
    let line = '';
    for (let column = 0; column < row.length; column++) {
      const value = `${row[column]}`;
      const padding = PADDINGS[Math.max(0, (this.widths[column] ?? 0) - value.length)];
      line += this.isRightAligned(column) ? `${padding}${value}  ` : `${value}${padding}  `;
    }
    return `${printable(line).trimEnd()}\n`;
  }
}
