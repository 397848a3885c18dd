#!/usr/bin/env node
import { CommanderError } from 'commander';
import { describeFailure } from '../support/errors.ts';
import { say } from './output.ts';
import { createProgram } from './program.ts';

const BAD_INPUT = 2;

// A reader such as `head` may close the pipe early; that is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException): void => {
  if (error.code === 'EPIPE') return;
  say(`reachgate: error: cannot write the results (${error.message}).`);
  process.exitCode = BAD_INPUT;
});

createProgram()
  .parseAsync()
  .catch((error: unknown): void => {
    if (!(error instanceof CommanderError)) say(`reachgate: error: ${describeFailure(error)}`);
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : BAD_INPUT;
  });

// Nothing is pending by now, and the system frees a large heap more quickly than Node does.
process.once('beforeExit', (): void => process.exit());
