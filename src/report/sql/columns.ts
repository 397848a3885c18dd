// The name and the type that each title of a CSV file gets.

export interface Column {
  name: string;
  type: 'INTEGER' | 'REAL' | 'TEXT';
  convert: (field: string) => string | number | null;
}

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const WHOLE =
  words(`sid line number starting_line ending_line max_block_depth memexec_hits cyclomatic_complexity dead_id
  slevel_counter slevel_limit widening stmt_id alarm_rank call_number statement_number size_bytes`);
const FRACTIONAL = /^(?:coverage|\w+_(?:time|ratio))$/;
const FLAGS = words(`is_defined is_static is_reachable is_called is_libc addr_used dead_code_entry
  dead_code_exit alarm toplevel defined initialized volatile const temporary`);
const TRUE = words('yes libc:yes true defined static reachable called');
const FALSE = new Set([...words('no libc:no false undefined declared global unreachable'), 'not called']);

export function snakeCase(title: string): string {
  const name = title
    .replace(/^#/, 'num ')
    .replace('(s)', 's')
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu);
  return name?.join('_') ?? 'untitled';
}

const isAbsent = (field: string): boolean => field === '' || field === 'NA';

// A value of an unforeseen form stays as it was written: SQLite keeps text in a column of any type.
function toNumber(field: string): string | number | null {
  if (/^-?\d{1,15}(?:\.\d+)?$/.test(field)) return Number(field);
  return isAbsent(field) ? null : field;
}

function toFlag(field: string): string | number | null {
  const word = field.toLowerCase();
  if (TRUE.has(word) || FALSE.has(word)) return Number(TRUE.has(word));
  return isAbsent(field) ? null : field;
}

function typeOf(name: string): Omit<Column, 'name'> {
  if (FLAGS.has(name)) return { type: 'INTEGER', convert: toFlag };
  if (WHOLE.has(name) || name.startsWith('num_')) return { type: 'INTEGER', convert: toNumber };
  return FRACTIONAL.test(name) ? { type: 'REAL', convert: toNumber } : { type: 'TEXT', convert: (field) => field };
}

/** A name that is taken, by an earlier title or by `reserved`, gets `_2`, `_3` and so on. */
export function columnsOf(header: string[], reserved: string[]): Column[] {
  const taken = new Set(reserved);
  return header.map(snakeCase).map((plain) => {
    let name = plain;
    for (let count = 2; taken.has(name); count++) name = `${plain}_${count}`;
    taken.add(name);
    return { name, ...typeOf(plain) };
  });
}
