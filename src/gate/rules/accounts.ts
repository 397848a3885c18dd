// Accounts for the functions that the source defines and the totals do not count.
import type { Filter } from '../../coverage/filters.ts';
import type { Program } from '../../coverage/program.ts';
import { unlistedIn } from '../../coverage/unlisted.ts';
import { compareText, sum } from '../../support/collections.ts';
import { plural } from '../../support/words.ts';
import type { Finding } from '../findings.ts';
import type { ChangedLines } from '../follow/change.ts';
import { named } from '../phrase.ts';
import type { CodeKind } from './own-code.ts';

export interface UnmeasuredFile {
  file: string;
  functions: number;
  code: CodeKind;
}

export interface Accounts {
  /** The files that define functions and that no result lists; the team's own first, and the largest of those. */
  unmeasured: UnmeasuredFile[];
  /** Functions of measured files that no result has: unused inline ones and templates, or those switched off. */
  notCompiled: number;
  /** Functions that a filter hides, or that a marker keeps out of the results. */
  leftOut: number;
}

export function accountsOf(
  { results, inFileOrder: all, byFile }: Program,
  filter: Filter,
  otherCode: Map<string, CodeKind>,
): Accounts {
  const accounts: Accounts = { unmeasured: [], notCompiled: 0, leftOut: 0 };
  accounts.leftOut = sum(all, (fn) => Number(fn.isFunction && !fn.libc && !fn.madeUp && !filter(fn)));
  const add = (file: string, counts: { functions: number; excluded: number }, isMeasured: boolean): void => {
    const missing = counts.functions > 0 && keepsFile(filter, file) ? counts.functions - counts.excluded : 0;
    accounts.leftOut += counts.functions - missing;
    if (isMeasured) accounts.notCompiled += missing;
    else if (missing > 0) accounts.unmeasured.push({ file, functions: missing, code: otherCode.get(file) ?? 'own' });
  };
  // Bazel lists a file that no test links, but with nothing in it.
  for (const [path, file] of results.files) add(path, unlistedIn(file), (byFile.get(path)?.length ?? 0) > 0);
  for (const [path, outline] of results.unmeasured ?? []) if (!outline.isGenerated) add(path, outline, false);
  accounts.unmeasured.sort(
    (a, b) =>
      Number(b.code === 'own') - Number(a.code === 'own') || b.functions - a.functions || compareText(a.file, b.file),
  );
  return accounts;
}

/** A filter for paths, asked with a name that a pattern for functions is unlikely to match. */
function keepsFile(filter: Filter, file: string): boolean {
  return filter({ file, name: '', libc: false }) || filter({ file, name: 'f', libc: false });
}

/** A warning for each of the team's own unmeasured files that the change touches. Ports and examples that it leaves alone raise none. */
export function notMeasured(
  { unmeasured }: Accounts,
  isTouched: (file: string) => boolean,
  changed: ChangedLines | undefined,
): Finding[] {
  return unmeasured
    .filter(({ file, code }) => code === 'own' && isTouched(file))
    .map(({ file, functions }) => ({
      kind: 'not-measured',
      subject: file,
      file,
      line: changed?.get(file)?.[0]?.[0] ?? 1,
      why: [
        `The change touches this file, and no result lists its ${plural(functions, 'function')}, so the gate cannot vouch for ${functions > 1 ? 'them' : 'it'}.`,
      ],
      remedy: ['Build it for coverage, or leave it out on purpose with ', named('skip-path'), '.'],
    }));
}
