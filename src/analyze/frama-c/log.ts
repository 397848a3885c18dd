/** What only Frama-C's messages tell. */
export interface LogFacts {
  /** The source names of the functions that it renamed, by their new names. */
  originalNames: Map<string, string>;
  /** Defined functions for which Eva used a built-in. */
  overridden: Set<string>;
  /** Called functions with neither body nor contract, whose effects Eva guessed. */
  guessed: string[];
}

const EXCERPT_LINES = 20;

export function factsFromLog(log: string): LogFacts {
  // Messages wrap at any space.
  const text = log.replace(/\s+/g, ' ');
  const renamings = [...text.matchAll(/Variable (\S+) has been renamed to (\S+)/g)];
  const named = (pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, name = '']) => name);
  return {
    originalNames: new Map(renamings.map(([, original = '', renamed = '']) => [renamed, original])),
    overridden: new Set(named(/function (\w+): definition will be overridden/g)),
    guessed: [...new Set(named(/Neither code nor specification for function (\w+)/g))].sort(),
  };
}

/** The part of a failed run's log that most likely says why: from just before its first error, else its end. */
export function excerptOf(log: string): string {
  const [, ...lines] = log.trimEnd().split('\n');
  const firstError = lines.findIndex((line) => /\berror:|syntax error|\bFailure:/i.test(line));
  const start = Math.max(0, firstError < 0 ? lines.length - EXCERPT_LINES : firstError - 2);
  return lines
    .slice(start, start + EXCERPT_LINES)
    .map((line) => `    ${line.slice(0, 300)}`)
    .join('\n');
}

/** The option of ours that this Frama-C did not know, if that is why it failed. */
export function unknownOption(log: string, userArguments: string[]): string | undefined {
  const option = /option `(-[\w-]+)[^']*' is\s+unknown/.exec(log)?.[1];
  return userArguments.some((word) => word.split('=')[0] === option) ? undefined : option;
}
