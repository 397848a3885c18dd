import { compareText, sortedText } from '../support/collections.ts';
import type { Filter } from './filters.ts';
import { LineOwners } from './line-owners.ts';
import type { Program, SourceFunction } from './program.ts';
import type { Decision } from './results.ts';

/** One evaluation of a decision. `values` has 0, 1 or X (not evaluated) for each condition. */
export interface Vector {
  values: string;
  outcome: boolean;
}

export interface ConditionResult {
  /** With vectors, the value was seen. With flags, the compiler showed it to decide the outcome. */
  seenTrue: boolean;
  seenFalse: boolean;
  independent: boolean;
}

export interface DecisionResult {
  file: string;
  decision: Decision;
  fn: SourceFunction | undefined;
  functionName: string;
  conditions: ConditionResult[];
}

export function spellVector({ values, outcome }: Vector): string {
  return `${values}:${Number(outcome)}`;
}

export function spellFlag(condition: number, value: boolean): string {
  return `${condition}:${Number(value)}`;
}

export function vectorsOf({ observed }: Decision): Vector[] {
  return sortedText(observed).map((text) => ({ values: text.slice(0, -2), outcome: text.endsWith('1') }));
}

/** The conditions for which two vectors differ in the outcome and, of all that both evaluate, in that condition alone. */
export function independentConditions(vectors: Vector[]): Set<number> {
  const independent = new Set<number>();
  const falseOnes = vectors.filter((vector) => !vector.outcome);
  for (const a of vectors.filter((vector) => vector.outcome)) {
    for (const b of falseOnes) {
      const condition = soleDifference(a.values, b.values);
      if (condition >= 0) independent.add(condition);
    }
  }
  return independent;
}

function soleDifference(a: string, b: string): number {
  let found = -1;
  for (let at = 0; at < a.length; at++) {
    if (a[at] === b[at] || a[at] === 'X' || b[at] === 'X') continue;
    if (found >= 0) return -1;
    found = at;
  }
  return found;
}

export function judgeConditions(decision: Decision): ConditionResult[] {
  const vectors = decision.evidence === 'vectors' ? vectorsOf(decision) : undefined;
  const independent = vectors && independentConditions(vectors);
  return Array.from({ length: decision.conditions }, (_, at): ConditionResult => {
    const seen = (value: boolean): boolean =>
      vectors?.some(({ values }) => values[at] === (value ? '1' : '0')) ?? decision.observed.has(spellFlag(at, value));
    const [seenTrue, seenFalse] = [seen(true), seen(false)];
    return { seenTrue, seenFalse, independent: independent?.has(at) ?? (seenTrue && seenFalse) };
  });
}

/** Every decision that the filter keeps, by file and line; `only` narrows the files. */
export function judgeDecisions(program: Program, filter: Filter, only?: Set<string>): DecisionResult[] {
  return [...program.byFile].flatMap(([file, functions]) => {
    if (only && !only.has(file)) return [];
    const decisions = [...(program.results.files.get(file)?.decisions.values() ?? [])].sort(byPlace);
    if (decisions.length === 0) return [];
    const byName = new Map(functions.flatMap((fn) => fn.members.map(({ name }) => [name, fn] as const)));
    const owners = new LineOwners(functions);
    return decisions.flatMap((decision): DecisionResult[] => {
      const fn = byName.get(decision.function) ?? owners.at(decision.line)[0];
      if (!filter(fn ?? { file, name: decision.function, libc: false })) return [];
      const functionName = decision.function || (fn?.name ?? '');
      return [{ file, decision, fn, functionName, conditions: judgeConditions(decision) }];
    });
  });
}

function byPlace(a: Decision, b: Decision): number {
  const numeric = ({ position }: Decision): string => position.replace(/\d+/g, (digits) => digits.padStart(9, '0'));
  return (
    a.line - b.line ||
    compareText(numeric(a), numeric(b)) ||
    compareText(a.function, b.function) ||
    a.conditions - b.conditions ||
    compareText(a.evidence, b.evidence)
  );
}

export function hasBothBranches({ seenTrue, seenFalse }: ConditionResult): boolean {
  return seenTrue && seenFalse;
}

export function isIndependent({ independent }: ConditionResult): boolean {
  return independent;
}
