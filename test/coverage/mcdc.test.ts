import fc from 'fast-check';
import { expect, test } from 'vitest';
import { independentConditions } from '../../src/coverage/mcdc.ts';
import { adviseOn } from '../../src/coverage/missing-vector.ts';

/** An expression of `&&`, `||` and `!` over the conditions from `first` on. */
function expression(count, first = 0) {
  if (count === 1) return fc.record({ condition: fc.constant(first), negated: fc.boolean() });
  return fc
    .integer({ min: 1, max: count - 1 })
    .chain((cut) =>
      fc.record({ and: fc.boolean(), left: expression(cut, first), right: expression(count - cut, first + cut) }),
    );
}

function execute(tree, inputs) {
  const values = inputs.map(() => 'X');
  const evaluate = (node) => {
    if (node.left)
      return node.and ? evaluate(node.left) && evaluate(node.right) : evaluate(node.left) || evaluate(node.right);
    values[node.condition] = `${Number(inputs[node.condition])}`;
    return inputs[node.condition] !== node.negated;
  };
  const outcome = evaluate(tree);
  return { values: values.join(''), outcome };
}

const operators = (node) => (node.left ? [node.and, ...operators(node.left), ...operators(node.right)] : []);
const allInputs = (count) =>
  Array.from({ length: 2 ** count }, (_, bits) => Array.from({ length: count }, (_, at) => Boolean((bits >> at) & 1)));

const runs = fc.integer({ min: 1, max: 6 }).chain((count) =>
  fc
    .tuple(expression(count), fc.subarray(allInputs(count), { minLength: 1, maxLength: Math.min(8, 2 ** count) }))
    .map(([tree, inputs]) => ({
      count,
      tree,
      vectors: inputs.map((each) => execute(tree, each)),
    })),
);

test('the pair search equals brute force over all inputs', () => {
  fc.assert(
    fc.property(runs, ({ count, tree, vectors }) => {
      // By the definition: two inputs that differ in the one condition alone, whose executions were both seen and disagree.
      const seen = new Set(vectors.map(({ values }) => values));
      const isIndependent = (condition) =>
        allInputs(count).some((inputs) => {
          const [a, b] = [execute(tree, inputs), execute(tree, inputs.with(condition, !inputs[condition]))];
          return a.outcome !== b.outcome && seen.has(a.values) && seen.has(b.values);
        });
      expect([...independentConditions(vectors)].sort()).toEqual([...Array(count).keys()].filter(isIndependent));
    }),
    { numRuns: 1000 },
  );
});

test('a missing vector can really happen, and completes the pair', () => {
  const advised = { vector: 0, start: 0, nothing: 0 };
  fc.assert(
    fc.property(runs, ({ count, tree, vectors }) => {
      const possible = allInputs(count).map((inputs) => execute(tree, inputs));
      const completes = (condition) => (vector) => independentConditions([...vectors, vector]).has(condition);
      for (const condition of [...Array(count).keys()].filter((at) => !independentConditions(vectors).has(at))) {
        const advice = adviseOn(vectors, condition, new Set(operators(tree)).size < 2);
        advised[advice.known]++;
        if (advice.known === 'vector') expect(possible.filter(completes(condition))).toContainEqual(advice.vector);
        if (advice.known === 'nothing') expect(possible.filter(completes(condition))).toEqual([]);
      }
    }),
    { numRuns: 1000 },
  );
  expect(Math.min(...Object.values(advised))).toBeGreaterThan(50);
});
