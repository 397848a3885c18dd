// The merged model as tables. Raw rows cannot give it: they know nothing of test runs, renamed statics or templates.
import type { Database } from 'sql.js';
import { cellAt, RUN } from '../../coverage/line-table.ts';
import { hasBothBranches, isIndependent, judgeDecisions } from '../../coverage/mcdc.ts';
import { type Program, runNamesOf, type SourceFunction, unitOf } from '../../coverage/program.ts';
import { judgeProperties } from '../../coverage/properties.ts';
import { compareText } from '../../support/collections.ts';
import { createIndex, insert, type Value } from './database.ts';

type Rows = (program: Program, idOf: (fn: SourceFunction) => number) => Iterable<Value[]>;

interface MergedTable {
  /** Each column's name and type, parted by commas. */
  columns: string;
  indexes: string[][];
  rows: Rows;
}

const everything = (): boolean => true;

const perFunction = (rowsOf: (fn: SourceFunction, program: Program) => Value[][]): Rows =>
  function* (program, idOf) {
    for (const fn of program.inNameOrder) for (const row of rowsOf(fn, program)) yield [idOf(fn), ...row];
  };

const FUNCTION_ID = 'function_id INTEGER REFERENCES merged_functions';

export const MERGED_TABLES: Record<string, MergedTable> = {
  analyses: {
    columns: 'analysis TEXT PRIMARY KEY, sort TEXT, path TEXT, stop_reason TEXT',
    indexes: [],
    rows: ({ results, runNames }) =>
      results.runs
        .map(({ name, sort, stop }, at) => ({ analysis: runNames[at] as string, sort, name, stop }))
        .sort((a, b) => compareText(a.analysis, b.analysis))
        .map(({ analysis, sort, name, stop }) => [analysis, sort, name, stop?.reason ?? null]),
  },
  merged_functions: {
    columns: `id INTEGER PRIMARY KEY, file TEXT, function TEXT, start_line INTEGER, end_line INTEGER, cyclomatic INTEGER,
      is_function INTEGER, is_libc INTEGER, is_reached INTEGER, status TEXT, unit TEXT`,
    indexes: [['function'], ['file']],
    rows: perFunction((fn) => [
      [
        ...[fn.file, fn.name, fn.start || null, fn.end || null, fn.statements ? fn.merged.cyclomatic : null],
        ...[fn.isFunction, fn.libc, fn.reached, fn.reach, unitOf(fn)],
      ],
    ]),
  },
  merged_statements: {
    columns: `${FUNCTION_ID}, number INTEGER, line INTEGER, is_reached INTEGER`,
    indexes: [['function_id', 'is_reached']],
    rows: perFunction(({ statements }) =>
      Array.from(statements?.lines ?? [], (line, at) => [at + 1, line || null, statements?.flags[at] === 1]),
    ),
  },
  merged_lines: {
    columns: `${FUNCTION_ID}, line INTEGER, is_reached INTEGER, was_run INTEGER`,
    indexes: [['function_id', 'is_reached']],
    rows: perFunction(({ file, lines }, { results }) => {
      const table = results.files.get(file)?.lines ?? new Map();
      return Array.from(lines?.lines ?? [], (line, at) => [
        line,
        lines?.flags[at] === 1,
        !!(cellAt(table, line) & RUN),
      ]);
    }),
  },
  merged_reach: {
    columns: `${FUNCTION_ID}, analysis TEXT REFERENCES analyses`,
    indexes: [['function_id'], ['analysis']],
    rows: perFunction((fn, program) => runNamesOf(program, fn.merged.reachedBy).map((name) => [name])),
  },
  merged_calls: {
    columns: `caller_id INTEGER REFERENCES merged_functions, callee_id INTEGER REFERENCES merged_functions,
      line INTEGER, is_reached INTEGER, is_indirect INTEGER`,
    indexes: [['caller_id'], ['callee_id']],
    rows: ({ inNameOrder: functions }, idOf) =>
      functions.flatMap(({ calls }) =>
        calls
          .toSorted((a, b) => a.line - b.line || idOf(a.callee) - idOf(b.callee) || +a.reached - +b.reached)
          .map(({ caller, callee, line, reached, indirect }) => [idOf(caller), idOf(callee), line, reached, indirect]),
      ),
  },
  merged_decisions: {
    columns: `file TEXT, line INTEGER, function TEXT, evidence TEXT, num_conditions INTEGER, num_ok_branch INTEGER,
      num_ok_mcdc INTEGER, is_libc INTEGER`,
    indexes: [['file', 'line']],
    rows: (program) =>
      judgeDecisions(program, everything).map(({ file, decision, functionName, fn, conditions }) => [
        ...[file, decision.line, functionName, decision.evidence, decision.conditions],
        decision.evidence === 'vectors' ? conditions.filter(hasBothBranches).length : null,
        conditions.filter(isIndependent).length,
        fn?.libc ?? false,
      ]),
  },
  merged_properties: {
    columns: `file TEXT, line INTEGER, function TEXT, kind TEXT, name TEXT, predicate TEXT, is_alarm INTEGER,
      is_libc INTEGER, value_status TEXT, wp_status TEXT, is_ok INTEGER`,
    indexes: [['file', 'line']],
    rows: ({ results }) =>
      judgeProperties(results, everything, []).map(({ file, property, value, wp, ok }) => [
        ...[file, property.line, property.function, property.kind, property.name, property.text],
        ...[property.alarm, property.libc, value ?? null, wp ?? null, (value ?? wp) ? ok : null],
      ]),
  },
};

export function addMergedTables(database: Database, program: Program): void {
  const ids = new Map(program.inNameOrder.map((fn, at) => [fn, at + 1]));
  for (const [table, { columns, indexes, rows }] of Object.entries(MERGED_TABLES)) {
    const definitions = columns.split(/,\s*/);
    database.run(`CREATE TABLE ${table} (${definitions.join(', ')})`);
    const names = definitions.map((definition) => definition.slice(0, definition.indexOf(' ')));
    insert(
      database,
      table,
      names,
      rows(program, (fn) => ids.get(fn) as number),
    );
    for (const index of indexes) createIndex(database, table, index);
  }
}
