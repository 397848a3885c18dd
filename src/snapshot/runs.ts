// A file's entry names runs by ids and not by their order, so that a new test changes only the files that it reaches.

import { addBit, addBits, type BitSet, bitsIn } from '../coverage/bit-set.ts';
import type { FileResults, Run } from '../coverage/results.ts';
import type { Json } from '../read/decode/json.ts';
import { compareText, getOrAdd } from '../support/collections.ts';
import { crypto } from '../support/libraries.ts';
import { RUN_ID_LENGTH } from './format.ts';

export type SpellRuns = (runs: Readonly<BitSet>) => string;
export type ReadRuns = (parent: Json, key: string | number) => BitSet;

export function byName(a: Run, b: Run): number {
  return compareText(a.name, b.name) || compareText(a.sort, b.sort);
}

/** In the order of the runs. Should two hashes ever agree, the later name is hashed again. */
export function runIds(runs: Run[]): string[] {
  const hash = (text: string): string =>
    crypto().createHash('sha1').update(text).digest('base64url').slice(0, RUN_ID_LENGTH);
  const ids = new Map<Run, string>();
  const taken = new Set<string>();
  for (const run of runs.toSorted(byName)) {
    let id = hash(`${run.sort} ${run.name}`);
    while (taken.has(id)) id = hash(id);
    taken.add(id);
    ids.set(run, id);
  }
  return runs.map((run) => ids.get(run) as string);
}

/** The ids of the runs that a file has to do with, and a way to spell sets of them. */
export function runSpeller(file: FileResults, ids: string[]): { runs: string; spellRuns: SpellRuns } {
  const all: BitSet = [];
  for (const { reachedBy } of file.functions.values()) addBits(all, reachedBy);
  for (const { statuses } of file.properties.values()) for (const runs of statuses.values()) addBits(all, runs);
  const own = bitsIn(all).sort((a, b) => compareText(ids[a] as string, ids[b] as string));
  const ranks = new Map(own.map((run, rank) => [run, rank]));
  const spell = (set: Readonly<BitSet>): string => {
    const bytes = Buffer.alloc(Math.ceil(own.length / 8));
    for (const run of bitsIn(set)) {
      const rank = ranks.get(run) as number;
      bytes[rank >>> 3] = (bytes[rank >>> 3] as number) | (1 << (rank & 7));
    }
    return bytes.toString('hex');
  };
  const spelled = new Map<number | string, string>();
  return {
    runs: own.map((run) => ids[run]).join(''),
    spellRuns: (set) => getOrAdd(spelled, set.length > 1 ? set.join() : (set[0] ?? 0), () => spell(set)),
  };
}

/** `indices` gives the run for each bit. */
export function runReader(indices: number[]): ReadRuns {
  const count = indices.length;
  return (parent, key) => {
    const hex = parent.text(key);
    const bytes = Buffer.from(hex, 'hex');
    const fits = bytes.length === Math.ceil(count / 8) && (bytes.at(-1) ?? 0) >>> (((count - 1) & 7) + 1) === 0;
    if (!fits || bytes.length * 2 !== hex.length) throw parent.at(key).wrong(`a set of ${count} runs in hexadecimal`);
    const runs: BitSet = [];
    for (let bit = 0; bit < count; bit++)
      if ((bytes[bit >>> 3] as number) & (1 << (bit & 7))) addBit(runs, indices[bit] as number);
    return runs;
  };
}

export function readRun(item: Json): Run {
  const run: Run = { name: item.text('name'), sort: item.oneOf('sort', ['analysis', 'test'] as const) };
  if (item.raw('withoutReach') === true) run.withoutReach = true;
  if (!item.has('stop')) return run;
  const stop = item.at('stop');
  const [file, line] = [stop.text('file'), stop.line('line')];
  return {
    ...run,
    stop: { file, line, function: stop.text('function'), reason: stop.text('reason'), alarm: stop.text('alarm') },
  };
}
