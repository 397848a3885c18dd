import { mergeResults } from '../coverage/merge.ts';
import { SNAPSHOT_FORMAT } from '../snapshot/format.ts';
import { snapshotResults } from '../snapshot/read.ts';
import { fileError } from '../support/errors.ts';
import { shownPath } from '../support/paths.ts';
import { isCbmcJson, readCbmcJson, readCbmcXml } from './analysers/cbmc.ts';
import { readCbmcViewer } from './analysers/cbmc-viewer.ts';
import { GOBLINT_MESSAGE, isGoblintJson, readGoblintJson, readGoblintText } from './analysers/goblint-messages.ts';
import { readGoblintXml } from './analysers/goblint-xml.ts';
import { MOPSA_HEADLINE, readMopsa } from './analysers/mopsa.ts';
import { withoutColours } from './analysers/terminal.ts';
import type { Json } from './decode/json.ts';
import { parseJsonDocuments } from './decode/json-documents.ts';
import { borrowUtf8From, withOpenFile } from './decode/text.ts';
import { readCobertura } from './formats/cobertura.ts';
import { readFramaCReport } from './formats/frama-c-report.ts';
import { readGcov, readGcovr } from './formats/gcov.ts';
import { readLargeLcov, readLcov } from './formats/lcov.ts';
import { readLlvm } from './formats/llvm.ts';
import type { Entry, ReadContext, Reader, Source } from './reader.ts';
import { readAnalysis } from './trustinsoft/analysis.ts';

const KNOWN =
  'Give lcov, gcov JSON, llvm-cov JSON, gcovr JSON, Cobertura, a report of Frama-C, Goblint, Mopsa or CBMC, a snapshot, or the base name of TrustInSoft CSV files';

const LONGEST_PREAMBLE = 1 << 24;

/** The reader for a file that begins so, if it is a result file at all. */
export function readerFor(start: string): Reader<Buffer> | undefined {
  if (/^\s*\{\s*(?:["}]|$)/.test(start)) return readJson;
  if (/^\s*\[\s*\{\s*"/.test(start)) return readJson;
  if (/^\s*(?:<\?xml[^>]*>\s*)?<cprover[\s>]/.test(start)) return readCbmcXml;
  if (/^\s*(?:<\?xml[^>]*>\s*)?<run>/.test(start)) return readGoblintXml;
  if (/^\s*</.test(start)) return readCobertura;
  if (/^directory\tfile\t/i.test(start)) return readFramaCReport;
  return /^(?:TN|SF):/m.test(start) ? readLcov : readerOfLog(start);
}

/** What an analyser prints may follow any amount of other output. */
function readerOfLog(text: string): Reader<Buffer> | undefined {
  const plain = withoutColours(text);
  if (GOBLINT_MESSAGE.test(plain)) return readGoblintText;
  return MOPSA_HEADLINE.test(plain) ? readMopsa : undefined;
}

/** Reads one entry of an index into the context's results, choosing the reader by content. */
export function readEntry(entry: Entry, context: ReadContext): void {
  if (entry.form === 'analysis') {
    readAnalysis(entry, context);
    return;
  }
  const file = shownPath(entry.path);
  const content = withOpenFile(file, (descriptor) =>
    readLargeLcov({ content: descriptor, file, entry }, context)
      ? undefined
      : borrowUtf8From(descriptor, file, context.warn),
  );
  if (content === undefined) return;
  const start = content.toString('utf8', 0, 8192);
  if (start.trim() === '') throw fileError(file, undefined, 'is empty', 'Check that the step which writes it finished');
  const read = readerFor(start) ?? readerOfLog(content.toString('utf8', 0, LONGEST_PREAMBLE));
  if (!read) throw fileError(file, 1, 'is in no format that Reachgate reads', KNOWN);
  read({ content, file, entry }, context);
}

function readJson(source: Source<Buffer>, context: ReadContext): void {
  const content = parseJsonDocuments(source.content, source.file);
  jsonReaderFor(content[0] as Json)({ ...source, content }, context);
}

type Recogniser = (document: Json) => boolean;

const JSON_FORMATS: [Recogniser, Reader<Json[]>][] = [
  [(document) => document.raw('format') === SNAPSHOT_FORMAT, readSnapshots],
  [(document) => document.has('gcovr/format_version'), readGcovr],
  [(document) => document.raw('type') === 'llvm.coverage.json.export', readLlvm],
  [(document) => document.has('format_version') && document.has('files'), readGcov],
  [(document) => document.has('viewer-coverage'), readCbmcViewer],
  [isCbmcJson, readCbmcJson],
  [isGoblintJson, readGoblintJson],
];

/** Files that a tool writes beside the one that we read, each known by a key of its own or of its first item. */
const NEAR_MISSES: [key: string, cause: string, remedy: string][] = [
  ['gcovr/summary_format_version', "is gcovr's summary, which has no functions", 'Write it with --json'],
  [
    'viewer-reachable',
    "is cbmc-viewer's list of reachable functions, which leaves some out",
    'Give viewer-coverage.json',
  ],
  ['funName', "is Goblint's list of functions, which does not say what is reached", 'Give its messages'],
  [
    'mopsa_version',
    "is Mopsa's list of checks, which does not say what is reached",
    'Give the output of -hook c.coverage',
  ],
];

function jsonReaderFor(document: Json): Reader<Json[]> {
  const reader = JSON_FORMATS.find(([recognises]) => recognises(document))?.[1];
  if (reader) return reader;
  const [, cause, remedy] = NEAR_MISSES.find(([key]) => document.has(key) || document.at(0).has(key)) ?? [];
  throw document.error(cause ?? 'is JSON, but in no format that Reachgate reads', remedy ?? KNOWN);
}

function readSnapshots({ content }: Source<Json[]>, { results }: ReadContext): void {
  for (const document of content) mergeResults(results, snapshotResults(document));
}
