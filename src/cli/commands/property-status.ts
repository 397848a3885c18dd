import type { Command } from 'commander';
import { buildProgram } from '../../coverage/program.ts';
import { isJudged, judgeProperties, type PropertyResult } from '../../coverage/properties.ts';
import { checkSuffix, type Suffixes, uselessElements } from '../../coverage/property-checks.ts';
import { loadResults } from '../../pipeline/results.ts';
import { type Options, settingsFrom } from '../../pipeline/settings.ts';
import { jsonText } from '../../report/coverage-json.ts';
import { renderTables, type TableFormat } from '../../report/coverage-report.ts';
import { describeProperty, propertyTable } from '../../report/property-table.ts';
import { InputError } from '../../support/errors.ts';
import { LOG, REVIEWS, readingCommand, repeatable, withFilterOptions, withOutputOptions } from '../options.ts';
import { emit, examples } from '../output.ts';

interface PropertyOptions extends Options {
  format: TableFormat | 'json';
  outputFile?: string;
  all?: boolean;
  showUseless?: boolean;
  checkSuffix?: boolean;
  wpSuffix: string;
  valSuffix: string;
  reviewSuffix: string;
  ignoreSuffix?: string[];
}

export function registerPropertyStatus(program: Command): void {
  const command = readingCommand(
    program,
    'property-status',
    'list the properties that no analysis, proof or review verifies',
  );
  withFilterOptions(withOutputOptions(command, ['text', 'csv', 'json', 'markdown']))
    .option(...REVIEWS)
    .option('--all', 'list the verified ones too')
    .option('--show-useless', 'warn of proofs and reviews that are not needed')
    .option('--check-suffix', "check that each name's suffix says how it is verified")
    .option('--wp-suffix <suffix>', 'for properties that WP proves', '_wp')
    .option('--val-suffix <suffix>', 'for properties that the value analyses verify', '_val')
    .option('--review-suffix <suffix>', 'for reviewed properties', '_rv')
    .option('--ignore-suffix <suffix>', 'a suffix not to check (repeatable)', repeatable)
    .addHelpText(
      'after',
      examples(
        'reachgate property-status results/all.index',
        'reachgate property-status results/all.index --reviews reviews.json --all --check-suffix --show-useless',
      ),
    )
    .action(propertyStatus);
}

async function propertyStatus(inputs: string[], options: PropertyOptions): Promise<void> {
  const settings = settingsFrom(options, LOG);
  const { index, results } = await loadResults(inputs, settings, {
    coverage: 'optional',
    properties: 'required',
    decisions: 'unused',
  });
  const everything = judgeProperties(results, () => true, settings.reviews).filter(isJudged);
  if (everything.length === 0 && index.entries.every(({ form, kind }) => form === 'file' || kind === 'other')) {
    throw new InputError(
      `${inputs[0]}: has no value or wp result with properties. Write ", value" or ", wp" after the entries to judge.`,
    );
  }
  const program = buildProgram(results);
  const unreached = new Set(
    options.skipUnreachableFun
      ? program.inFileOrder.filter((fn) => !fn.reached).map((fn) => `${fn.file}\0${fn.name}`)
      : [],
  );
  const judged = everything.filter(
    ({ file, property }) =>
      settings.view.filter({ file, name: property.function, libc: property.libc }) &&
      !unreached.has(`${file}\0${property.function}`),
  );
  const { wpSuffix, valSuffix, reviewSuffix, ignoreSuffix = [] } = options;
  const suffixes: Suffixes | undefined = options.checkSuffix
    ? { wp: wpSuffix, value: valSuffix, review: reviewSuffix, ignore: ignoreSuffix }
    : undefined;
  const needsWork = (result: PropertyResult): boolean =>
    !result.ok || (suffixes !== undefined && checkSuffix(result, suffixes).wrong);
  const listed = options.all ? judged : judged.filter(needsWork);
  const useless = options.showUseless ? uselessElements(judged, everything, settings.reviews) : undefined;
  for (const message of useless ?? []) LOG.warn(message);
  const totals = { verified: judged.filter(({ ok }) => ok).length, total: judged.length };
  const report =
    options.format === 'json'
      ? jsonText({ totals, properties: listed.map((result) => describeProperty(program, result, suffixes)), useless })
      : [...renderTables(options.format, propertyTable(program, listed, judged, suffixes))].join('');
  emit(report, options.outputFile);
}
