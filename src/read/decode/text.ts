import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { fileError, systemCause, type Warn } from '../../support/errors.ts';
import { LIMITS, mebibytes } from '../../support/limits.ts';
import { lineAt } from '../../support/lines.ts';
import { SLACK } from '../table/words.ts';
import { unpack } from './gzip.ts';

/** A file's content as UTF-8 with LF or CRLF line ends, however it was saved or packed. */
export function readUtf8(path: string, warn: Warn): Buffer {
  const bytes = withOpenFile(path, (descriptor) => orUnreadable(path, () => readFileSync(descriptor)));
  return decode(bytes, path, warn);
}

/** As `readUtf8`, but only good until the next call: fresh memory for each of many files costs more than reading them. */
export function borrowUtf8(path: string, warn: Warn): Buffer {
  return withOpenFile(path, (descriptor) => borrowUtf8From(descriptor, path, warn));
}

export function borrowUtf8From(descriptor: number, path: string, warn: Warn): Buffer {
  const bytes = orUnreadable(path, () => readIntoScratch(descriptor));
  return decode(bytes, path, warn);
}

function decode(bytes: Buffer, path: string, warn: Warn): Buffer {
  return withLineFeeds(toUtf8(unpack(bytes, path), path, warn));
}

let scratch: Buffer = Buffer.alloc(0);

function readIntoScratch(descriptor: number): Buffer {
  const stats = fstatSync(descriptor);
  // A pipe has no size to go by.
  if (!stats.isFile()) return readFileSync(descriptor);
  if (scratch.length < stats.size + SLACK) scratch = Buffer.allocUnsafeSlow(Math.ceil(stats.size * 1.1) + SLACK);
  let filled = 0;
  for (let got = 1; got > 0 && filled < stats.size; filled += got)
    got = readSync(descriptor, scratch, filled, stats.size - filled, filled);
  return scratch.subarray(0, filled);
}

export function readText(path: string, warn: Warn): string {
  return asString(readUtf8(path, warn), path);
}

export function asString(bytes: Buffer, path: string): string {
  checkFitsString(bytes, path);
  return bytes.toString('utf8');
}

function checkFitsString(bytes: Buffer, path: string): void {
  if (bytes.length <= LIMITS.textBytes) return;
  const cause = `is larger than the ${mebibytes(LIMITS.textBytes)} that a file of this kind may have`;
  throw fileError(path, undefined, cause, 'Split it, or export it as lcov in UTF-8');
}

/** Refuses a file that cannot be opened or is too large. */
export function withOpenFile<Result>(path: string, use: (descriptor: number) => Result): Result {
  const descriptor = orUnreadable(path, () => openSync(path, 'r'));
  try {
    if (orUnreadable(path, () => fstatSync(descriptor)).size > LIMITS.fileBytes) {
      const cause = `is larger than the limit of ${mebibytes(LIMITS.fileBytes)}`;
      throw fileError(path, undefined, cause, 'Split it into several result files');
    }
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Blames the file for any failure, so `read` must only fetch bytes and not parse them. */
export function orUnreadable<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    const remedy = 'Check the path, and that the step which writes it ran';
    throw fileError(path, undefined, `cannot be read (${systemCause(error)})`, remedy);
  }
}

function toUtf8(bytes: Buffer, path: string, warn: Warn): Buffer {
  const utf16 = utf16Order(bytes);
  if (utf16) {
    checkFitsString(bytes, path);
    if (bytes.length % 2) throw fileError(path, undefined, 'is UTF-16 cut inside a character', 'Produce it again');
    return toUtf8(checkIsText(Buffer.from(new TextDecoder(utf16).decode(bytes)), path), path, warn);
  }
  checkIsText(bytes, path);
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return toUtf8(bytes.subarray(3), path, warn);
  if (isUtf8(bytes)) return bytes;
  checkFitsString(bytes, path);
  warn(`${path}: is not UTF-8, and was read as Windows-1252. Save it as UTF-8 if names or reasons look wrong.`);
  // Without `stream`, some Node versions decode this code page as Latin-1.
  return Buffer.from(new TextDecoder('windows-1252').decode(bytes, { stream: true }));
}

/** Our formats all begin with ASCII, so a zero in the first two bytes marks UTF-16 as well as a byte-order mark. */
function utf16Order(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const [first, second] = bytes;
  if (first === undefined || second === undefined) return undefined;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

function checkIsText(bytes: Buffer, path: string): Buffer {
  if (!bytes.subarray(0, 4096).includes(0)) return bytes;
  const cause = 'is not text in UTF-8, UTF-16 or a code page';
  throw fileError(path, undefined, cause, 'Export .gcda, .profraw and spreadsheet files to a text format first');
}

/** Turns the bare carriage returns that spreadsheets on a Mac write into line feeds. */
function withLineFeeds(bytes: Buffer): Buffer {
  if (bytes.subarray(0, -1).includes(10)) return bytes;
  for (let at = bytes.indexOf(13); at >= 0; at = bytes.indexOf(13, at + 1)) bytes[at] = 10;
  return bytes;
}

/** A rough reading of a file's first lines, enough to tell what it is. Undefined for a packed file. */
export function peek(path: string): string | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    // Reading from a pipe would use up its content.
    if (!fstatSync(descriptor).isFile()) return undefined;
    const bytes = Buffer.alloc(8192);
    const start = bytes.toString('latin1', 0, readSync(descriptor, bytes));
    return start.startsWith('\x1f\x8b') ? undefined : start.replaceAll('\0', '').replace(/^[\xbb-\xff]+/, '');
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function checkLineLength(length: number, path: string, line: number): void {
  if (length <= LIMITS.lineBytes) return;
  const cause = `this line is longer than the limit of ${mebibytes(LIMITS.lineBytes)}`;
  throw fileError(path, line, cause, 'Check that it is the right file');
}

export function checkLastLineEnd(bytes: Buffer, path: string): void {
  if (bytes[bytes.length - 1] === 10) return;
  const remedy = 'Produce it again or, if it is whole, add the line end';
  throw fileError(path, lineAt(bytes, bytes.length), 'looks cut short, as its last line has no end', remedy);
}
