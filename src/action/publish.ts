import { join } from 'node:path';
import { error, setOutput, warning } from '@actions/core';
import type { Totals } from '../coverage/totals.ts';
import { type Place, plainText } from '../gate/phrase.ts';
import { DEFAULT_NAME } from '../git/ref-names.ts';
import { annotationsFor, MOST_ANNOTATIONS, type Wording } from '../github/annotations.ts';
import type { WorkflowEvent } from '../github/event.ts';
import type { HandedReport } from '../github/handover.ts';
import { fileUrl } from '../github/links.ts';
import { checkText, findingLines } from '../report/check-text.ts';
import { findingsOf, headline, KIND_TITLES, type Outcome, predicateOf, regressionCount } from '../report/outcome.ts';
import { Summary } from '../report/summary/summary.ts';
import type { Linker } from '../report/summary/writer.ts';
import { writeFileAtomically } from '../support/write-file.ts';
import { publishComment } from './comment.ts';
import type { Inputs } from './inputs.ts';
import { writeHandover } from './relay.ts';
import { print, type StepLog } from './step-log.ts';

/** What the parts of one run of the action share. */
export interface Step {
  inputs: Inputs;
  event: WorkflowEvent;
  log: StepLog;
  /** A new folder for this step's files. */
  folder: string;
}

export interface Places {
  toRepository: (file: string) => string;
  toHeadLine: (file: string, line: number) => number;
  baseCommit: string | undefined;
}

/** GitHub drops a summary above 1 MiB whole, and refuses a comment above 65,536 characters. */
const SUMMARY_BYTES = 1_000_000;
const COMMENT_BYTES = 60_000;

export function setTotals({ functions, statements }: Totals): void {
  setOutput('functions-reached', functions.reached);
  setOutput('functions-total', functions.total);
  setOutput('statements-reached', statements.reached);
  setOutput('statements-total', statements.total);
}

/** The summary comes first and the comment last, so that what can fail costs the least. */
export async function publish(outcome: Outcome, step: Step, places: Places): Promise<void> {
  const { inputs, event, log, folder } = step;
  const { verdict } = outcome;
  const shownPlace = (place: Place): Place =>
    place.inBase ? place : { ...place, line: places.toHeadLine(place.file, place.line) };
  const onGitHub = (place: Place): Place => ({ ...shownPlace(place), file: places.toRepository(place.file) });
  const name = inputs.name === DEFAULT_NAME ? undefined : inputs.name;
  const summary = new Summary(outcome, { name, extras: inputs.output, shownPlace, link: linker(event, places) });
  log.summarise(
    summary.within({ bytes: SUMMARY_BYTES, wholeAt: "The step's `report` output names a file with all of it." }),
  );
  const report = join(folder, 'report.md');
  writeFileAtomically(report, summary.whole());
  setOutput('report', report);
  setOutput('passed', verdict.passed);
  setOutput('regressions', regressionCount(verdict));
  setTotals(outcome.head.totals);
  print(checkText(outcome));
  annotate(outcome, log, {
    onGitHub,
    title: (finding) => `Reachgate: ${KIND_TITLES[finding.kind]}`,
    message: (finding) => findingLines(finding, outcome, 10, shownPlace).join('\n'),
  });
  if (event.kind !== 'pull_request') return;
  const findings = findingsOf(verdict).map((finding) => {
    const { file, line } = finding.file === '' ? finding : onGitHub(finding);
    const justify = finding.justification ? ` Or justify: ${finding.justification}` : '';
    const beneath = finding.beneath?.length ? `It${predicateOf(finding)}. ` : '';
    return {
      label: KIND_TITLES[finding.kind],
      subject: finding.subject,
      file,
      line,
      detail: `${beneath}${plainText(finding.why, shownPlace)} ${plainText(finding.remedy)}${justify}`,
    };
  });
  handOver(step, { passed: verdict.passed, headline: headline(outcome), findings });
  if (inputs.comment === 'false' || inputs.token === '') return;
  const run = event.runId && event.repository && `${event.serverUrl}/${event.repository}/actions/runs/${event.runId}`;
  const wholeAt = `The ${run ? `[job summary](${run})` : 'job summary'} has more.`;
  const body = summary.within({ bytes: COMMENT_BYTES, wholeAt, detail: { functions: 30, files: 30 } });
  const hasFindings = findings.length > 0 || outcome.addedJustifications.length > 0;
  await publishComment({
    event,
    name: inputs.name,
    token: inputs.token,
    mode: inputs.comment,
    hasFindings,
    body,
    notice: log.notice,
    warn: log.warn,
  });
}

/** Leaves the report for a job that may comment, if this is a pull request's. */
export function handOver({ inputs: { name }, event, folder }: Step, report: HandedReport): void {
  const path = join(folder, 'handover.json');
  if (writeHandover(path, { event, name, report })) setOutput('handover', path);
}

function annotate(outcome: Outcome, log: StepLog, wording: Wording): void {
  const { passed, errors, warnings } = outcome.verdict;
  // The step's closing error takes one place.
  const failing = annotationsFor(errors, MOST_ANNOTATIONS - 1, wording);
  const warned = annotationsFor(warnings, log.takeRoomForFindings(), wording);
  for (const { message, properties } of failing.annotations) error(message, properties);
  for (const { message, properties } of warned.annotations) warning(message, properties);
  if (warned.rest) log.notice(warned.rest);
  if (!passed) error(`${headline(outcome)}. ${failing.rest}`.trim());
}

function linker({ serverUrl, repository, headSha }: WorkflowEvent, { toRepository, baseCommit }: Places): Linker {
  return ({ file, line, inBase }: Place): string | undefined => {
    const commit = inBase ? baseCommit : headSha;
    const path = toRepository(file);
    if (!repository || !commit || path.startsWith('../')) return undefined;
    return fileUrl(`${serverUrl}/${repository}/blob/${commit}`, path, line);
  };
}
