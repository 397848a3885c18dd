import type { Selection } from '../../coverage/selection.ts';
import { about, type FindingKind, type Remark, unfolded } from '../../gate/findings.ts';
import type { Place } from '../../gate/phrase.ts';
import { findingsOf, type Outcome } from '../../report/outcome.ts';
import { Blame, type StandIn } from './blame.ts';

/** These need no baseline. */
const OF_THE_HEAD_ALONE: FindingKind[] = ['below-threshold', 'stale-justification', 'missing-baseline'];

/** Keeps of a verdict against a stand-in only what is the change's doing, and names the functions that stay in doubt. */
export function discountStandIn(outcome: Outcome, standIn: StandIn): { outcome: Outcome; notCompared: string[] } {
  const { verdict, head, base } = outcome;
  if (!base) return { outcome, notCompared: [] };
  const blame = new Blame(standIn, { standIn: base.program, head: head.program });
  if (blame.gapIsHarmless) return { outcome, notCompared: [] };

  const all = findingsOf(verdict);
  const kept = new Set(all.filter((finding) => OF_THE_HEAD_ALONE.includes(finding.kind) || blame.isChanges(finding)));
  const isChanges = (remark: Remark): boolean =>
    !blame.changeIsHarmless &&
    (blame.changeEditsAround(remark).length > 0 || blame.gapEditsAround(remark).length === 0);
  const errors = verdict.errors.filter((finding) => kept.has(finding));
  const discounted = {
    ...verdict,
    passed: errors.length === 0,
    errors,
    warnings: verdict.warnings.filter((finding) => kept.has(finding)),
    remarks: verdict.remarks.filter(isChanges),
  };
  const aboutFunctions = all.flatMap(unfolded).filter(({ kind }) => kind !== 'not-measured');
  // The justification file is compared with the base's own; only markers in the source come from the stand-in.
  const addedJustifications = outcome.addedJustifications.filter(
    ({ file, line }) => file === undefined || blame.changeEditsAround({ file, line }).length > 0,
  );
  const doubtful = new Map<string, string>();
  // The gap may have added a test for any function that nothing reaches now, and the change removed it again.
  const unreached = blame.changeIsHarmless ? [] : unreachedIn(head);
  for (const each of [...aboutFunctions, ...unreached]) doubtful.set(keyOf(each), each.subject);
  for (const finding of [...kept].flatMap(unfolded)) doubtful.delete(keyOf(finding));
  return { outcome: { ...outcome, verdict: discounted, addedJustifications }, notCompared: [...doubtful.values()] };
}

function unreachedIn({ inNameOrder: functions, justified }: Selection): (Place & { subject: string })[] {
  return functions.filter((fn) => fn.isFunction && !fn.madeUp && !fn.reached && !justified?.valid.has(fn)).map(about);
}

function keyOf({ file, line, subject }: Place & { subject: string }): string {
  return `${file}:${line}:${subject}`;
}
