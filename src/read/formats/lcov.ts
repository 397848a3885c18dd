import { isUtf8 } from 'node:buffer';
import { type FileResults, TRAITS } from '../../coverage/results.ts';
import { getOrAdd } from '../../support/collections.ts';
import { LIMITS } from '../../support/limits.ts';
import { orUnreadable } from '../decode/text.ts';
import type { ReadContext, Source } from '../reader.ts';
import { addLcovConditions, type LcovCondition, readLcovCondition } from './lcov-conditions.ts';
import { LcovLines } from './lcov-lines.ts';
import { LcovNames } from './lcov-names.ts';
import { isLargePlainLcov, piecesOf } from './lcov-pieces.ts';
import { LcovScanner, tagOf } from './lcov-scanner.ts';
import { type Entered, TestRun } from './test-run.ts';

const [SF, DA, BRDA, FN, FNDA, FNL, FNA, MCDC] = ['SF', 'DA', 'BRDA', 'FN', 'FNDA', 'FNL', 'FNA', 'MCDC'].map(tagOf);
const SOURCE_TAG = Buffer.from('SF:');
const OWN_START = 'TN:reachgate\n';

/** A place of lcov 2, and all that starts there: a template's instances, or the functions that one macro call writes. */
interface Leader {
  start: number;
  end: number;
  hits: [name: string, entered: Entered][];
}

let filesRead = 0;

export function readLcov(source: Source<Buffer>, context: ReadContext): void {
  readPieces({ ...source, content: [source.content] }, sourcePaths(source.content), context);
}

/** Reads a large file of plain UTF-8 without holding all of it. For any other file, reads nothing and returns false. */
export function readLargeLcov(source: Source<number>, context: ReadContext): boolean {
  const { content: descriptor, file } = source;
  if (!orUnreadable(file, () => isLargePlainLcov(descriptor))) return false;
  const paths: string[][] = [];
  for (const piece of piecesOf(descriptor, file)) {
    if (!isUtf8(piece)) return false;
    paths.push(sourcePaths(piece));
  }
  readPieces({ ...source, content: piecesOf(descriptor, file) }, paths.flat(), context);
  return true;
}

/** No section may lie in two pieces. */
function readPieces(source: Source<Iterable<Buffer>>, paths: string[], context: ReadContext): void {
  const run = new TestRun(source, context);
  const fileAt = run.placeFiles(paths);
  const isFirstFile = ++filesRead === 1;
  let scanner: LcovScanner | undefined;
  let awaitsSection = false;
  for (const piece of source.content) {
    if (!scanner && piece.toString('latin1', 0, OWN_START.length) === OWN_START) run.traits = TRAITS.exported;
    scanner = new LcovScanner(piece, source.file, scanner?.line ?? 0);
    const names = new LcovNames(scanner, isFirstFile);
    for (; scanner.at < scanner.bytes.length; scanner.nextLine()) {
      const tag = scanner.tag();
      if (tag !== 0) awaitsSection = tag !== SF;
      if (tag === SF) {
        const path = scanner.rest();
        if (path === '') throw scanner.malformed();
        readSection(scanner, run, fileAt(path), names);
      } else if ([DA, BRDA, FN, FNDA, FNL, FNA, MCDC].includes(tag)) {
        throw scanner.error('this record stands outside any SF section');
      } else if (tag === 0) endsSection(scanner);
    }
  }
  // Bazel writes an empty section for each file that a test does not link.
  run.finish(paths.length > 0);
  if (awaitsSection) throw scanner?.error('the file is cut short: its last test name has no section');
}

function sourcePaths(bytes: Buffer): string[] {
  const paths: string[] = [];
  for (let at = bytes.indexOf(SOURCE_TAG); at >= 0; at = bytes.indexOf(SOURCE_TAG, at + 3)) {
    if (at > 0 && bytes[at - 1] !== 10) continue;
    paths.push(bytes.toString('utf8', at + 3, Math.min(bytes.indexOf(10, at), at + LIMITS.lineBytes)).trim());
  }
  return paths;
}

/** Reads up to `end_of_record`. The totals in it (LF, FNH, …) are skipped, as producers get them wrong. */
function readSection(scanner: LcovScanner, run: TestRun, file: FileResults, names: LcovNames): void {
  const leaders = new Map<string, Leader>();
  const conditions: LcovCondition[] = [];
  const lines = new LcovLines(file.lines);
  names.startSection();
  for (;;) {
    scanner.nextLine();
    lines.takePlainRecords(scanner);
    if (scanner.at >= scanner.bytes.length)
      throw scanner.error('the file is cut short: its last section has no end_of_record');
    const tag = scanner.tag();
    if (tag === DA) lines.addLine(scanner.lineNumber(), wasRun(scanner, run));
    else if (tag === BRDA) readBranch(scanner, run, lines);
    else if (tag === FN) readPlace(scanner, run, file, names);
    else if (tag === FNDA) readHit(scanner, run, file, names);
    else if (tag === FNL) readLeader(scanner, leaders);
    else if (tag === FNA) readAlias(scanner, run, leaders, names);
    else if (tag === MCDC) conditions.push(readLcovCondition(scanner, run));
    else if (tag === SF) throw scanner.error('a new section starts before end_of_record');
    else if (tag === 0 && endsSection(scanner)) break;
  }
  lines.storeBranches();
  run.sawCode ||= lines.sawLine;
  for (const { start, end, hits } of leaders.values())
    for (const [name, hit] of hits) run.addFunction(file, name, start, end, hit);
  if (conditions.length > 0) addLcovConditions(run, file, conditions);
}

/** Refuses a line without a tag, unless it is blank, a comment or the section's end. */
function endsSection(scanner: LcovScanner): boolean {
  const text = scanner.wholeLine();
  if (text !== 'end_of_record' && text !== '' && !text.startsWith('#')) throw scanner.malformed();
  return text === 'end_of_record';
}

function wasRun(scanner: LcovScanner, run: TestRun): boolean {
  const count = scanner.plainCount();
  return count < 0 ? run.isPositive(scanner.field(), scanner.line) : count === 1;
}

function entered(scanner: LcovScanner, run: TestRun): Entered {
  const count = scanner.plainCount();
  return count < 0 ? run.entered(scanner.field(), scanner.line) : count === 1;
}

function readBranch(scanner: LcovScanner, run: TestRun, lines: LcovLines): void {
  const line = scanner.lineNumber();
  // Exception edges (`e`) and those marked unreachable (`U`) begin with a letter, and are no branch of the source.
  const isOrdinary = (scanner.bytes[scanner.at] as number) < 65 || /^f\d/.test(scanner.rest());
  scanner.toLastField();
  const neverReached = scanner.bytes[scanner.at] === 45 && (scanner.bytes[scanner.at + 1] as number) <= 13;
  const taken = !neverReached && wasRun(scanner, run);
  if (isOrdinary) lines.addBranch(line, taken);
}

function readPlace(scanner: LcovScanner, run: TestRun, file: FileResults, names: LcovNames): void {
  const start = scanner.lineNumber();
  const first = scanner.bytes[scanner.at] as number;
  const hasEnd = first <= 57 && /^-?\d+,/.test(scanner.bytes.toString('latin1', scanner.at, scanner.at + 32));
  const end = hasEnd ? scanner.lineNumber() : 0;
  run.addFunction(file, names.read(), start, end, false);
}

function readHit(scanner: LcovScanner, run: TestRun, file: FileResults, names: LcovNames): void {
  const hit = entered(scanner, run);
  run.addFunction(file, names.readAgain(), 0, 0, hit);
}

function readLeader(scanner: LcovScanner, leaders: Map<string, Leader>): void {
  const leader = leaderAt(leaders, scanner.field());
  leader.start = scanner.checkedLine(scanner.field());
  leader.end = scanner.rest() === '' ? 0 : scanner.checkedLine(scanner.field());
}

function readAlias(scanner: LcovScanner, run: TestRun, leaders: Map<string, Leader>, names: LcovNames): void {
  const { hits } = leaderAt(leaders, scanner.field());
  const hit = entered(scanner, run);
  hits.push([names.read(), hit]);
}

function leaderAt(leaders: Map<string, Leader>, index: string): Leader {
  return getOrAdd(leaders, index, (): Leader => ({ start: 0, end: 0, hits: [] }));
}
