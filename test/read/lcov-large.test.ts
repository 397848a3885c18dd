// A file of 2 MiB or more is read in pieces. The same file gzipped is read whole, and must give the same.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { expectRefusal, json, lcov } from '../support/results.ts';
import { reachgate } from '../support/run.ts';
import { SLOW } from '../support/tools.ts';

const range = (length) => Array.from({ length }, (_, at) => at);
const section = (file, lines) =>
  lcov(
    `m${file}.c`,
    `FN:1,f${file} FN:50,g FNDA:${file % 2},f${file} FNDA:1,g ${range(lines)
      .map((at) => `DA:${at + 1},${(at + file) % 3 ? 1000000 : 0}`)
      .join(' ')}`,
  );
const LARGE = range(400)
  .map((file) => section(file, 300 + file))
  .join('');
const LINES = LARGE.split('\n').length - 1;

function report(content) {
  expect(Buffer.byteLength(content)).toBeGreaterThan(2 << 20);
  const [inPieces, whole] = [content, gzipSync(content, { level: 1 })].map((saved) =>
    json(tempFolder({ 'r.info': saved }), 'coverage', 'r.info'),
  );
  expect(inPieces).toEqual(whole);
  return inPieces;
}

describe.skipIf(!SLOW)('a large lcov file', () => {
  test.each([
    ['as lcov writes it', LARGE],
    ['with CRLF', LARGE.replaceAll('\n', '\r\n')],
    ["with a Mac's line ends", LARGE.replaceAll('\n', '\r')],
    ['with a byte-order mark', `\ufeff${LARGE}`],
    ['without a last line end', LARGE.trimEnd()],
  ])('is read to its end %s', (_, content) => {
    const { totals } = report(content);
    expect(totals.functions).toEqual({ reached: 600, total: 800 });
    expect(totals.statements.total).toBe(400 * 300 + (399 * 400) / 2);
  });

  test('may have sections longer than a piece, and a source in several of them', () => {
    const { totals } = report(section(0, 90_000) + section(1, 10) + section(0, 90_000).replace('FNDA:0', 'FNDA:1'));
    expect(totals.functions).toEqual({ reached: 4, total: 4 });
    expect(totals.statements).toEqual({ reached: 60_007, total: 90_010 });
  });

  test('is known for a code page by a name near its end', () => {
    const { functions, stderr } = report(Buffer.from(LARGE + lcov('z.c', 'FN:1,größe FNDA:1,größe'), 'latin1'));
    expect(functions.filter(({ file }) => file === 'z.c')).toMatchObject([{ name: 'größe', isReached: true }]);
    expect(stderr).toContain('Windows-1252');
  });

  test.each([
    ['SF:z.c\nDA:1\nend_of_record\n', 2, '"DA:1" is not an lcov record'],
    ['SF:z.c\nDA:1,1\n', 2, 'the file is cut short'],
    ['TN:\n', 1, 'the file is cut short'],
  ])('is refused at the right line if it ends in %j', (ending, line, cause) =>
    expectRefusal(
      reachgate(tempFolder({ 'r.info': LARGE + ending }), ['coverage', 'r.info']),
      `r.info:${LINES + line}: ${cause}`,
    ),
  );
});
