import type { Filter } from '../coverage/filters.ts';
import {
  applyJustifications,
  deadCount,
  type Justification,
  type Justified,
  type StaleJustification,
} from '../coverage/justifications.ts';
import { countOf, type Program, type SourceFunction } from '../coverage/program.ts';
import type { PropertyResult, Review } from '../coverage/properties.ts';
import type { Totals } from '../coverage/totals.ts';
import type { Sources } from '../source/sources.ts';
import { compareText } from '../support/collections.ts';
import { type Finding, type FindingKind, GATED_KINDS, type GatedKind, type Remark, unfolded } from './findings.ts';
import { Change, type ChangedLines } from './follow/change.ts';
import { Pairing } from './follow/pairing.ts';
import { named } from './phrase.ts';
import { type Accounts, accountsOf, notMeasured } from './rules/accounts.ts';
import { judgeFunctions } from './rules/functions.ts';
import { lostMcdc } from './rules/lost-mcdc.ts';
import { addedMarkers } from './rules/markers.ts';
import { type CodeKind, type CodeOverrides, otherCodeIn } from './rules/own-code.ts';
import {
  type ChangedFunction,
  changedFunctions,
  changedSinceBaseline,
  type Patch,
  patchCoverage,
} from './rules/patch.ts';
import { propertyChanges } from './rules/property-changes.ts';
import { type Thresholds, thresholdFindings } from './rules/thresholds.ts';

export const MISSING_BASELINE = ['pass', 'warn', 'fail'] as const;

export interface Policy {
  failOn: Set<GatedKind>;
  missingBaseline: (typeof MISSING_BASELINE)[number];
  thresholds: Thresholds;
  filter: Filter;
  /** `file` is the justification file's path from the root. */
  justifications: { file: string; lines: Justification[] };
  reviews: Review[];
  code: CodeOverrides;
}

export interface Evidence {
  base: Program | undefined;
  head: Program;
  /** The head's totals, as its table counts them. */
  totals: Totals;
  properties: { head: PropertyResult[]; base: PropertyResult[] | undefined };
  sources: Sources;
  /** From git, where a base commit is known. */
  changed: ChangedLines | undefined;
  /** The baseline is that very commit's, so a file outside `changed` is as the baseline knew it. */
  baselineIsExact: boolean;
}

export interface Verdict {
  passed: boolean;
  /** The findings that fail the gate and those that only warn, each worst first. */
  errors: Finding[];
  warnings: Finding[];
  remarks: Remark[];
  patch: Patch | undefined;
  changedFunctions: ChangedFunction[];
  addedMarkers: Justification[];
  accounts: Accounts;
  /** The files that are not the team's own. */
  otherCode: Map<string, CodeKind>;
}

const SEVERITY: FindingKind[] = ['regression', 'below-threshold', 'missing-baseline', ...GATED_KINDS.slice(1)];

export function judge(evidence: Evidence, policy: Policy): Verdict {
  const { base, head, totals, properties, sources, changed, baselineIsExact } = evidence;
  const { filter } = policy;
  const pairing = base && new Pairing(new Change(base, head, sources, baselineIsExact ? changed : undefined));
  const otherCode = otherCodeIn(head, base, sources, policy);
  const justified = justify(head, pairing, policy);
  const functions = pairing && judgeFunctions(pairing, { filter, justified: justified.valid, otherCode });
  const changedLines = changed ?? (pairing && changedSinceBaseline(pairing));
  const patch = changedLines && patchCoverage(head, filter, changedLines);
  const accounts = accountsOf(head, filter, otherCode);
  const isTouched = (file: string): boolean => changed?.has(file) ?? pairing?.change.isEdited(file) ?? false;
  // Where a reached function left the results, its regression says more.
  const withLoss = new Set([...(pairing?.vanished.values() ?? [])].map((remains) => remains?.file));
  const findings = [
    ...(functions?.findings ?? missingBaseline(policy)),
    ...(pairing
      ? [...lostMcdc(pairing, filter), ...propertyChanges(pairing, properties.base ?? [], properties.head)]
      : []),
    ...notMeasured(accounts, (file) => isTouched(file) && !withLoss.has(file), changed),
    ...justified.stale.map((stale) => staleFinding(stale, policy.justifications.file)),
    ...thresholdFindings(base || patch ? policy.thresholds : { ...policy.thresholds, patch: undefined }, totals, patch),
  ].sort(worstFirst);
  const isError = (finding: Finding): boolean => unfolded(finding).some(({ kind }) => fails(kind, policy));
  const errors = findings.filter(isError);
  return {
    passed: errors.length === 0,
    errors,
    warnings: findings.filter((finding) => !isError(finding)),
    remarks: (functions?.remarks ?? []).sort((a, b) => compareText(a.file, b.file) || a.line - b.line),
    patch,
    changedFunctions: changedLines ? changedFunctions(head, filter, changedLines) : [],
    addedMarkers: pairing ? addedMarkers(pairing.change, filter) : [],
    accounts,
    otherCode,
  };
}

function justify(head: Program, pairing: Pairing | undefined, { justifications, filter }: Policy): Justified {
  // A function in no result is dead as a whole, and can be justified as such.
  const deadOf = (fn: SourceFunction): number => (pairing?.vanished.has(fn) ? countOf(fn).total : deadCount(fn));
  return applyJustifications(
    head.inFileOrder.concat([...(pairing?.vanished.keys() ?? [])]),
    justifications.lines,
    filter,
    deadOf,
  );
}

function fails(kind: FindingKind, { failOn, missingBaseline }: Policy): boolean {
  if (kind === 'missing-baseline') return missingBaseline === 'fail';
  return kind === 'below-threshold' ? failOn.size > 0 : failOn.has(kind);
}

function worstFirst(a: Finding, b: Finding): number {
  const loss = ({ before, after }: Finding): number =>
    Math.abs((before?.reached ?? after?.total ?? 0) - (after?.reached ?? 0));
  return (
    SEVERITY.indexOf(a.kind) - SEVERITY.indexOf(b.kind) ||
    (b.beneath?.length ?? 0) - (a.beneath?.length ?? 0) ||
    loss(b) - loss(a) ||
    compareText(a.file, b.file) ||
    a.line - b.line ||
    compareText(a.subject, b.subject)
  );
}

function missingBaseline(policy: Policy): Finding[] {
  if (policy.missingBaseline === 'pass') return [];
  const why = ['There is no baseline to compare with.'];
  return [
    {
      kind: 'missing-baseline',
      subject: 'baseline',
      file: '',
      line: 0,
      why,
      remedy: ['Store one for the base commit.'],
    },
  ];
}

function staleFinding({ justification, why }: StaleJustification, file: string): Finding {
  return {
    kind: 'stale-justification',
    subject: justification.target,
    file,
    line: justification.line,
    why: ['The line for ', named(justification.target), ` ${why}.`],
    remedy: ['Review the dead code and correct the line, or delete it.'],
  };
}
