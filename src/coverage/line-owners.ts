import { CODE, type LineTable, PAGE_BITS, pagesInOrder, RUN } from './line-table.ts';
import type { Stretch } from './owned-lines.ts';
import type { SourceFunction } from './source-function.ts';

/** Functions that start on one line. */
interface Span {
  start: number;
  end: number;
  owners: SourceFunction[];
}

/** Above any line, and still a small integer to V8. */
const NO_END = 2 ** 30 - 1;

/** Finds the innermost functions on each line. The functions, and the lines asked for, must be in rising order. */
export class LineOwners {
  /** The last answer also holds for the lines up to this one. */
  until: number = 0;
  private readonly spans: Span[];
  private readonly open: Span[] = [];
  private next: number = 0;

  constructor(functions: SourceFunction[]) {
    this.spans = spansOf(functions);
  }

  at(line: number): SourceFunction[] {
    const { spans, open } = this;
    while (this.next < spans.length && (spans[this.next] as Span).start <= line) open.push(spans[this.next++] as Span);
    while (open.length > 0 && (open[open.length - 1] as Span).end < line) open.pop();
    this.until = this.next < spans.length ? (spans[this.next] as Span).start - 1 : NO_END;
    if (open.length === 0) return [];
    const { end, owners } = open[open.length - 1] as Span;
    this.until = Math.min(this.until, end);
    if (owners.length === 1) return owners;
    const going = owners.filter(({ merged }) => merged.end === 0 || line <= merged.end);
    for (const { merged } of going) this.until = Math.min(this.until, merged.end || NO_END);
    return going;
  }
}

function spansOf(functions: SourceFunction[]): Span[] {
  const spans: Span[] = [];
  let last: Span | undefined;
  for (const fn of functions) {
    if (fn.start === 0 || !fn.isFunction || fn.madeUp) continue;
    if (last?.start === fn.start) last.owners.push(fn);
    else {
      last = { start: fn.start, end: 0, owners: [fn] };
      spans.push(last);
    }
  }
  for (let at = 0; at < spans.length; at++) {
    const span = spans[at] as Span;
    // Without an end line, a function runs to the line before the next.
    const beforeNext = at + 1 < spans.length ? (spans[at + 1] as Span).start - 1 : NO_END;
    for (const { merged } of span.owners) span.end = Math.max(span.end, merged.end || beforeNext);
  }
  return spans;
}

/** Gives each function its lines, and returns those that belong to none. */
export function assignLines(functions: SourceFunction[], table: LineTable): Stretch[] {
  const strays: Stretch[] = [];
  if (table.size === 0) return strays;
  const finder = new LineOwners(functions);
  const cursor = new CodeLines(table);
  while (cursor.line < NO_END) {
    const owners = finder.at(cursor.line);
    const stretch = cursor.takeUntil(finder.until);
    if (owners.length === 0) strays.push(stretch);
    for (const fn of owners) fn.addLines(stretch, owners.length > 1);
  }
  return strays;
}

/** Walks the lines with code of one file. */
class CodeLines {
  /** The next one, or `NO_END`. */
  line: number = 0;
  private readonly pages: [number, Int32Array][];
  private pageAt: number = 0;

  constructor(table: LineTable) {
    this.pages = pagesInOrder(table);
    this.takeUntil(-1);
  }

  takeUntil(until: number): Stretch {
    const stretch = { first: this.line, last: 0, total: 0, ran: 0 };
    for (; this.pageAt < this.pages.length; this.pageAt++) {
      const entry = this.pages[this.pageAt] as [number, Int32Array];
      const [base, page] = [entry[0] << PAGE_BITS, entry[1]];
      for (let offset = Math.max(this.line - base, 0); offset < page.length; offset++) {
        const cell = page[offset] as number;
        if (!(cell & CODE)) continue;
        if (base + offset > until) {
          this.line = base + offset;
          return stretch;
        }
        stretch.last = base + offset;
        stretch.total++;
        if (cell & RUN) stretch.ran++;
      }
    }
    this.line = NO_END;
    return stretch;
  }
}
