// What the report carries for its page. Each part is a JSON block of its own, parsed when first shown.
import type { BitSet } from '../../coverage/bit-set.ts';
import type { Count } from '../../coverage/points.ts';
import type { RunSort } from '../../coverage/results.ts';
import type { Phrase, Place } from '../../gate/phrase.ts';

export type Tally = [reached: number, total: number, justified: number];

/** `tallies` follow `Overview.units`. A tuple, since there may be many thousands. */
export type FunctionEntry = [
  name: string,
  line: number,
  state: 'reached' | 'unreached' | 'justified' | 'outside',
  tallies: Tally[],
];

export interface FileEntry {
  path: string;
  tallies: Tally[];
  functions: FunctionEntry[];
}

export interface Overview {
  units: ('statement' | 'line')[];
  totals: { title: string; tally: Tally; before: Count | undefined }[];
  files: FileEntry[];
  runs: { name: string; sort: RunSort; stop: Phrase | undefined }[];
  hasSources: boolean;
  decisionCount: number;
  verdict: { level: 'failed' | 'warned' | 'passed'; headline: string; count: number } | undefined;
}

export const LINE_CODES = { none: ' ', reached: 'r', partly: 'p', dead: 'd', justified: 'j' } as const;
export type LineState = keyof typeof LINE_CODES;

export interface FileDetail {
  source: string | undefined;
  /** For each sort of result that saw the file, one of `LINE_CODES` for each line of the source. */
  layers: { sort: RunSort; states: string }[];
  /** In the order of `FileEntry.functions`. */
  functions: FunctionDetail[];
}

export interface FunctionDetail {
  end: number;
  reach: string;
  /** Indices into `Overview.runs`. */
  runs: BitSet;
  reason: string | undefined;
  /** Such as `3-5, 9`. */
  deadLines: string | undefined;
  callers: [name: string, file: string, line: number, reached: boolean][] | undefined;
}

export interface DecisionEntry extends Place {
  function: string;
  hasVectors: boolean;
  vectors: string[];
  conditions: { independent: boolean; status: string; missing: string | undefined; note: string | undefined }[];
}

export interface FindingEntry extends Place {
  fails: boolean;
  subject: string;
  predicate: string;
  facts: Phrase;
  why: Phrase;
  remedy: Phrase;
  justifications: string[];
  beneath: Phrase[];
}

export interface Findings {
  baseline: Phrase;
  findings: FindingEntry[];
  lists: { title: string; items: Phrase[] }[];
}

/** The blocks by their element's id. Files count in the order of `Overview.files`. */
export interface Blocks {
  overview: Overview;
  decisions: DecisionEntry[];
  findings: Findings;
  [file: `file-${number}`]: FileDetail;
}
