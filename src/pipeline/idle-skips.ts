import type { Skip } from '../coverage/filters.ts';
import { buildProgram } from '../coverage/program.ts';
import type { Results } from '../coverage/results.ts';
import { printable } from '../support/words.ts';

const MATCHED_AGAINST = {
  name: 'no function, so it skips nothing. Write the name as the coverage table shows it',
  file: 'no file, so it skips nothing. Write the path from the root, as the coverage table shows it',
};

/** A warning for each skip pattern that matches nothing. `otherFiles` are those that the results do not hold. */
export function idleSkipWarnings(skips: Skip[], results: Results, otherFiles: () => string[]): string[] {
  const files = [...results.files.values()];
  // The cheap places to look come first, and most patterns get no further.
  const places: [Skip['subject'], () => string[]][] = [
    ['file', () => [...results.files.keys()]],
    ['name', () => files.flatMap(({ functions }) => [...functions.keys()])],
    ['name', () => files.flatMap(({ properties }) => [...properties.values()].map((property) => property.function))],
    ['name', () => buildProgram(results).inFileOrder.map(({ name }) => name)],
    ['file', otherFiles],
  ];
  let idle = skips;
  for (const [subject, list] of places) {
    const texts = idle.some((skip) => skip.subject === subject) ? list() : [];
    idle = idle.filter((skip) => skip.subject !== subject || !texts.some(skip.matches));
  }
  return idle.map(
    ({ option, pattern, subject }) => `${option}: "${printable(pattern)}" matches ${MATCHED_AGAINST[subject]}.`,
  );
}
