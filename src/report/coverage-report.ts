import { judgeDecisions } from '../coverage/mcdc.ts';
import { perimeterOf, type Selection } from '../coverage/selection.ts';
import { csvPieces } from './csv.ts';
import { deadStatementsTable, perLineTable, placesTable, runsTable } from './detail-tables.ts';
import { mcdcTable, missingVectorsTable } from './mcdc-tables.ts';
import { markdownOf, type Table, textPieces } from './table.ts';

/** The tables that the user asked for beside the main one. */
export interface Extras {
  statements?: boolean;
  withProjects?: boolean;
  perLines?: boolean;
  mcdc?: boolean;
}

export interface Section {
  title: string;
  table: Table;
  /** The ending of the CSV file that it gets beside the output file. */
  ending?: string;
}

export function extraSections(selection: Selection, extras: Extras): Section[] {
  const sections: Section[] = [];
  if (extras.statements)
    sections.push({ title: 'Statements that nothing reaches', table: deadStatementsTable(selection) });
  if (extras.withProjects)
    sections.push({
      title: 'Runs that reach each function',
      table: runsTable(selection),
      ending: '.reachable_projects.csv',
    });
  if (extras.perLines) sections.push({ title: 'Lines', table: perLineTable(selection), ending: '.line_cov.csv' });
  if (extras.mcdc) {
    const decisions = judgeDecisions(selection.program, selection.filter);
    sections.push({ title: 'MC/DC and branch coverage', table: mcdcTable(decisions), ending: '.mcdc.csv' });
    sections.push({
      title: 'Conditions that fall short of MC/DC',
      table: missingVectorsTable(decisions),
      ending: '.mcdc_missing.csv',
    });
  }
  return sections;
}

export function perimeterSections(selection: Selection): Section[] {
  const perimeter = perimeterOf(selection);
  if (!perimeter) return [];
  return [
    {
      title: 'Run by tests, reached by no analysis (outside the verified perimeter)',
      table: placesTable(perimeter.testsOnly),
    },
    { title: 'Reached by an analysis, run by no test', table: placesTable(perimeter.analysesOnly) },
  ];
}

export type TableFormat = 'text' | 'csv' | 'markdown';

/** The tables' text in pieces. `terminalWidth` is given only where it goes straight to a terminal. */
export function* renderTables(
  format: TableFormat,
  main: Table,
  sections: Section[] = [],
  terminalWidth?: number,
): Generator<string> {
  const render = (table: Table): Iterable<string> => {
    if (format === 'markdown') return [markdownOf(table)];
    return format === 'csv' ? csvPieces(table) : textPieces(table, terminalWidth);
  };
  yield* render(main);
  for (const { title, table } of sections) {
    yield { csv: '\n', text: `\n${title}:\n`, markdown: `\n### ${title}\n\n` }[format];
    yield* table.rows.length > 0 || format === 'csv' ? render(table) : ['None.\n'];
  }
}
