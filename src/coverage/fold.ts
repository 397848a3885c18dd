import { compareText, groupBy } from '../support/collections.ts';
import { mergeFunction } from './merge.ts';
import { isIdentifier, type NameParts, partsOf } from './names.ts';
import { type FileResults, type FunctionResults, newFunction } from './results.ts';

/** One function of the source, with all that the tools reported under different names for it. */
export interface Folded {
  merged: FunctionResults;
  parts: NameParts;
  /** The name that follows it from commit to commit. Overloads of a template share one, as do a function's lambdas. */
  family: string;
  members: FunctionResults[];
}

/**
 * Joins the instances of a template or lambda, in order of lines. The table shows what the tools said, so only the
 * gate joins an analyser's clones with their origin, and only the table joins aliases.
 */
export function foldFunctions(file: FileResults, forGate: boolean): Folded[] {
  const records = [...file.functions.values()];
  if (records.every(isPlain)) return records.map(plainFolded).sort(byPlace);
  const byLeader = groupBy(records, (fn) => leaderOf(fn, file, forGate));
  const singles = [...byLeader].map(([name, members]): Folded => {
    const parts = partsOf(name);
    const family = parts.isTemplate || parts.lambda ? parts.generic : name;
    return { merged: combine(file.path, name, members), parts, family, members };
  });
  const families = groupBy(singles.sort(byPlace), (single) => single.family);
  return [...families.values()].flatMap((family) => foldFamily(file.path, family)).sort(byPlace);
}

/** Most C functions have nothing to be joined with. */
export function isPlain({ name, cloneOf, aliasOf }: FunctionResults): boolean {
  return cloneOf === '' && aliasOf === '' && isIdentifier(name);
}

export function plainFolded(fn: FunctionResults): Folded {
  return { merged: fn, parts: partsOf(fn.name), family: fn.name, members: [fn] };
}

export function byPlace(a: Folded, b: Folded): number {
  return byStart(a.merged, b.merged);
}

export function byStart(a: FunctionResults, b: FunctionResults): number {
  return a.start - b.start || compareText(a.name, b.name);
}

function leaderOf(fn: FunctionResults, file: FileResults, forGate: boolean): string {
  if (forGate && fn.cloneOf) return fn.cloneOf;
  // A header's function has parameters in its name when C++ includes it, and some Cobertura writers give any an empty list.
  const inC = fn.name.includes('(') ? file.functions.get(fn.name.slice(0, fn.name.indexOf('('))) : undefined;
  if (inC && inC.start > 0 && inC.start <= Math.max(fn.start, fn.end) && fn.start <= Math.max(inC.start, inC.end))
    return inC.name;
  let leader = fn;
  // An alias names a lesser name, so the walk ends.
  while (!forGate && leader.aliasOf !== '' && compareText(leader.aliasOf, leader.name) < 0) {
    const next = file.functions.get(leader.aliasOf);
    if (!next) break;
    leader = next;
  }
  return leader.name;
}

export function combine(file: string, name: string, members: FunctionResults[]): FunctionResults {
  if (members.length === 1 && members[0]?.name === name) return members[0];
  const merged = newFunction(file, name);
  for (const member of members) mergeFunction(merged, member);
  return merged;
}

function foldFamily(file: string, family: Folded[]): Folded[] {
  const isLambda = family[0]?.parts.lambda !== undefined;
  if (family.length === 1 && !isLambda) return family;
  const clusters = clusterByPlace(family).flatMap((cluster) => (isLambda ? splitLambdas(cluster) : [cluster]));
  return clusters.map((cluster, index): Folded => {
    const first = cluster[0] as Folded;
    if (cluster.length === 1 && !isLambda) return first;
    const name = clusters.length === 1 ? first.family : `${first.family} #${index + 1}`;
    const members = cluster.flatMap((instance) => instance.members);
    return { ...first, members, merged: combine(file, name, members) };
  });
}

/** Only the place tells a template's instances from its overloads. gcc starts at the name and clang at the brace. */
function clusterByPlace(family: Folded[]): Folded[][] {
  const clusters: Folded[][] = [];
  for (const instance of family) {
    const { start, end } = instance.merged;
    const previous = clusters.at(-1)?.at(-1)?.merged;
    const sameEnd = end === previous?.end && end > 0;
    if (start > 0 && (start === previous?.start || sameEnd)) clusters.at(-1)?.push(instance);
    else clusters.push([instance]);
  }
  return clusters;
}

/** Parts lambdas that share a line by their rank among those that the same compiler named. */
function splitLambdas(cluster: Folded[]): Folded[][] {
  const numberOf = ({ parts }: Folded): number => Number(/(\d+)\D*$/.exec(parts.lambda ?? '')?.[1] ?? -1);
  const ranks = new Map<Folded, number>();
  for (const instances of groupBy(cluster, ({ parts }) => parts.lambda?.[0]).values()) {
    const numbers = [...new Set(instances.map(numberOf))].sort((a, b) => a - b);
    for (const instance of instances) ranks.set(instance, numbers.indexOf(numberOf(instance)));
  }
  const ranked = [...groupBy(cluster, (instance) => ranks.get(instance) ?? 0)];
  return ranked.sort(([a], [b]) => a - b).map(([, instances]) => instances);
}
