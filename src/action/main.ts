import { mkdirSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { error } from '@actions/core';
import { clipped } from '../github/annotations.ts';
import { readEvent } from '../github/event.ts';
import { fenced } from '../report/markdown-text.ts';
import { describeFailure } from '../support/errors.ts';
import { publishComment } from './comment.ts';
import { readInputs } from './inputs.ts';
import { handOver, type Step } from './publish.ts';
import { run } from './run.ts';
import { StepLog } from './step-log.ts';

const [PASSED, FAILED, BROKEN] = [0, 1, 2];
const STOPPED = 'Reachgate stopped with an error';

async function main(): Promise<number> {
  const log = new StepLog();
  let step: Step | undefined;
  try {
    if (process.env.GITHUB_WORKSPACE) process.chdir(process.env.GITHUB_WORKSPACE);
    const temporary = process.env.RUNNER_TEMP || tmpdir();
    mkdirSync(temporary, { recursive: true });
    step = {
      inputs: readInputs(),
      event: readEvent(process.env),
      log,
      folder: mkdtempSync(join(temporary, 'reachgate-')),
    };
    return (await run(step)) ? PASSED : FAILED;
  } catch (failure) {
    const message = clipped(describeFailure(failure));
    const body = `\n## ❌ ${STOPPED}\n\n${fenced(message.split('\n'))}\n`;
    error(message);
    log.summarise(body);
    if (step && !step.inputs.shard) await retractVerdict(step, message, body);
    return BROKEN;
  }
}

/** An earlier comment must not stay green after an error, be it this job's own or a relayed one. */
async function retractVerdict(step: Step, message: string, body: string): Promise<void> {
  const { inputs, event, log } = step;
  const { name, token } = inputs;
  // An error alone starts no comment.
  const mode = inputs.comment === 'false' ? 'false' : 'on-findings';
  await publishComment({ event, name, token, body, mode, hasFindings: false, notice: log.notice, warn: log.warn });
  const findings = [{ label: 'Error', subject: '', file: '', line: 0, detail: message }];
  handOver(step, { passed: false, headline: STOPPED, findings });
}

// Until main says otherwise, however the process ends, the step has failed.
process.exitCode = BROKEN;
main().then(
  (code: number): void => {
    process.exitCode = code;
  },
  (failure: unknown): void => error(describeFailure(failure)),
);
