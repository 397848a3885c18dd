import { CODE, cellAt, type LineTable, PAGE_BITS, PAGE_MASK, RUN } from './line-table.ts';
import type { Points } from './points.ts';

/** All the lines with code from `first` to `last`. */
export interface Stretch {
  first: number;
  last: number;
  total: number;
  /** How many ran. A line can run for a neighbour or a macro on it, without the function being entered. */
  ran: number;
}

/** A function's lines with code. Most reports need only their counts, so the lines are listed when someone asks. */
export class OwnedLines implements Points {
  total: number;
  private ran: number;
  private readonly stretches: Stretch[];
  private listed: number[] | undefined = undefined;
  private knownFlags: number[] | undefined = undefined;

  constructor(
    private readonly table: LineTable,
    private readonly isEntered: boolean,
    first: Stretch,
  ) {
    this.stretches = [first];
    this.total = first.total;
    this.ran = first.ran;
  }

  /** There are further stretches where a lambda's lines lie between the function's own. */
  add(stretch: Stretch): void {
    this.stretches.push(stretch);
    this.total += stretch.total;
    this.ran += stretch.ran;
  }

  get reached(): number {
    return this.isEntered ? this.ran : 0;
  }

  get lines(): number[] {
    if (this.listed) return this.listed;
    this.listed = [];
    for (const { first, last } of this.stretches) {
      for (let line = first; line <= last; line++) {
        if (!this.table.has(line >>> PAGE_BITS)) line |= PAGE_MASK;
        else if (cellAt(this.table, line) & CODE) this.listed.push(line);
      }
    }
    return this.listed;
  }

  get flags(): number[] {
    this.knownFlags ??= this.lines.map((line) => Number(this.isEntered && (cellAt(this.table, line) & RUN) !== 0));
    return this.knownFlags;
  }
}
