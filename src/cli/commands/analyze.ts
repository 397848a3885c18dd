import type { Command } from 'commander';
import { findRoot } from '../../git/root.ts';
import { InputError, quoted } from '../../support/errors.ts';
import { parseShard, type Shard } from '../../support/shard.ts';
import { positiveInteger } from '../options.ts';
import { emit, examples, say, warn } from '../output.ts';

interface Flags {
  outputDir?: string;
  common?: string;
  dryRun?: boolean;
  shard?: Shard;
  jobs?: number;
  timeout?: number;
  reuse: boolean;
  framaC?: string;
  root?: string;
}

const UNSOUND = 1;

export function registerAnalyze(program: Command): void {
  program
    .command('analyze')
    .description('run the analyses of a configuration with Frama-C, and write DIR/results.index')
    .argument('<config>', 'the configuration, such as .trustinsoft/config.json')
    .option('-o, --output-dir <dir>', 'where the results go')
    .option('--common <file>', 'options that go before those of every analysis')
    .option('--dry-run', 'print the resolved analyses as a JSON array, and run nothing')
    .option('--shard <i/n>', 'run only the i-th of n shares of the analyses', parseShard)
    .option('-j, --jobs <n>', 'analyses at a time (default: one per core)', positiveInteger)
    .option('--timeout <seconds>', 'the limit for each analysis without a val-timeout (default: 900)', positiveInteger)
    .option('--no-reuse', 'run unchanged analyses again')
    .option('--frama-c <program>', 'the Frama-C to run (default: frama-c on the PATH)')
    .option('--root <dir>', 'where Frama-C runs, and what printed paths are relative to')
    .addHelpText(
      'after',
      examples(
        'reachgate analyze .trustinsoft/config.json -o results',
        'reachgate analyze analyses.json --common common.json --shard 2/4 -o results',
        'reachgate analyze tis.config --dry-run',
      ),
    )
    .action((config: string, flags: Flags) => (flags.dryRun ? dryRun(config, flags) : run(config, flags)));
}

async function dryRun(config: string, { common, shard, root }: Flags): Promise<void> {
  const { selectAnalyses } = await import('../../analyze/analyze.ts');
  const { describeAnalyses } = await import('../../analyze/config/describe.ts');
  emit(describeAnalyses(selectAnalyses({ config, common, shard, warn }), findRoot(root)));
}

async function run(config: string, { outputDir, root, timeout, ...flags }: Flags): Promise<void> {
  if (!outputDir) throw new InputError('analyze needs a folder for its results. Add -o DIR, or --dry-run.');
  const { analyze, AnalysesFailed } = await import('../../analyze/analyze.ts');
  try {
    const settings = { ...flags, config, outputDir, root: findRoot(root), timeoutSeconds: timeout };
    const { indexPath, unsound, report } = await analyze({ ...settings, progress: say, warn });
    emit(report);
    say(`Wrote ${indexPath}`);
    if (unsound.length === 0) return;
    say(`reachgate: an alarm was expected but not raised in ${unsound.map(quoted).join(', ')}.`);
    process.exitCode = UNSOUND;
  } catch (error) {
    if (error instanceof AnalysesFailed) emit(error.report);
    throw error;
  }
}
