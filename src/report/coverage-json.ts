import { judgeDecisions } from '../coverage/mcdc.ts';
import { deadStatements, perLine } from '../coverage/per-line.ts';
import type { Count, Points } from '../coverage/points.ts';
import { countOf, runNamesOf, type SourceFunction, unitOf } from '../coverage/program.ts';
import { justifiedCount, justifiedTotals, perimeterOf, type Selection } from '../coverage/selection.ts';
import { sortedText } from '../support/collections.ts';
import type { Extras } from './coverage-report.ts';
import { conditionWords, mcdcTotals, shortfallsOf } from './mcdc-tables.ts';

export function jsonText(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

export function coverageJson(selection: Selection, extras: Extras): string {
  const { program, inNameOrder: functions, totals, justified } = selection;
  const perimeter = perimeterOf(selection);
  const place = ({ file, name }: SourceFunction): object => ({ file, name });
  return jsonText({
    totals: { ...totals, justified: justified && justifiedTotals(selection) },
    runs: sortedText(program.runNames),
    functions: functions.filter((fn) => fn.isFunction).map((fn) => describeFunction(selection, fn, extras)),
    outsideFunctions: functions.filter((fn) => !fn.isFunction).map((fn) => ({ file: fn.file, ...countOf(fn) })),
    perimeter: perimeter && {
      testsOnly: perimeter.testsOnly.map(place),
      analysesOnly: perimeter.analysesOnly.map(place),
    },
    deadStatements: extras.statements ? deadStatements(functions) : undefined,
    perLine: extras.perLines ? perLine(selection) : undefined,
    mcdc: extras.mcdc ? describeDecisions(selection) : undefined,
  });
}

function describeFunction(selection: Selection, fn: SourceFunction, { withProjects }: Extras): object {
  const count = (points: Points | undefined): Count | null =>
    points ? { reached: points.reached, total: points.total } : null;
  return {
    file: fn.file,
    name: fn.name,
    startLine: fn.start || null,
    endLine: fn.end || null,
    cyclomatic: fn.statements ? fn.merged.cyclomatic : null,
    isReached: fn.reached,
    status: fn.reach,
    unit: unitOf(fn),
    ...countOf(fn),
    statements: count(fn.statements),
    lines: count(fn.lines),
    justified: selection.justified && justifiedCount(selection, fn),
    reason: selection.justified?.valid.get(fn)?.reason,
    reachedBy: withProjects ? runNamesOf(selection.program, fn.merged.reachedBy) : undefined,
  };
}

function describeDecisions({ program, filter }: Selection): object {
  const decisions = judgeDecisions(program, filter);
  return {
    totals: mcdcTotals(decisions),
    decisions: decisions.map((result) => ({
      file: result.file,
      line: result.decision.line,
      function: result.functionName,
      evidence: result.decision.evidence,
      conditions: result.conditions.map((condition) => ({ ...condition, status: conditionWords(result, condition) })),
      missing: shortfallsOf(result),
    })),
  };
}
