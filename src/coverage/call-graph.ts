import { getOrAdd } from '../support/collections.ts';
import { functionId, TRAITS } from './results.ts';
import type { Call, SourceFunction } from './source-function.ts';

/** Turns the names that statements call into links between functions. */
export function linkCalls(analysed: SourceFunction[]): void {
  const targets = new Map<string, SourceFunction[]>();
  for (const fn of analysed) {
    for (const { file, name, traits } of fn.members) {
      targets.set(functionId(file, name), [fn]);
      // An analysis that only saw a declaration calls whichever global function has the name.
      if (!(traits & TRAITS.static)) getOrAdd(targets, functionId('', name), (): SourceFunction[] => []).push(fn);
    }
  }
  for (const caller of analysed) {
    const statements = caller.merged.statements;
    if (!statements) continue;
    const calls: Call[] = [];
    for (const [number, { callees, indirect }] of statements.calls) {
      const line = statements.lines[number - 1] ?? 0;
      const reached = statements.reached[number - 1] === 1;
      for (const id of callees) {
        for (const callee of targets.get(id) ?? []) calls.push({ caller, callee, line, reached, indirect });
      }
    }
    caller.link(calls.sort((a, b) => a.line - b.line));
  }
}

/** Tells apart the three kinds of unreached function, among those that an analysis saw. */
export function classifyUnreached(functions: SourceFunction[]): void {
  const called = new Set<SourceFunction>();
  for (const fn of functions) for (const call of fn.calls) called.add(call.callee);
  const callable = new Set(
    functions.filter((fn) => fn.reached || fn.merged.traits & (TRAITS.addressTaken | TRAITS.called)),
  );
  // A set visits what is added while it is walked, so no chain is too deep.
  for (const fn of callable) for (const call of fn.calls) callable.add(call.callee);
  for (const fn of functions) {
    if (fn.reached || !fn.statements) continue;
    if (callable.has(fn)) fn.classify('may be called');
    else fn.classify(called.has(fn) ? 'cannot be called' : 'cannot be called at all');
  }
}
