import { deadCount } from '../../coverage/justifications.ts';
import { judgeDecisions } from '../../coverage/mcdc.ts';
import type { Count } from '../../coverage/points.ts';
import { countOf, type SourceFunction, unitOf } from '../../coverage/program.ts';
import { isJudged } from '../../coverage/properties.ts';
import { sortsIn, totalsOf } from '../../coverage/totals.ts';
import { placeText } from '../../gate/phrase.ts';
import { compareText, groupBy } from '../../support/collections.ts';
import { type Extras, extraSections, perimeterSections, type Section } from '../coverage-report.ts';
import { commentOn, sortsReaching } from '../coverage-table.ts';
import { missingVectorsTable } from '../mcdc-tables.ts';
import { type Outcome, share } from '../outcome.ts';
import { propertyTable } from '../property-table.ts';
import type { Table } from '../table.ts';

export interface FoldedTable extends Section {
  /** Which of the detail's bounds applies. */
  bound: 'listed' | 'files' | 'functions';
  /** What its rows are called when some are left out. */
  rowsAre: string;
}

const missing = ({ reached, total }: Count): number => total - reached;

/** The summary's folded tables, each with its worst rows first, as the last ones may be dropped. */
export function foldedTables(outcome: Outcome, extras: Extras): FoldedTable[] {
  const { head, properties } = outcome;
  const judged = properties.head.filter(isJudged);
  const sections = [
    ...perimeterSections(head),
    {
      title: 'Properties that are not verified',
      table: {
        ...propertyTable(
          head.program,
          judged.filter(({ ok }) => !ok),
          judged,
        ),
        totals: [],
      },
    },
    ...(extras.mcdc
      ? []
      : [
          {
            title: 'Conditions that fall short of MC/DC',
            table: missingVectorsTable(judgeDecisions(head.program, head.filter)),
          },
        ]),
    ...extraSections(head, extras),
  ];
  return [
    ...sections.map(
      (section): FoldedTable => ({ ...section, bound: 'functions', rowsAre: `rows of "${section.title}"` }),
    ),
    {
      title: 'Files that are not measured',
      table: unmeasuredTable(outcome),
      bound: 'files',
      rowsAre: 'unmeasured files',
    } as const,
    { title: 'Coverage by file', table: fileTable(outcome), bound: 'files', rowsAre: 'rows by file' } as const,
    {
      title: 'Coverage by function',
      table: functionTable(outcome),
      bound: 'functions',
      rowsAre: 'rows by function',
    } as const,
  ].filter(({ table }) => table.rows.length > 0);
}

function unmeasuredTable({ verdict }: Outcome): Table {
  return {
    columns: [
      ['File', 'name'],
      ['Functions', 'figure'],
      ['Code', 'prose'],
    ],
    rows: verdict.accounts.unmeasured.map(({ file, functions, code }) => [file, functions, code]),
  };
}

function fileTable({ head: { program, inNameOrder: functions, totals }, verdict: { otherCode } }: Outcome): Table {
  const sorts = sortsIn(program);
  const files = [...groupBy(functions, (fn) => fn.file)].map(([file, own]) => ({
    file,
    ...totalsOf(program, own, sorts),
  }));
  files.sort(
    (a, b) =>
      Number(otherCode.has(a.file)) - Number(otherCode.has(b.file)) ||
      missing(b.functions) - missing(a.functions) ||
      missing(b.statements) - missing(a.statements) ||
      compareText(a.file, b.file),
  );
  const columns: Table['columns'] = [
    ['File', 'name'],
    ['Functions', 'figure'],
    [totals.unit === 'line' ? 'Lines' : 'Statements', 'figure'],
  ];
  return {
    columns: totals.lines ? [...columns, ['Lines', 'figure']] : columns,
    rows: files.map((each) => [
      each.file,
      share(each.functions),
      share(each.statements),
      ...(each.lines ? [share(each.lines)] : []),
    ]),
  };
}

function functionTable({ head, verdict: { otherCode } }: Outcome): Table {
  const worstFirst = (a: SourceFunction, b: SourceFunction): number =>
    Number(otherCode.has(a.file)) - Number(otherCode.has(b.file)) ||
    Number(a.reached) - Number(b.reached) ||
    deadCount(b) - deadCount(a);
  const isMixed = head.totals.lines !== undefined;
  const columns: Table['columns'] = [
    ['Function', 'name'],
    ['Place', 'name'],
    ['Reached', 'figure'],
    ['Status', 'prose'],
  ];
  return {
    columns: isMixed ? [...columns, ['Reached by', 'prose']] : columns,
    rows: head.inNameOrder
      .toSorted(worstFirst)
      .map((fn) => [
        fn.name,
        placeText({ file: fn.file, line: fn.start }),
        `${share(countOf(fn))}${isMixed ? ` ${unitOf(fn)}s` : ''}`,
        commentOn(head, fn),
        ...(isMixed ? [sortsReaching(fn)] : []),
      ]),
  };
}
