import {
  addCell,
  type LineTable,
  lineCell,
  PAGE_BITS,
  PAGE_MASK,
  pageOf,
  withBranch,
} from '../../coverage/line-table.ts';
import { LIMITS } from '../../support/limits.ts';
import type { LcovScanner } from './lcov-scanner.ts';

/** `DA:` and `BRDA` as little-endian words. */
const DA = 0x3a4144;
const BRDA = 0x41445242;

const NO_PAGE = new Int32Array(0);

/** Records one section's DA and BRDA records, which are nearly all of an lcov file. */
export class LcovLines {
  sawLine: boolean = false;
  private page: Int32Array = NO_PAGE;
  private pageNumber: number = -1;
  private branchLine: number = 0;
  private branches: number = 0;

  constructor(private readonly table: LineTable) {}

  addLine(line: number, wasRun: boolean): void {
    this.sawLine = true;
    if (line === 0) return;
    if (line >>> PAGE_BITS !== this.pageNumber) {
      this.pageNumber = line >>> PAGE_BITS;
      this.page = pageOf(this.table, line);
    }
    this.page[line & PAGE_MASK] = (this.page[line & PAGE_MASK] as number) | lineCell(wasRun);
  }

  /** A line's branches follow each other, and are stored together. */
  addBranch(line: number, taken: boolean): void {
    if (line !== this.branchLine) this.storeBranches();
    this.branchLine = line;
    this.branches = withBranch(this.branches, taken);
  }

  storeBranches(): void {
    if (this.branchLine > 0 && this.branches !== 0) addCell(this.table, this.branchLine, this.branches);
    this.branches = 0;
  }

  /** The fast path: takes records for as long as they are only digits and commas, and leaves any other to the scanner. */
  takePlainRecords(scanner: LcovScanner): void {
    const { bytes, view } = scanner;
    const limit = LIMITS.lineNumber;
    let start = scanner.at;
    let records = 0;
    for (; start < bytes.length; records++) {
      const tag = view.getInt32(start, true);
      const isLine = (tag & 0xffffff) === DA;
      if (!isLine && (tag !== BRDA || bytes[start + 4] !== 58)) break;
      let at = start + (isLine ? 3 : 5);
      let byte = bytes[at] as number;
      let line = 0;
      for (; byte >= 48 && byte <= 57 && line <= limit; byte = bytes[++at] as number) line = line * 10 + byte - 48;
      if (byte !== 44 || line === 0 || line > limit) break;
      // The count is the last field; it is above zero if any of its digits is.
      let commas = 0;
      let digits = 0;
      for (; byte >= 44 && byte <= 57; byte = bytes[++at] as number) {
        if (byte >= 48) digits |= byte;
        else if (byte === 44) commas++;
        else break;
        if (byte === 44) digits = 0;
      }
      const isNeverReached = byte === 45 && digits === 0 && !isLine;
      if (isNeverReached) byte = bytes[++at] as number;
      if (byte !== 10 || commas !== (isLine ? 1 : 3) || (digits === 0 && !isNeverReached) || at - start > 100) break;
      if (isLine) this.addLine(line, digits > 48);
      else this.addBranch(line, digits > 48);
      start = at + 1;
    }
    scanner.at = start;
    scanner.line += records;
  }
}
