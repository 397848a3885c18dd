import {
  type ConditionResult,
  type DecisionResult,
  hasBothBranches,
  isIndependent,
  type Vector,
  vectorsOf,
} from '../coverage/mcdc.ts';
import { type Advice, adviseOn } from '../coverage/missing-vector.ts';
import { type Count, percent } from '../coverage/points.ts';
import { type Cell, PLACE_COLUMNS, styled, type Table } from './table.ts';

const hasVectors = ({ decision }: DecisionResult): boolean => decision.evidence === 'vectors';
const withRatio = (count: Count): Cell[] => [count.reached, percent(count, 2)];

function counted<Item>(items: Item[], test: (item: Item) => boolean): Count {
  return { reached: items.filter(test).length, total: items.length };
}

/** The decisions whose every condition is covered. Flags say nothing of branches, so those decisions are not counted there. */
export function mcdcTotals(decisions: DecisionResult[]): { branch: Count; mcdc: Count } {
  return {
    branch: counted(decisions.filter(hasVectors), ({ conditions }) => conditions.every(hasBothBranches)),
    mcdc: counted(decisions, ({ conditions }) => conditions.every(isIndependent)),
  };
}

export function conditionWords(
  { decision }: DecisionResult,
  { seenTrue, seenFalse, independent }: ConditionResult,
): string {
  if (independent) return 'ok';
  if (decision.evidence === 'flags') return `${seenTrue ? 'false' : seenFalse ? 'true' : 'true and false'} not shown`;
  if (seenTrue === seenFalse) return seenTrue ? 'MC/DC criteria not reached' : 'never evaluated';
  return seenTrue ? 'else branch dead' : 'then branch dead';
}

export function mcdcTable(decisions: DecisionResult[]): Table {
  const { branch, mcdc } = mcdcTotals(decisions);
  const figures = ['#conditions', '#ok(branch)', 'Branch coverage', '#ok(MC/DC)', 'MC/DC coverage'];
  return {
    columns: [...PLACE_COLUMNS, ['Mixed', 'prose'], ...styled('figure', ...figures), ['Details', 'prose']],
    rows: decisions.map((result) => {
      const { file, decision, functionName, conditions } = result;
      const details = `(${conditions.map((condition) => conditionWords(result, condition)).join('; ')})`;
      return [
        file,
        decision.line,
        functionName,
        decision.mixed,
        decision.conditions,
        ...(hasVectors(result) ? withRatio(counted(conditions, hasBothBranches)) : ['', '']),
        ...withRatio(counted(conditions, isIndependent)),
        hasVectors(result) ? details : `${details} from the compiler's verdicts without test vectors`,
      ];
    }),
    totals: [['TOTAL(decisions)', '', '', '', decisions.length, ...withRatio(branch), ...withRatio(mcdc), '']],
  };
}

export interface Shortfall {
  /** Counted from 1. */
  condition: number;
  /** Such as `0+1+1 -> true`, where the runs determine it. */
  vector: string | undefined;
  note: string;
}

const trace = (values: string): string => [...values].join('+');
export const spellTrace = ({ values, outcome }: Vector): string => `${trace(values)} -> ${outcome}`;

export function shortfallsOf(result: DecisionResult): Shortfall[] {
  const { decision, conditions } = result;
  const vectors = hasVectors(result) ? vectorsOf(decision) : undefined;
  return conditions.flatMap((condition, at): Shortfall[] => {
    if (condition.independent) return [];
    if (!vectors)
      return [
        {
          condition: at + 1,
          vector: undefined,
          note: `${conditionWords(result, condition)}; this format has no vectors`,
        },
      ];
    const advice = adviseOn(vectors, at, decision.mixed === 'simple');
    return [
      {
        condition: at + 1,
        vector: advice.known === 'vector' ? spellTrace(advice.vector) : undefined,
        note: noteOn(advice),
      },
    ];
  });
}

function noteOn(advice: Advice): string {
  if (advice.known === 'nothing') {
    return `needs two new vectors: ${advice.evaluated ? 'none of those seen can be paired' : 'no run evaluates it'}`;
  }
  if (advice.known === 'vector') return `pairs with ${spellTrace(advice.partner)}`;
  return `try ${trace(advice.values)}+... with the outcome ${advice.outcome} to pair with ${spellTrace(advice.partner)}; no run shows what is evaluated next`;
}

export function missingVectorsTable(decisions: DecisionResult[]): Table {
  return {
    columns: [...PLACE_COLUMNS, ['Condition', 'figure'], ['Missing vector', 'name'], ['What is known', 'prose']],
    rows: decisions.flatMap((result) =>
      shortfallsOf(result).map(({ condition, vector = '', note }) => [
        result.file,
        result.decision.line,
        result.functionName,
        condition,
        vector,
        note,
      ]),
    ),
  };
}
