import { InputError, messageOf, quoted } from '../support/errors.ts';
import { fileNameOf } from '../support/words.ts';

export interface FilterOptions {
  libc?: boolean;
  skipFunction?: string[];
  skipFile?: string[];
  skipPath?: string[];
}

/** Anything that a filter can judge: a function, or a property of one. */
export interface Located {
  file: string;
  name: string;
  libc: boolean;
}

export type Filter = (item: Located) => boolean;

export function createFilter(options: FilterOptions): Filter {
  const functions = compile('skip-function', options.skipFunction);
  const files = compile('skip-file', options.skipFile);
  const paths = compile('skip-path', options.skipPath);
  return ({ file, name, libc }: Located): boolean =>
    (options.libc === true || !libc) &&
    !functions.some((pattern) => pattern.test(name)) &&
    !files.some((pattern) => pattern.test(file) || pattern.test(fileNameOf(file))) &&
    !paths.some((pattern) => pattern.test(file));
}

function compile(option: string, patterns: string[] = []): RegExp[] {
  return patterns.map((pattern) => {
    if (pattern === '') throw new InputError(`${option}: an empty pattern would skip everything. Give one, or none.`);
    try {
      return new RegExp(pattern);
    } catch (error) {
      const cause = messageOf(error).replace(/^.*: /s, '');
      throw new InputError(
        `${option}: ${quoted(pattern)} is not a valid regular expression (${cause}). Put \\ before a special character.`,
      );
    }
  });
}
