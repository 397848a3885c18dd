// Reads a large lcov file a few sections at a time. Memory for all of it would cost more than reading it twice.
import { fstatSync, readSync } from 'node:fs';
import { orUnreadable } from '../decode/text.ts';
import { SLACK } from '../table/words.ts';

const LARGE_BYTES = 2 << 20;
const PIECE_BYTES = 1 << 18;
const SECTION_END = Buffer.from('\nend_of_record');
const LINE_FEED = 10;

let scratch: Buffer = Buffer.alloc(0);

/** The file in pieces that end with a section, but for the last. Each is only good until the next is asked for. */
export function* piecesOf(descriptor: number, path: string): Generator<Buffer> {
  let filled = 0;
  for (let position = 0; ; ) {
    if (filled + PIECE_BYTES + SLACK > scratch.length) {
      const larger = orUnreadable(path, () => Buffer.allocUnsafeSlow(2 * (filled + PIECE_BYTES)));
      scratch.copy(larger, 0, 0, filled);
      scratch = larger;
    }
    const got = orUnreadable(path, () => readSync(descriptor, scratch, filled, PIECE_BYTES, position));
    if (got === 0) break;
    // Only what is new is searched, so that one huge section takes linear time.
    const whole = endOfLastSection(scratch.subarray(filled, filled + got));
    const end = filled + whole;
    position += got;
    filled += got;
    if (whole === 0) continue;
    yield scratch.subarray(0, end);
    scratch.copyWithin(0, end, filled);
    filled -= end;
  }
  if (filled > 0) yield scratch.subarray(0, filled);
}

/** 0 if no section ends in the bytes. */
function endOfLastSection(bytes: Buffer): number {
  const lines = bytes.subarray(0, bytes.lastIndexOf(LINE_FEED) + 1);
  const at = lines.lastIndexOf(SECTION_END);
  return at < 0 ? 0 : lines.indexOf(LINE_FEED, at + 1) + 1;
}

/** False for a file that needs decoding first: a packed one, or one with a byte-order mark or a Mac's line ends. */
export function isLargePlainLcov(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  if (!stats.isFile() || stats.size < LARGE_BYTES) return false;
  const bytes = Buffer.alloc(4096);
  const start = bytes.toString('latin1', 0, readSync(descriptor, bytes, 0, bytes.length, 0));
  return /^(?:TN|SF):/.test(start) && start.includes('\n') && !start.includes('\0');
}
