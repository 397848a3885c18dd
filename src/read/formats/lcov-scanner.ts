import { fileError, type InputError, quoted } from '../../support/errors.ts';
import { LIMITS } from '../../support/limits.ts';
import { checkLineLength } from '../decode/text.ts';
import { nextLineFeed, scannable } from '../table/words.ts';

const LINE_FEED = 10;
const COMMA = 44;
const ZERO = 48;
const COLON = 58;
const UNDERSCORE = 95;
const NAME_BYTES = Uint8Array.from({ length: 256 }, (_, byte) => Number(/\w/.test(String.fromCharCode(byte))));

/** A tag's first four bytes as one number, so that a record is told by a single comparison. */
export function tagOf(name: string): number {
  return Buffer.from(name.padEnd(4, '\0')).readInt32BE();
}

/** Walks an lcov file's bytes record by record and field by field. */
export class LcovScanner {
  readonly bytes: Buffer;
  readonly view: DataView;
  at: number = 0;
  private start: number = 0;

  /** `line` starts as the number of lines that come before the content in its file. */
  constructor(
    content: Buffer,
    private readonly file: string,
    public line: number,
  ) {
    const text = scannable(content);
    this.bytes = text.bytes;
    this.view = text.view;
  }

  /** Starts a line and moves past its tag. Returns 0 for a line that has no short tag of capitals and a colon. */
  tag(): number {
    const { bytes } = this;
    this.start = this.at;
    this.line++;
    let tag = 0;
    for (let at = this.at, shift = 24; ; at++, shift -= 8) {
      const byte = bytes[at] as number;
      if (byte === COLON) this.at = at + 1;
      if (byte === COLON) return tag;
      if (shift < 0 || byte < 65 || byte > 90) return 0;
      tag |= byte << shift;
    }
  }

  /** The offset of the current line's line feed. */
  lineEnd(): number {
    const at = this.bytes[this.at] === LINE_FEED ? this.at : nextLineFeed(this.view, this.at);
    if (at - this.start > LIMITS.lineBytes) checkLineLength(at - this.start, this.file, this.line);
    return at;
  }

  nextLine(): void {
    this.at = this.lineEnd() + 1;
  }

  /** The rest of the line, as text. */
  rest(): string {
    return this.bytes.toString('utf8', this.at, this.lineEnd()).trim();
  }

  /** Reads a field of digits and the comma after it, or returns -1 and stays. */
  digits(): number {
    const { bytes } = this;
    let at = this.at;
    let value = 0;
    for (let digit = (bytes[at] as number) - ZERO; digit >= 0 && digit <= 9; digit = (bytes[++at] as number) - ZERO) {
      value = value * 10 + digit;
    }
    if (at === this.at || bytes[at] !== COMMA) return -1;
    this.at = at + 1;
    return value;
  }

  /** Reads a line number and its comma. A negative one is unknown, which is 0. */
  lineNumber(): number {
    const value = this.digits();
    return value >= 0 && value <= LIMITS.lineNumber ? value : this.checkedLine(value < 0 ? this.field() : `${value}`);
  }

  checkedLine(text: string): number {
    if (!/^-?\d+$/.test(text) && !(Number(text) > LIMITS.lineNumber)) throw this.malformed();
    if (Number(text) > LIMITS.lineNumber)
      throw this.error(`the line number is above the limit of ${LIMITS.lineNumber}`);
    return Math.max(0, Number(text));
  }

  /** Reads a count of plain digits: 1 if it is above zero, else 0. For any other, returns -1 and stays. */
  plainCount(): number {
    const { bytes } = this;
    let at = this.at;
    let bits = 0;
    let byte = bytes[at] as number;
    for (; byte >= ZERO && byte <= ZERO + 9; byte = bytes[++at] as number) bits |= byte - ZERO;
    if (at === this.at || (byte !== LINE_FEED && byte !== COMMA && byte !== 13)) return -1;
    this.at = byte === COMMA ? at + 1 : at;
    return bits === 0 ? 0 : 1;
  }

  /** Reads the rest of the line if it is a C name that starts with a letter, and so is not mangled. */
  plainName(): string | undefined {
    const { bytes, at: start } = this;
    let at = start;
    while (NAME_BYTES[bytes[at] as number]) at++;
    if (at === start || bytes[at] !== LINE_FEED || bytes[start] === UNDERSCORE || at - start > LIMITS.lineBytes)
      return undefined;
    this.at = at;
    return bytes.toString('latin1', start, at);
  }

  /** Reads the rest of the line if it is exactly this ASCII text. */
  takeRest(text: string): boolean {
    const { bytes, at } = this;
    for (let step = 0; step < text.length; step++) if (bytes[at + step] !== text.charCodeAt(step)) return false;
    if (bytes[at + text.length] !== LINE_FEED) return false;
    this.at += text.length;
    return true;
  }

  /** Reads up to the next comma or the line's end. */
  field(): string {
    const start = this.at;
    const end = this.lineEnd();
    while (this.at < end && this.bytes[this.at] !== COMMA) this.at++;
    const text = this.bytes.toString('utf8', start, this.at).trim();
    if (this.at < end) this.at++;
    if (text === '') throw this.malformed();
    return text;
  }

  /** Moves to the start of the line's last field. */
  toLastField(): void {
    const { bytes } = this;
    let last = this.at;
    for (let at = last, byte = bytes[at]; byte !== LINE_FEED; byte = bytes[++at]) if (byte === COMMA) last = at + 1;
    if (last === this.at) throw this.malformed();
    this.at = last;
  }

  wholeLine(): string {
    return this.bytes.toString('utf8', this.start, this.lineEnd()).trim();
  }

  malformed(): InputError {
    return this.error(`${quoted(this.wholeLine())} is not an lcov record`);
  }

  error(cause: string): InputError {
    return fileError(this.file, this.line, cause, 'The file is cut or damaged; produce it again');
  }
}
