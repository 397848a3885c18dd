import type { Count } from '../coverage/points.ts';
import type { SourceFunction } from '../coverage/program.ts';
import { InputError, quoted } from '../support/errors.ts';
import type { Phrase, Place } from './phrase.ts';

/** What `fail-on` can list, worst first. */
export const GATED_KINDS = [
  'regression',
  'new-alarm',
  'lost-property',
  'lost-mcdc',
  'new-unreached',
  'lost-statements',
  'stale-justification',
] as const;
export type GatedKind = (typeof GATED_KINDS)[number];

/** The last two fail by their own settings. */
export type FindingKind = GatedKind | 'below-threshold' | 'missing-baseline';

export type CauseKind =
  | 'call-removed'
  | 'runs-left'
  | 'analysis-stopped'
  | 'specification-used'
  | 'call-dead'
  | 'left-results'
  | 'runs-miss-it'
  | 'caller-lost';

export interface Finding extends Place {
  kind: FindingKind;
  /** The function, or whatever else the finding is about. */
  subject: string;
  why: Phrase;
  remedy: Phrase;
  unit?: 'statement' | 'line';
  before?: Count;
  /** Absent with `before` present: the function is in no result. */
  after?: Count | undefined;
  /** The runs that reached it in the baseline. */
  reachedBy?: string[];
  cause?: { kind: CauseKind; at: Place | undefined };
  /** The line that would justify it, with a placeholder for the reason. */
  justification?: string;
  /** The regressions that follow from the same cause. */
  beneath?: Finding[];
}

/** A change that is worth listing and needs no action. */
export interface Remark extends Place {
  kind: 'justified' | 'removed' | 'followed' | 'improvement';
  subject: string;
  detail: Phrase;
}

export function about(fn: SourceFunction): Place & { subject: string } {
  return { subject: fn.name, file: fn.file, line: fn.start };
}

export function justificationLine(fn: SourceFunction, dead: number): string {
  return `${fn.file}:${fn.name}, ${dead}, REASON`;
}

/** A finding and all beneath it. */
export function unfolded(finding: Finding): Finding[] {
  return [finding, ...(finding.beneath ?? [])];
}

/** Reads `fail-on`: kinds parted by commas or white space, or `none`. */
export function parseFailOn(text: string): Set<GatedKind> {
  const words = text.split(/[\s,]+/).filter(Boolean);
  if (words.length === 1 && words[0] === 'none') return new Set();
  const unknown = words.length === 0 ? '' : words.find((word) => !GATED_KINDS.includes(word as GatedKind));
  if (unknown === undefined) return new Set(words as GatedKind[]);
  throw new InputError(
    `fail-on: ${quoted(unknown)} is not a finding. List any of ${GATED_KINDS.join(', ')}, or write none alone.`,
  );
}

/** Where to point the reader: a cascade at its cause, anything else at itself. */
export function placeToMark(finding: Finding): Place {
  return (finding.beneath?.length ? finding.cause?.at : undefined) ?? finding;
}
