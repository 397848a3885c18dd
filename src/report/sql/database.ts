import { readFileSync } from 'node:fs';
import initSqlJs, { type Database } from 'sql.js';
import { assetPath } from '../../support/assets.ts';

export type Value = string | number | boolean | null;

export async function createDatabase(): Promise<Database> {
  const wasmBinary = new Uint8Array(readFileSync(assetPath('sql.js/dist/sql-wasm.wasm'))).buffer;
  const database = new (await initSqlJs({ wasmBinary })).Database();
  // The file is built in memory and written whole, so there is nothing to roll back.
  database.run('PRAGMA journal_mode = OFF; BEGIN');
  return database;
}

export function finish(database: Database): Uint8Array {
  database.run('ANALYZE; COMMIT');
  return database.export();
}

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Values are always bound, never spliced into SQL. */
export function insert(database: Database, table: string, columns: string[], rows: Iterable<Value[]>): void {
  const statement = database.prepare(
    `INSERT INTO ${identifier(table)} (${columns.map(identifier).join()}) VALUES (${columns.map(() => '?').join()})`,
  );
  for (const row of rows) statement.run(row.map((value) => (typeof value === 'boolean' ? Number(value) : value)));
  statement.free();
}

export function createIndex(database: Database, table: string, columns: string[]): void {
  const name = identifier(`${table} by ${columns.join(', ')}`);
  database.run(`CREATE INDEX ${name} ON ${identifier(table)} (${columns.map(identifier).join()})`);
}
