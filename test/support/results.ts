// Writes small result files of our own, and reads the command line's answers.
import { expect } from 'vitest';
import { reachgate } from './run.ts';

const FUNCTION_COLUMNS =
  'Function, UserName, Is defined, Is static, Addr used, #callers, Is reachable, Clone origin, File, Starting line, Ending line, #reached, #total, Is libc, Cyclomatic complexity';
const STATEMENT_COLUMNS = 'Sid, File, Line, Function, Number, Reachable, Kind, More, Self time, Self time, Is libc';
const PROPERTY_COLUMNS = 'File, Line, Function, StmtId, Kind, Name, Status, Alarm, Alarm rank, MoreInfo, Is libc';

const csv = (header, rows) => `${[header, ...rows.map((row) => row.join(', '))].join('\n')}\n`;

/**
 * An analysis in TrustInSoft's CSV. A function is `{ name, body }` and more, where `body` has one word per statement,
 * each on its own line: `1` reached, `0` dead, `1>f` calls f, and `0*f` calls f through a pointer.
 */
export function analysis(base, functions, { properties, decisions, stop } = {}) {
  const functionRows = [];
  const statementRows = [];
  for (const [index, fn] of functions.entries()) {
    const { name, body, file = 'a.c', start = 10 * (index + 1), userName = name } = fn;
    const words = body.split(' ');
    const libc = fn.libc ? 'libc:yes' : 'libc:no';
    const reached = words.filter((word) => word[0] === '1').length;
    const reachable = reached > 0 || fn.bySpecification ? 'reachable' : 'unreachable';
    const linkage = [fn.static ? 'static' : 'global', fn.addressTaken ? 'yes' : 'no'];
    const place = [file, start, start + words.length + 1];
    functionRows.push([
      name,
      userName,
      'defined',
      ...linkage,
      1,
      reachable,
      fn.cloneOf ?? 'NA',
      ...place,
      reached,
      words.length,
      libc,
      1,
    ]);
    for (const [at, word] of words.entries()) {
      const more = { '>': `direct call: ${word.slice(2)}`, '*': `indirect call (${word.slice(2)})` }[word[1]] ?? '';
      const status = word[0] === '1' ? 'reachable' : 'unreachable';
      statementRows.push([
        statementRows.length,
        file,
        start + at + 1,
        name,
        at + 1,
        status,
        'instruction',
        more,
        '0.0',
        '0.0',
        libc,
      ]);
    }
  }
  const files = {
    [`${base}_functions.csv`]: csv(FUNCTION_COLUMNS, functionRows),
    [`${base}_statements.csv`]: csv(STATEMENT_COLUMNS, statementRows),
  };
  if (properties) files[`${base}_properties.csv`] = csv(PROPERTY_COLUMNS, properties.map(propertyRow));
  if (decisions)
    files[`${base}_decisions.csv`] = csv('File, Line, Function, #conditions, Conditions, Mixed, Traces', decisions);
  if (stop) {
    const program_point = { file: 'a.c', ...stop };
    const alarms = { list: [{ kind: 'division by zero', predicate: 'd != 0', program_point }] };
    files[`${base}_results.json`] = JSON.stringify({
      degeneration: { status: 'NOT OK', reason: 'stop at nth alarm', program_point },
      alarms,
    });
  }
  return files;
}

function propertyRow({ line = 11, fn = 'f', kind = 'assert', name = '', status, alarm = false, info = '' }) {
  return ['a.c', line, fn, 1, kind, name, status, alarm ? 'yes' : 'no', -1, info, 'libc:no'];
}

/** One lcov section from records parted by spaces. */
export function lcov(file, records) {
  return `TN:\nSF:${file}\n${records.split(' ').join('\n')}\nend_of_record\n`;
}

/** Runs a command with `--format json`; it must not have ended in an error. */
export function json(cwd, ...args) {
  const { status, stdout, stderr } = reachgate(cwd, [...args, '--format', 'json']);
  if (status !== 0 && status !== 1) throw new Error(`reachgate ${args.join(' ')} exited with ${status}: ${stderr}`);
  return { ...JSON.parse(stdout), status, stderr };
}

/** Whether each function is reached, by `file:name`. */
export function reach(cwd, ...args) {
  return Object.fromEntries(
    json(cwd, 'coverage', ...args).functions.map((fn) => [`${fn.file}:${fn.name}`, fn.isReached]),
  );
}

export function snapshot(cwd, output, ...inputs) {
  const { status, stderr } = reachgate(cwd, ['snapshot', ...inputs, '-o', output]);
  expect(status, stderr).toBe(0);
}

/** Each finding as `kind subject`, those beneath another too. */
export function found({ findings }) {
  return findings
    .flatMap((finding) => [finding, ...(finding.beneath ?? [])])
    .map(({ kind, subject }) => `${kind} ${subject}`);
}

/** A refusal: exit 2, a message, and neither a result nor a stack trace. */
export function expectRefusal({ status, stdout, stderr }, message) {
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at |unexpected error/m);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
}
