import type { Program, SourceFunction } from '../coverage/program.ts';
import { getOrAdd, groupBy } from '../support/collections.ts';
import { type Body, bodyOf, SAME_BODY, similarity } from './bodies.ts';

type KeyOf = (fn: SourceFunction, body: () => Body | undefined) => string | undefined;
type Score = (base: SourceFunction, head: SourceFunction, alike: number | undefined) => number;

/** More functions than this with one name or line make it no clue, and comparing them all would take quadratic time. */
const MOST_CANDIDATES = 200;

/** Pairs the baseline's functions with the head's, pass after pass, from the surest evidence to the weakest. */
export class Matcher {
  readonly pairs: Map<SourceFunction, SourceFunction> = new Map();
  readonly openBase: Set<SourceFunction>;
  readonly openHead: Set<SourceFunction>;
  private readonly bodies: Map<SourceFunction, Body | null> = new Map();

  constructor(
    private readonly base: Program,
    private readonly head: Program,
  ) {
    this.openBase = new Set(base.functions.filter((fn) => !fn.madeUp));
    this.openHead = new Set(head.functions.filter((fn) => !fn.madeUp));
  }

  /** Pairs functions with equal keys. Among several, reached ones pair first, so that mere order raises no alarm. */
  byKey(keyOf: KeyOf): void {
    const reachedFirst = (functions: SourceFunction[]): SourceFunction[] =>
      functions.sort((a, b) => Number(b.reached) - Number(a.reached) || a.start - b.start);
    for (const [bases, heads] of this.groups(keyOf)) {
      reachedFirst(heads);
      for (const [index, fn] of reachedFirst(bases).slice(0, heads.length).entries())
        this.pair(fn, heads[index] as SourceFunction);
    }
  }

  /** Among functions with equal keys, pairs those with the highest scores above zero. */
  byScore(keyOf: KeyOf, score: Score): void {
    for (const [bases, heads] of this.groups(keyOf)) {
      if (Math.min(bases.length, heads.length) > MOST_CANDIDATES) continue;
      this.pairBest(
        bases.flatMap((fn) => heads.map((other) => [fn, other, score(fn, other, this.alike(fn, other))] as const)),
      );
    }
  }

  /** Pairs functions whose bodies are nearly the same, whatever their names. */
  bySimilarBody(): void {
    if (this.openBase.size === 0) return;
    const withLine = new Map<number, SourceFunction[]>();
    for (const fn of this.openHead) {
      for (const hash of new Set(this.body(this.head, fn)))
        getOrAdd(withLine, hash, (): SourceFunction[] => []).push(fn);
    }
    const scored = [...this.openBase].flatMap((fn) => {
      const sharing = (this.body(this.base, fn) ?? []).map((hash) => withLine.get(hash) ?? []);
      const candidates = new Set(sharing.filter((others) => others.length <= MOST_CANDIDATES).flat());
      const alike = [...candidates].map((other) => [fn, other, this.alike(fn, other) ?? 0] as const);
      return alike.filter(([, , score]) => score >= SAME_BODY);
    });
    this.pairBest(scored);
  }

  private pairBest(scored: (readonly [SourceFunction, SourceFunction, number])[]): void {
    const keepsReach = ([base, head]: (typeof scored)[number]): number => Number(base.reached === head.reached);
    for (const [base, head, score] of scored.sort((a, b) => b[2] - a[2] || keepsReach(b) - keepsReach(a))) {
      if (score > 0 && this.openBase.has(base) && this.openHead.has(head)) this.pair(base, head);
    }
  }

  private groups(keyOf: KeyOf): [SourceFunction[], SourceFunction[]][] {
    if (this.openBase.size === 0 || this.openHead.size === 0) return [];
    const heads = groupBy(this.openHead, (fn) => keyOf(fn, () => this.body(this.head, fn)));
    const bases = groupBy(this.openBase, (fn) => keyOf(fn, () => this.body(this.base, fn)));
    heads.delete(undefined);
    return [...bases].map(([key, group]) => [group, heads.get(key) ?? []]);
  }

  private alike(base: SourceFunction, head: SourceFunction): number | undefined {
    const [before, after] = [this.body(this.base, base), this.body(this.head, head)];
    return before && after && similarity(before, after);
  }

  private body(program: Program, fn: SourceFunction): Body | undefined {
    return getOrAdd(this.bodies, fn, () => (fn.isFunction ? (bodyOf(program, fn) ?? null) : null)) ?? undefined;
  }

  private pair(base: SourceFunction, head: SourceFunction): void {
    this.pairs.set(base, head);
    this.openBase.delete(base);
    this.openHead.delete(head);
  }
}
