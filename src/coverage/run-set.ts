/** A set of indices into `Results.runs`, one bit each, so that memory barely grows with the number of runs. */
export type RunSet = number[];

export function addRun(set: RunSet, run: number): void {
  const word = run >>> 5;
  while (set.length <= word) set.push(0);
  set[word] = (set[word] as number) | (1 << (run & 31));
}

export function runsIn(set: RunSet): number[] {
  const runs: number[] = [];
  for (let word = 0; word < set.length; word++) {
    for (let bits = set[word] as number; bits !== 0; bits &= bits - 1) {
      runs.push(word * 32 + 31 - Math.clz32(bits & -bits));
    }
  }
  return runs;
}

/** Adds the runs of `from`, under their new indices when the two sets count runs differently. */
export function addRuns(into: RunSet, from: RunSet, renumbered?: readonly number[]): void {
  if (renumbered) {
    for (const run of runsIn(from)) addRun(into, renumbered[run] as number);
    return;
  }
  for (let word = 0; word < from.length; word++) into[word] = (into[word] ?? 0) | (from[word] as number);
}

export function sharesRun(a: RunSet, b: RunSet): boolean {
  return a.some((bits, word) => (bits & (b[word] ?? 0)) !== 0);
}
