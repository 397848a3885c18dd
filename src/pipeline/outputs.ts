import { join } from 'node:path';
import type { Selection } from '../coverage/selection.ts';
import { gitTopLevel } from '../git/root.ts';
import type { Index } from '../read/index/index-file.ts';
import { isPlaceholder } from '../read/paths/resolver.ts';
import { badge } from '../report/badge.ts';
import { coverageJson } from '../report/coverage-json.ts';
import {
  type Extras,
  extraSections,
  perimeterSections,
  renderTables,
  type Section,
} from '../report/coverage-report.ts';
import { coverageTable } from '../report/coverage-table.ts';
import { csvTable } from '../report/csv.ts';
import { deadStatementsTable } from '../report/detail-tables.ts';
import { coberturaXml } from '../report/exports/cobertura.ts';
import { exportedFiles } from '../report/exports/files.ts';
import { lcovText } from '../report/exports/lcov.ts';
import type { Outcome } from '../report/outcome.ts';
import { messageOf } from '../support/errors.ts';
import { isRooted, relativeWithSlashes, shownPath, withSlashes } from '../support/paths.ts';
import { writeFileAtomically } from '../support/write-file.ts';
import type { Settings } from './settings.ts';

export const COVERAGE_FORMATS = ['text', 'csv', 'json', 'markdown', 'html', 'lcov', 'cobertura'] as const;

export interface CoverageOutput extends Extras {
  format: (typeof COVERAGE_FORMATS)[number];
  outputFile?: string | undefined;
  badge?: string | undefined;
  htmlStmts?: string | undefined;
}

type HtmlOutput = Pick<CoverageOutput, 'htmlStmts' | 'outputFile'> & { format: string };

export function wantsHtml({ format, htmlStmts }: HtmlOutput): boolean {
  return format === 'html' || htmlStmts !== undefined;
}

/** Writes the folder of `html-stmts`, if any. Returns what `--format html` still has to print or write. */
export async function writeHtml(
  selection: Selection,
  outcome: Outcome | undefined,
  output: HtmlOutput,
  settings: Settings,
): Promise<string> {
  if (!wantsHtml(output)) return '';
  const { makeHtml } = await import('./html.ts');
  const report = makeHtml(selection, outcome, output.htmlStmts, settings);
  return output.htmlStmts !== undefined && output.outputFile === undefined ? '' : report;
}

/** Writes the files that were asked for. Returns the report in pieces, unless it went to a file. */
export async function writeCoverage(
  selection: Selection,
  index: Index,
  output: CoverageOutput,
  settings: Settings,
  outcome?: Outcome,
): Promise<Iterable<string>> {
  const { format, outputFile } = output;
  const holdsTables = format === 'text' || format === 'csv' || format === 'markdown';
  const sections = holdsTables || outputFile !== undefined ? extraSections(selection, output) : [];
  const html = await writeHtml(selection, outcome, output, settings);
  const report = format === 'html' ? [html] : render(format, selection, sections, output, settings);
  if (output.statements) writeDeadStatements(selection, index, settings);
  if (output.badge !== undefined) writeFileAtomically(output.badge, badge(selection.totals));
  if (outputFile === undefined) return report;
  writeFileAtomically(outputFile, [...report].join(''));
  for (const { ending, table } of sections) {
    if (ending) writeFileAtomically(outputFile.replace(/\.csv$/i, '') + ending, csvTable(table));
  }
  return [];
}

function render(
  format: Exclude<CoverageOutput['format'], 'html'>,
  selection: Selection,
  sections: Section[],
  output: CoverageOutput,
  settings: Settings,
): Iterable<string> {
  switch (format) {
    case 'json':
      return [coverageJson(selection, output)];
    case 'lcov':
    case 'cobertura':
      return [exportLines(format, selection, output, settings)];
    case 'csv':
      // A CSV file holds one table; the others get files of their own.
      return renderTables(format, coverageTable(selection), output.outputFile === undefined ? sections : []);
    default: {
      const all = [...perimeterSections(selection), ...sections];
      const isForTerminal = output.outputFile === undefined && process.stdout.isTTY;
      const width = isForTerminal ? process.stdout.columns || 80 : undefined;
      return renderTables(format, coverageTable(selection), all, width);
    }
  }
}

/** lcov's paths start at the root. Cobertura's start at the repository's top, where GitHub and GitLab look for them. */
function exportLines(
  format: 'lcov' | 'cobertura',
  selection: Selection,
  { outputFile, mcdc, perLines, withProjects }: CoverageOutput,
  { paths: { root }, log }: Settings,
): string {
  if (outputFile === undefined && (mcdc || perLines || withProjects)) {
    log.warn(`--format ${format} has no place for further tables. Add -o FILE to get them as CSV files beside it.`);
  }
  const top = format === 'lcov' ? root : (gitTopLevel(root) ?? root);
  const files = exportedFiles(selection, (file) => {
    // No tool could open the analyser's `<unknown>`.
    if (isPlaceholder(file)) return undefined;
    return isRooted(file) ? file : relativeWithSlashes(top, join(root, file));
  });
  return format === 'lcov' ? lcovText(files) : coberturaXml(files, withSlashes(top), new Date());
}

function writeDeadStatements(selection: Selection, { files, entries }: Index, { log }: Settings): void {
  const path = shownPath(`${files[0] ?? entries[0]?.path}_statements.dead.csv`);
  try {
    const remedy = 'Copy the index to a folder that can be written to get this file';
    writeFileAtomically(path, csvTable(deadStatementsTable(selection)), remedy);
    log.note(`The dead statements are in ${path}.`);
  } catch (error) {
    // Results are often mounted read-only, and the report is still worth having.
    log.warn(messageOf(error));
  }
}

/** Turns a path from the root into one from the repository's top, which is what GitHub wants. */
export function repositoryPaths(root: string, fallbackTop: string = root): (file: string) => string {
  const top = gitTopLevel(root) ?? fallbackTop;
  return (file: string): string => relativeWithSlashes(top, join(root, file));
}

export async function writeSarif(
  path: string,
  outcome: Outcome,
  toRepository: (file: string) => string,
): Promise<void> {
  const { sarif } = await import('../report/sarif.ts');
  writeFileAtomically(path, sarif(outcome, toRepository));
}
