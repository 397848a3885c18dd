import type { Command } from 'commander';
import { COVERAGE_FORMATS, type CoverageOutput, writeCoverage } from '../../pipeline/outputs.ts';
import { loadResults, missingShardsMessage, selectFrom } from '../../pipeline/results.ts';
import { type Options, settingsFrom } from '../../pipeline/settings.ts';
import { JUSTIF, LOG, readingCommand, withFilterOptions, withOutputOptions } from '../options.ts';
import { emit, examples } from '../output.ts';

export function registerCoverage(program: Command): void {
  const command = readingCommand(program, 'coverage', 'print the merged coverage of each function');
  withFilterOptions(withOutputOptions(command, COVERAGE_FORMATS))
    .option(...JUSTIF)
    .option('--statements', 'list the dead statements, also in INDEX_statements.dead.csv')
    .option('--with-projects', 'list the runs that reach each function')
    .option('--per-lines', 'list the covered, partly covered and uncovered lines')
    .option('--mcdc', 'compute MC/DC and branch coverage; with -o NAME, in NAME.mcdc.csv')
    .option('--badge <file>', 'write an SVG badge')
    .addHelpText(
      'after',
      examples(
        'reachgate coverage results/all.index',
        "reachgate coverage 'build/**/*.info' --skip-path '^tests/' --format markdown",
        'reachgate coverage results/all.index --justif dead.justif --statements',
        'reachgate coverage results/all.index --mcdc --format csv -o report.csv',
      ),
    )
    .action(coverage);
}

async function coverage(inputs: string[], options: Options & CoverageOutput): Promise<void> {
  const settings = settingsFrom(options, LOG);
  const parts = {
    coverage: 'required',
    properties: 'unused',
    decisions: options.mcdc ? 'optional' : 'unused',
  } as const;
  const { index, results } = await loadResults(inputs, settings, parts);
  const selection = selectFrom(results, settings);
  const incomplete = missingShardsMessage(results);
  if (incomplete) LOG.warn(incomplete);
  for (const { justification, why } of selection.justified?.stale ?? []) {
    LOG.warn(`${options.justif}:${justification.line}: the line for ${justification.target} ${why}.`);
  }
  if (options.mcdc && ![...results.files.values()].some((file) => file.decisions.size > 0)) {
    LOG.warn(
      "The results hold no decision. Record them with the analyser's -mcdc, clang's -fcoverage-mcdc or gcc's -fcondition-coverage.",
    );
  }
  emit(await writeCoverage(selection, index, options, settings));
}
