import { InputError, quoted } from '../../support/errors.ts';

/** One element of argv: a given text, or any text of exactly or at most some length. */
export type Argument = { kind: 'text'; text: string } | { kind: 'exactly' | 'at-most'; length: number };

const UNKNOWN_TEXTS = new Map<string, 'exactly' | 'at-most'>([
  ['-tis-cst', 'exactly'],
  ['-tis-var', 'at-most'],
]);
const LONGEST_UNKNOWN = 65_536;

/** Reads what follows `--` on the command line of mk-main. */
export function parseArguments(words: string[]): Argument[] {
  const parsed: Argument[] = [];
  const rest = words.values();
  for (const word of rest) {
    const kind = UNKNOWN_TEXTS.get(word);
    if (kind) parsed.push({ kind, length: lengthAfter(word, rest.next().value) });
    else if (word === '-') parsed.push({ kind: 'text', text: textAfterDash(rest.next().value) });
    else if (!word.startsWith('-')) parsed.push({ kind: 'text', text: word });
    else throw new InputError(`the argument ${quoted(word)} begins with a dash. Put a lone - before it.`);
  }
  return parsed;
}

function lengthAfter(option: string, word: string | undefined): number {
  if (word !== undefined && /^\d+$/.test(word) && Number(word) <= LONGEST_UNKNOWN) return Number(word);
  const found = word === undefined ? 'nothing' : quoted(word);
  throw new InputError(`${option} is followed by ${found}. Give it a length from 0 to ${LONGEST_UNKNOWN}.`);
}

function textAfterDash(word: string | undefined): string {
  if (word !== undefined) return word;
  throw new InputError('the last argument is a lone -, which only announces the next. Write - - to pass a dash.');
}

/** Reads `val-args`, whose first character is the separator of the rest. */
export function splitValArgs(valArgs: string): Argument[] {
  const [separator] = valArgs;
  if (separator === undefined) return [];
  const [, ...texts] = valArgs.split(separator);
  return texts.map((text) => ({ kind: 'text', text }));
}
