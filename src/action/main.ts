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
import type { Step } from './publish.ts';
import { run } from './run.ts';
import { StepLog } from './step-log.ts';

const [PASSED, FAILED, BROKEN] = [0, 1, 2];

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
    const body = `\n## ❌ Reachgate stopped with an error\n\n${fenced(message.split('\n'))}\n`;
    error(message);
    log.summarise(body);
    if (!step || step.inputs.comment === 'false' || step.inputs.shard) return BROKEN;
    // An earlier comment must not stay green, but an error alone starts none.
    const { name, token } = step.inputs;
    await publishComment({
      notice: log.notice,
      warn: log.warn,
      event: step.event,
      name,
      token,
      body,
      mode: 'on-findings',
      hasFindings: false,
    });
    return BROKEN;
  }
}

// Until main says otherwise, however the process ends, the step has failed.
process.exitCode = BROKEN;
main().then(
  (code: number): void => {
    process.exitCode = code;
  },
  (failure: unknown): void => error(describeFailure(failure)),
);
