import type { Justification } from '../coverage/justifications.ts';
import { noReachMessage } from '../coverage/no-reach.ts';
import { buildProgram, type Program, type SourceFunction } from '../coverage/program.ts';
import { judgeProperties } from '../coverage/properties.ts';
import type { FileResults, Results } from '../coverage/results.ts';
import { select } from '../coverage/selection.ts';
import { totalsOf } from '../coverage/totals.ts';
import { isLostFunction } from '../gate/findings.ts';
import type { ChangedLines } from '../gate/follow/change.ts';
import { judge, type Verdict } from '../gate/gate.ts';
import type { Phrase } from '../gate/phrase.ts';
import { parseJustifications } from '../read/accepted/justifications.ts';
import type { Outcome } from '../report/outcome.ts';
import type { Sources } from '../source/sources.ts';
import { InputError } from '../support/errors.ts';
import { alignedBaseline } from './baseline-files.ts';
import { missingShardsMessage, selectFrom } from './results.ts';
import type { Settings } from './settings.ts';

/** What the head is compared with. */
export interface Comparison {
  base: Results | undefined;
  /** Says which baseline it is, or how one will come. */
  description: Phrase;
  /** Whether the baseline is the base commit's own. */
  isExact: boolean;
  changed: ChangedLines | undefined;
  /** The justification file at the base commit. */
  justificationsBefore: string | undefined;
  trend: Outcome['trend'];
}

/** A verdict on part of the results would blame the change for what is only missing. */
export function requireAllShards(results: Results): void {
  const message = missingShardsMessage(results);
  if (message) throw new InputError(message);
}

/** The one way from results to a verdict, for the action and the command line alike. */
export function check(results: Results, sources: Sources, comparison: Comparison, settings: Settings): Outcome {
  const { view, policy, reviews } = settings;
  requireAllShards(results);
  if (comparison.base && missingShardsMessage(comparison.base)) {
    throw new InputError('The baseline is only some shards of its results. Merge them all with `reachgate snapshot`.');
  }
  const baseResults = comparison.base && alignedBaseline(comparison.base, results, sources, settings.log);
  const head = selectFrom(results, settings);
  const kept = view.skipUnreachable ? head.program.inFileOrder.filter(view.filter) : head.inFileOrder;
  if (kept.length === 0 && ![...results.files.values()].some((file) => file.properties.size > 0)) {
    throw new InputError(
      'Nothing is left to judge: the results are empty, or the filters skip every function. Loosen them.',
    );
  }
  // Only results that `alignedBaseline` made can share files with the head, and their runs agree with the head's.
  const base = baseResults && select(buildProgram(baseResults, { like: head.program }), view);
  if (baseResults && noReachMessage(baseResults))
    settings.log.warn('Nothing is reached in the baseline, so no function can regress. Store it again.');
  const properties = {
    head: judgeProperties(results, view.filter, reviews),
    base: baseResults && judgeProperties(baseResults, view.filter, reviews),
  };
  const justifiedFiles = new Set(policy.justifications.lines.map(({ target }) => target.split(':')[0]));
  const isInQuestion = ({ path }: FileResults): boolean =>
    (baseResults && baseResults.files.get(path) !== results.files.get(path)) ||
    comparison.changed?.has(path) ||
    justifiedFiles.has(path);
  const verdict = judge(
    {
      base: base && asTheGateSeesIt(base.program, isInQuestion),
      head: asTheGateSeesIt(head.program, isInQuestion),
      // `skip-unreachable-fun` tidies the table, and must not meet a threshold by itself.
      totals: view.skipUnreachable ? totalsOf(head.program, kept) : head.totals,
      properties,
      sources,
      changed: comparison.changed,
      baselineIsExact: comparison.isExact,
    },
    policy,
  );
  requireReachOrItsDeletion(results, verdict, settings);
  return {
    verdict,
    head,
    base,
    properties,
    baseline: comparison.description,
    justificationFile: policy.justifications.file || undefined,
    addedJustifications: [
      ...addedSince(comparison.justificationsBefore, policy.justifications.lines),
      ...verdict.addedMarkers,
    ],
    trend: comparison.trend,
    notes: [],
  };
}

/** Results that reach nothing are broken, unless the change deleted all the code that was reached. */
function requireReachOrItsDeletion(results: Results, { errors, warnings, remarks }: Verdict, { log }: Settings): void {
  const message = noReachMessage(results);
  if (!message) return;
  const wasDeleted =
    remarks.some(({ kind }) => kind === 'removed') && remarks.every(({ kind }) => kind !== 'justified');
  if (!wasDeleted || [...errors, ...warnings].some(isLostFunction)) throw new InputError(message);
  log.warn('Nothing at all is reached, as the change deletes every function that was. These results make no baseline.');
}

/** The table's program, with the files in question built again from their definitions. */
function asTheGateSeesIt(program: Program, isInQuestion: (file: FileResults) => boolean): Program {
  const isJoinedOtherwise = ({ merged, members }: SourceFunction): boolean =>
    merged.cloneOf !== '' || members.some(({ aliasOf }) => aliasOf !== '');
  const files = new Set(
    [...program.results.files.values()].filter(
      (file) => (file.source && isInQuestion(file)) || program.byFile.get(file.path)?.some(isJoinedOtherwise),
    ),
  );
  return files.size > 0
    ? buildProgram(program.results, { forGate: (file) => files.has(file), like: program })
    : program;
}

/** A changed count loosens the gate as much as a new line does; a reworded reason does not. */
function addedSince(before: string | undefined, now: Justification[]): Justification[] {
  if (before === undefined) return [];
  const keyOf = ({ target, count }: Justification): string => `${count} ${target}`;
  const known = new Set(before.split('\n').flatMap(parseIfValid).map(keyOf));
  return now.filter((justification) => !known.has(keyOf(justification)));
}

/** A line that was malformed at the base justified nothing there, and is not this change's fault. */
function parseIfValid(line: string): Justification[] {
  try {
    return parseJustifications(line, '');
  } catch {
    return [];
  }
}
