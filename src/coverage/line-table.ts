/**
 * What test runs saw of a file's lines: one packed cell a line, in pages, so that a huge line number costs one page.
 * A cell holds, from the lowest bit: has code, was run, the number of branches (5 bits), and one bit per taken branch.
 */
export type LineTable = Map<number, Int32Array>;

export const PAGE_BITS = 8;
export const PAGE_MASK = 0xff;
export const CODE = 1;
export const RUN = 2;
const COUNT_SHIFT = 2;
const COUNT_MASK = 31;
const TAKEN_SHIFT = 7;
const TRACKED_BRANCHES = 24;

export function pageOf(table: LineTable, line: number): Int32Array {
  let page = table.get(line >>> PAGE_BITS);
  if (page === undefined) {
    page = new Int32Array(PAGE_MASK + 1);
    table.set(line >>> PAGE_BITS, page);
  }
  return page;
}

export function addCell(table: LineTable, line: number, cell: number): void {
  const page = pageOf(table, line);
  page[line & PAGE_MASK] = mergeCells(page[line & PAGE_MASK] as number, cell);
}

export function cellAt(table: LineTable, line: number): number {
  return table.get(line >>> PAGE_BITS)?.[line & PAGE_MASK] ?? 0;
}

export function lineCell(wasRun: boolean): number {
  return wasRun ? CODE | RUN : CODE;
}

/** The cell with one more branch. Branches past the last tracked one share its bit, which needs them all taken. */
export function withBranch(cell: number, taken: boolean): number {
  const count = branchCount(cell);
  if (count === TRACKED_BRANCHES) return taken ? cell : cell & ~(1 << (TAKEN_SHIFT + count - 1));
  return (cell + (1 << COUNT_SHIFT)) | (taken ? 1 << (TAKEN_SHIFT + count) : 0);
}

export function hasUntakenBranch(cell: number): boolean {
  return cell >>> TAKEN_SHIFT !== (1 << branchCount(cell)) - 1;
}

/** One bit for each taken branch. */
export function takenBranches(cell: number): number {
  return cell >>> TAKEN_SHIFT;
}

export function branchCount(cell: number): number {
  return (cell >>> COUNT_SHIFT) & COUNT_MASK;
}

/** Compilers split a line into branches differently, so branches only add up between cells with as many. */
function mergeCells(a: number, b: number): number {
  const surplus = branchCount(a) - branchCount(b);
  if (surplus === 0) return a | b;
  return (surplus > 0 ? a : b) | ((a | b) & (CODE | RUN));
}

export function pagesInOrder(table: LineTable): [number: number, page: Int32Array][] {
  return [...table].sort((a, b) => a[0] - b[0]);
}

/** Visits the lines that have anything recorded, in order. */
export function forEachCell(table: LineTable, visit: (line: number, cell: number) => void): void {
  for (const [number, page] of pagesInOrder(table)) {
    for (let offset = 0; offset <= PAGE_MASK; offset++) {
      if (page[offset] !== 0) visit((number << PAGE_BITS) + offset, page[offset] as number);
    }
  }
}
