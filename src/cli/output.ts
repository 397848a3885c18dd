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

/** Waits for each piece to be taken, so that a slow reader does not make the whole text pile up in memory. */
export async function emitPieces(pieces: Iterable<string>): Promise<void> {
  for (const piece of pieces) {
    const failure = await new Promise((settle) => process.stdout.write(piece, settle));
    if (failure) return;
  }
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}
