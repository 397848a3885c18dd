import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addCell, lineCell } from '../../src/coverage/line-table.ts';
import { buildProgram, OUTSIDE_FUNCTIONS } from '../../src/coverage/program.ts';
import { emptyResults, fileIn, functionIn } from '../../src/coverage/results.ts';

// Around the end of a page of the line table, and far past it.
const line = fc.oneof(...[1, 250, 70_000].map((min) => fc.integer({ min, max: min + 12 })));
const anyFunction = fc
  .record({ start: line, length: fc.option(fc.constantFrom(0, 1, 3, 8, 300)), isEntered: fc.boolean() })
  .map(({ length, ...fn }) => ({ ...fn, end: length === null ? 0 : fn.start + length }));
const anyLines = fc.uniqueArray(fc.tuple(line, fc.boolean()), { selector: ([number]) => number, size: 'medium' });

/** The rule, one line at a time: the innermost functions own it, and one without an end stops before the next. */
function ownersOf(number, functions) {
  const endOf = ({ start, end }) => end || Math.min(...functions.map((fn) => fn.start).filter((at) => at > start)) - 1;
  const around = functions.filter((fn) => fn.start <= number && number <= endOf(fn));
  const innermost = Math.max(...around.map(({ start }) => start));
  return functions.filter((fn) => fn.start === innermost && (fn.end === 0 || number <= fn.end));
}

test('each line goes to the innermost functions around it', () => {
  const property = fc.property(fc.array(anyFunction, { maxLength: 6 }), anyLines, (functions, lines) => {
    const results = { ...emptyResults(), runs: [{ name: 'run', sort: 'test' }] };
    const file = fileIn(results, 'a.c');
    for (const [at, { start, end, isEntered }] of functions.entries())
      Object.assign(functionIn(file, `f${at}`), { start, end, reachedBy: [Number(isEntered)] });
    for (const [number, wasRun] of lines) addCell(file.lines, number, lineCell(wasRun));
    const built = buildProgram(results).byFile.get('a.c');

    const expectLines = (name, isEntered, isOwn) => {
      const own = lines.filter(([number]) => isOwn(ownersOf(number, functions))).sort(([a], [b]) => a - b);
      const flags = own.map(([, wasRun]) => Number(wasRun && isEntered));
      const found = built.find((fn) => fn.name === name)?.lines;
      expect(found?.lines ?? []).toEqual(own.map(([number]) => number));
      expect(found?.flags ?? []).toEqual(flags);
      expect([found?.reached ?? 0, found?.total ?? 0]).toEqual([flags.filter(Boolean).length, own.length]);
    };
    for (const [at, fn] of functions.entries()) expectLines(`f${at}`, fn.isEntered, (owners) => owners.includes(fn));
    expectLines(OUTSIDE_FUNCTIONS, true, (owners) => owners.length === 0);
  });
  fc.assert(property, { numRuns: 1000 });
});
