import { groupBy, sortedValues } from '../support/collections.ts';
import { parseShard } from '../support/shard.ts';
import { someOf } from '../support/words.ts';
import { type Program, sortedByName } from './program.ts';
import type { FileResults, Results } from './results.ts';
import type { Selection } from './selection.ts';

/** Statements merge by number, which misleads when analyses disagree on a function's body. */
export function sizeMismatches({ program, inFileOrder: kept }: Selection): string[] {
  if (program.analysed.length === 0) return [];
  return sortedByName(kept.filter((fn) => fn.statements)).flatMap((fn) =>
    fn.members.flatMap(({ name, statements }) => {
      if (!statements || statements.sizes.size < 2 || fn.madeUp) return [];
      const sizes = [...statements.sizes].sort(([a], [b]) => a - b).map(([size, run]) => `${size} in ${run}`);
      return `${fn.file}: ${name} has different numbers of statements (${someOf(sizes)}), so its merged count may be wrong. Analyse it with the same preprocessing everywhere.`;
    }),
  );
}

/** The files for which the results have lines but no function, or nothing at all. */
export function filesWithoutFunctions({ results }: Program): Record<'linesOnly' | 'empty', FileResults[]> {
  const files = sortedValues(results.files).filter((file) => file.functions.size === 0);
  return {
    linesOnly: files.filter(({ lines }) => lines.size > 0),
    empty: files.filter(({ lines, decisions, properties }) => lines.size + decisions.size + properties.size === 0),
  };
}

/** The `I/N` of the shards that should be in the results and are not. */
export function missingShards({ shards }: Results): string[] {
  const byCount = groupBy([...shards].map(parseShard), (shard) => shard.count);
  return [...byCount.keys()].flatMap((count) =>
    Array.from({ length: count }, (_, index) => `${index + 1}/${count}`).filter((shard) => !shards.has(shard)),
  );
}
