import { ByteCache } from '../decode/byte-cache.ts';
import { functionName } from '../decode/symbols.ts';
import type { LcovScanner } from './lcov-scanner.ts';

/** Our own export has semicolons in names, as genhtml 1 would cut them at a comma. */
const SPELLED = new ByteCache((name: string): string => functionName(name.replaceAll('; ', ', ')));

/** Reads the function name that ends a record, and makes as few strings as it can. */
export class LcovNames {
  private plainNames: string[] = [];
  private repeated: number = 0;

  /** Remembering a plain name pays only when another file repeats it. */
  constructor(
    private readonly scanner: LcovScanner,
    private readonly isFirstFile: boolean,
  ) {}

  startSection(): void {
    this.plainNames = [];
    this.repeated = 0;
  }

  read(): string {
    const { scanner } = this;
    const plain = this.isFirstFile ? scanner.plainName() : undefined;
    if (plain !== undefined) {
      this.plainNames.push(plain);
      return plain;
    }
    const start = scanner.at;
    scanner.at = scanner.lineEnd();
    const name = SPELLED.get(scanner.view, start, scanner.at);
    if (name === '') throw scanner.malformed();
    return name;
  }

  /** The counts of a section mostly come in the order in which it named the functions. */
  readAgain(): string {
    const expected = this.plainNames[this.repeated];
    if (expected === undefined || !this.scanner.takeRest(expected)) return this.read();
    this.repeated++;
    return expected;
  }
}
