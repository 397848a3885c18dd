import type { Command } from 'commander';
import { noReachMessage } from '../../coverage/no-reach.ts';
import { check } from '../../pipeline/check.ts';
import { COVERAGE_FORMATS, type CoverageOutput, wantsHtml, writeCoverage } from '../../pipeline/outputs.ts';
import { fingerprint, loadResults, missingShardsMessage, selectFrom } from '../../pipeline/results.ts';
import { type Options, settingsFrom } from '../../pipeline/settings.ts';
import { InputError } from '../../support/errors.ts';
import { JUSTIF, LOG, readingCommand, withFilterOptions, withHtmlOptions, withOutputOptions } from '../options.ts';
import { emitPieces, examples } from '../output.ts';
import { comparisonFor } from './check.ts';

export function registerCoverage(program: Command): void {
  const command = readingCommand(program, 'coverage', 'print the merged coverage of each function');
  withHtmlOptions(withFilterOptions(withOutputOptions(command, COVERAGE_FORMATS)))
    .option('--baseline <file>', 'show the findings against this snapshot in the HTML report')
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
        'reachgate coverage results/all.index --html-stmts report --baseline base.json',
      ),
    )
    .action(coverage);
}

async function coverage(inputs: string[], options: Options & CoverageOutput & { baseline?: string }): Promise<void> {
  const settings = settingsFrom(options, LOG);
  if (options.baseline !== undefined && !wantsHtml(options)) {
    throw new InputError(
      '--baseline: only the HTML report shows findings. Add --format html or --html-stmts DIR, or use `reachgate check`.',
    );
  }
  const comparison = options.baseline === undefined ? undefined : await comparisonFor(options, settings);
  const parts = {
    coverage: 'required',
    properties: comparison ? 'optional' : 'unused',
    decisions: options.mcdc || wantsHtml(options) ? 'optional' : 'unused',
  } as const;
  const { index, results } = await loadResults(inputs, settings, parts);
  // Fingerprinting also warns of sources that no longer fit the results, whose lines would be marked wrongly.
  const sources =
    comparison || options.htmlStmts !== undefined ? fingerprint(results, settings, comparison?.base) : undefined;
  const outcome = comparison && sources && check(results, sources, comparison, settings);
  const selection = outcome?.head ?? selectFrom(results, settings);
  const incomplete = missingShardsMessage(results);
  for (const message of [incomplete, noReachMessage(results)]) if (message) LOG.warn(message);
  for (const { justification, why } of selection.justified?.stale ?? []) {
    LOG.warn(`${options.justif}:${justification.line}: the line for ${justification.target} ${why}.`);
  }
  if (options.mcdc && ![...results.files.values()].some((file) => file.decisions.size > 0)) {
    LOG.warn(
      "The results hold no decision. Record them with the analyser's -mcdc, clang's -fcoverage-mcdc or gcc's -fcondition-coverage.",
    );
  }
  await emitPieces(await writeCoverage(selection, index, options, settings, outcome));
}
