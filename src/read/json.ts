import { fileError, type InputError, messageOf } from '../support/errors.ts';
import { LIMITS } from '../support/limits.ts';
import { asString, lineAt } from './text.ts';

/** A JSON value that knows its place, so that a wrong shape gets an error that names it. */
export class Json {
  constructor(
    readonly value: unknown,
    private readonly file: string,
    private readonly parent?: Json,
    private readonly key?: string | number,
  ) {}

  /** The value at a key, unchecked. */
  raw(key: string | number): unknown {
    return typeof this.value === 'object' && this.value !== null
      ? (this.value as Record<string, unknown>)[key]
      : undefined;
  }

  has(key: string | number): boolean {
    return (this.raw(key) ?? undefined) !== undefined;
  }

  at(key: string | number): Json {
    return new Json(this.raw(key), this.file, this, key);
  }

  items(): Json[] {
    if (!Array.isArray(this.value)) throw this.wrong('a list');
    return this.value.map((item, index) => new Json(item, this.file, this, index));
  }

  list(key: string | number): Json[] {
    return this.at(key).items();
  }

  optionalList(key: string | number): Json[] {
    return this.has(key) ? this.list(key) : [];
  }

  text(key: string | number, fallback?: string): string {
    const value = this.raw(key) ?? fallback;
    if (typeof value !== 'string') throw this.at(key).wrong('a string');
    return value;
  }

  oneOf<Word extends string>(key: string | number, words: readonly Word[]): Word {
    const word = words.find((candidate) => candidate === this.raw(key));
    if (word === undefined) throw this.at(key).wrong(`one of ${words.map((each) => `"${each}"`).join(', ')}`);
    return word;
  }

  number(key: string | number): number {
    const value = this.raw(key);
    if (typeof value !== 'number') throw this.at(key).wrong('a number');
    return value;
  }

  whole(key: string | number, most: number): number {
    const value = this.raw(key);
    if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= most) return value;
    throw this.at(key).wrong(`a whole number from 0 to the limit of ${most}`);
  }

  /** A line number, or 0 where it is absent or negative. */
  line(key: string | number): number {
    const value = this.raw(key) ?? 0;
    return typeof value === 'number' && value <= 0 ? 0 : this.whole(key, LIMITS.lineNumber);
  }

  wrong(expected: string): InputError {
    const found = this.value === undefined ? 'missing' : `${JSON.stringify(this.value).slice(0, 40)}`;
    return this.error(`${this.place() || 'the document'} should be ${expected}, but is ${found}`);
  }

  error(cause: string, remedy: string = 'Produce the file again'): InputError {
    return fileError(this.file, undefined, cause, remedy);
  }

  private place(): string {
    if (!this.parent) return '';
    const before = this.parent.place();
    return typeof this.key === 'number' ? `${before}[${this.key}]` : `${before}${before && '.'}${this.key}`;
  }
}

/** One document, or several in a row, as `gcov --stdout` writes them. */
export function parseJsonDocuments(bytes: Buffer, file: string): Json[] {
  let start = 0;
  return documentEnds(bytes, file).map((end) => {
    const text = asString(bytes.subarray(start, end), file);
    try {
      return new Json(JSON.parse(text), file);
    } catch (error) {
      const [, cause = '', position] =
        /^(.*?)(?: in JSON at position (\d+).*|, (?:\.\.\.)?".*)?$/s.exec(messageOf(error)) ?? [];
      const line = position ? lineAt(bytes, start + Buffer.byteLength(text.slice(0, Number(position)))) : undefined;
      throw fileError(file, line, `is not valid JSON (${cause})`, 'Correct it, or produce the file again');
    } finally {
      start = end;
    }
  });
}

/** Follows the brackets, which also finds a file that is cut or nested too deeply before anything is built from it. */
function documentEnds(bytes: Buffer, file: string): number[] {
  const ends: number[] = [];
  const size = bytes.length;
  let depth = 0;
  for (let at = 0; at < size; at++) {
    const byte = bytes[at] as number;
    if (byte === 34) {
      for (at++; at < size && bytes[at] !== 34; at++) if (bytes[at] === 92) at++;
    } else if ((byte | 32) === 123) {
      if (++depth > LIMITS.nesting) {
        throw fileError(
          file,
          lineAt(bytes, at),
          `nests deeper than the limit of ${LIMITS.nesting}`,
          'Check that it is the right file',
        );
      }
    } else if ((byte | 32) === 125 && --depth === 0) ends.push(at + 1);
  }
  if (depth > 0 || ends.length === 0) {
    throw fileError(file, lineAt(bytes, size), 'is cut short: its JSON never closes', 'Produce the file again');
  }
  // Anything but white space after the last document is the parser's to refuse.
  ends[ends.length - 1] = size;
  return ends;
}
