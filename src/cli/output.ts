import { writeFileAtomically } from '../support/write-file.ts';

/** Progress and remarks go to stderr, which leaves stdout to the results. */
export function say(message: string): void {
  process.stderr.write(`${message}\n`);
}

export function warn(message: string): void {
  say(`reachgate: warning: ${message}`);
}

export function emit(content: string, outputFile?: string): void {
  if (outputFile === undefined) process.stdout.write(content);
  else writeFileAtomically(outputFile, content);
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}
