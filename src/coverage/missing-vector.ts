// Short-circuit evaluation is a graph: a condition and its value fix what comes next. Each vector shows a path of it.
import type { Vector } from './mcdc.ts';

/** The next condition's index, or the outcome. */
type Step = number | boolean;
/** For each condition, what follows when it is false and when it is true, where known. */
type Graph = [Step | undefined, Step | undefined][];

export type Advice =
  /** Running this vector completes a pair with `partner`. */
  | { known: 'vector'; vector: Vector; partner: Vector }
  /** The vector to add begins so and must end in `outcome`; the runs do not show how it goes on. */
  | { known: 'start'; values: string; outcome: boolean; partner: Vector }
  /** No run evaluates the condition, or none in a way that can be paired: two new vectors are needed. */
  | { known: 'nothing'; evaluated: boolean };

/** What would show `condition` to be independent, as far as the observed vectors determine it. */
export function adviseOn(vectors: Vector[], condition: number, isSimple: boolean): Advice {
  const graph = learnGraph(vectors, isSimple);
  const partners = vectors.filter(({ values }) => values[condition] !== 'X');
  let partial: Advice | undefined;
  for (const partner of partners) {
    const flipped = partner.values[condition] === '1' ? 0 : 1;
    const start = partner.values.slice(0, condition) + flipped;
    const search = { graph, partner, failed: new Set<number>(), metUnknown: false };
    const values = complete(search, start, graph[condition]?.[flipped]);
    if (values) return { known: 'vector', vector: { values, outcome: !partner.outcome }, partner };
    if (search.metUnknown) partial ??= { known: 'start', values: start, outcome: !partner.outcome, partner };
  }
  return partial ?? { known: 'nothing', evaluated: partners.length > 0 };
}

interface Search {
  graph: Graph;
  partner: Vector;
  failed: Set<number>;
  metUnknown: boolean;
}

/** Follows known steps to the outcome opposite the partner's, agreeing with it wherever both evaluate. */
function complete(search: Search, values: string, step: Step | undefined): string | undefined {
  const { graph, partner, failed } = search;
  if (step === undefined) search.metUnknown = true;
  if (typeof step === 'boolean') return step === partner.outcome ? undefined : values.padEnd(graph.length, 'X');
  if (step === undefined || failed.has(step)) return undefined;
  for (const value of [0, 1] as const) {
    if (partner.values[step] === String(1 - value)) continue;
    const found = complete(search, values.padEnd(step, 'X') + value, graph[step]?.[value]);
    if (found) return found;
  }
  failed.add(step);
  return undefined;
}

function learnGraph(vectors: Vector[], isSimple: boolean): Graph {
  const blank = (): Graph => Array.from(vectors[0]?.values ?? '', () => [undefined, undefined]);
  const graph = blank();
  for (const { values, outcome } of vectors) {
    let next: Step = outcome;
    for (let at = values.length - 1; at >= 0; at--) {
      if (values[at] === 'X') continue;
      const steps = graph[at] as Graph[number];
      const value = Number(values[at]);
      // Two futures for one value: this is no plain `&&`/`||` expression, so nothing can be deduced.
      if ((steps[value] ?? next) !== next) return blank();
      steps[value] = next;
      next = at;
    }
  }
  deduce(graph, isSimple);
  return graph;
}

/**
 * In an expression of `&&`, `||` and `!`, one value of each condition leads to the next condition, and the last one's
 * two values give the two outcomes. With a single operator, every other value leads to one and the same outcome.
 */
function deduce(graph: Graph, isSimple: boolean): void {
  const earlyOutcomes = new Set(
    graph.slice(0, -1).flatMap((steps) => steps.filter((step) => typeof step === 'boolean')),
  );
  const shortCut = isSimple && earlyOutcomes.size === 1 ? [...earlyOutcomes][0] : undefined;
  for (const [at, steps] of graph.entries()) {
    const unknown = steps.indexOf(undefined);
    const other = steps[1 - unknown];
    if (unknown < 0 || other === undefined) continue;
    if (at === graph.length - 1) steps[unknown] = !other;
    else steps[unknown] = other === at + 1 ? shortCut : at + 1;
  }
}
