import { flagsByLine } from '../coverage/points.ts';
import { type Call, measureOf, type SourceFunction } from '../coverage/program.ts';
import { align, lineNear } from './alignment.ts';
import { hashesOf } from './bodies.ts';
import type { Fact, Lost } from './facts.ts';
import type { Pairing } from './pairing.ts';
import { named } from './phrase.ts';

/** What became of the calls that reached a function: dead, removed, or nothing that the data shows. */
export function callFact(pairing: Pairing, lost: Lost): Fact | undefined {
  // An analysis's calls to a function that it lacks are out of sight, not removed.
  if (!lost.head && lost.base.statements) return undefined;
  if (lost.headCalls.some((call) => call.reached)) return undefined;
  const facts = lost.liveCalls.slice(0, 20).flatMap((call) => fateOf(pairing, call, lost.headCalls) ?? []);
  return facts.find((fact) => fact.kind === 'call-dead') ?? facts[0];
}

function fateOf(pairing: Pairing, call: Call, headCalls: Call[]): Fact | undefined {
  const caller = pairing.pairs.get(call.caller);
  const alignment = caller && align(pairing, call.caller, caller);
  const sameLine = alignment?.get(call.line);
  const remaining = headCalls.filter((other) => other.caller === caller);
  const callsBefore = call.caller.calls.filter((other) => other.callee === call.callee).length;
  const still =
    remaining.find(({ line }) => line === sameLine) ??
    (remaining.length >= callsBefore && !alignment?.size ? remaining[0] : undefined);
  const edited =
    still ?? remaining.find(({ line }) => alignment !== undefined && ![...alignment.values()].includes(line));
  if (caller && edited) return deadCall(caller, edited.line);
  const points = caller && measureOf(caller);
  if (caller && points && sameLine && call.indirect) {
    return flagsByLine(points).get(sameLine)?.includes(1) === false ? deadCall(caller, sameLine) : undefined;
  }
  const sawSource = caller !== undefined && hashesOf(pairing.head, caller.file) !== undefined;
  if (caller && (call.indirect || (sawSource ? sameLine !== undefined : !caller.statements))) return undefined;
  const was = { file: call.caller.file, line: call.line, inBase: true };
  const which = headCalls.length === 0 ? 'The last call to it' : 'The call that reached it';
  return {
    kind: 'call-removed',
    words: [`${which} was removed; it was in `, named(call.caller.name), ' at ', was, '.'],
    remedy: ['Restore the call, or delete the function if nothing needs it.'],
    ...(caller && { at: { file: caller.file, line: lineNear(alignment, call.line, caller) } }),
  };
}

function deadCall(caller: SourceFunction, line: number): Fact {
  const at = { file: caller.file, line };
  return {
    kind: 'call-dead',
    at,
    words: ['The call at ', at, ' in ', named(caller.name), ' is now dead.'],
    remedy: ['Fix what guards the call, or add a run that takes it.'],
  };
}
