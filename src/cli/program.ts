import { Command } from 'commander';
import { version } from '../../package.json';
import { registerAnalyze } from './commands/analyze.ts';
import { registerMkMain } from './commands/mk-main.ts';

export function createProgram(): Command {
  const program = new Command('reachgate')
    .description('Merges analysis and test results per function, and fails when a function is no longer reached.')
    .version(version)
    .exitOverride()
    .showHelpAfterError('(add --help for usage and examples)');
  registerAnalyze(program);
  registerMkMain(program);
  return program;
}
