import { appendFileSync } from 'node:fs';
import { info, notice, warning } from '@actions/core';
import { clipped, MOST_ANNOTATIONS } from '../github/annotations.ts';
import type { Log } from '../pipeline/settings.ts';
import { printable } from '../support/words.ts';

/** The rest of the step's ten warnings is kept for findings. */
const MOST_GENERAL_WARNINGS = 3;
/** One stays free for a comment or a baseline that fails after the findings are out. */
const LATE_WARNINGS = 1;

/** Prints text that may hold a user's, which the runner must not take for a command. */
export function print(text: string): void {
  info(
    text
      .trimEnd()
      .replace(/^(\s*)::/gm, '$1: :')
      .replaceAll('##[', '## ['),
  );
}

/** The step's log and summary. Warnings and notes are also kept for the report. */
export class StepLog implements Log {
  readonly notes: string[] = [];
  private warnings: number = 0;
  private mostWarnings: number = MOST_GENERAL_WARNINGS;

  readonly warn = (message: string): void => {
    this.notes.push(message);
    if (this.warnings >= this.mostWarnings) print(`Warning: ${printable(message)}`);
    else {
      this.warnings++;
      warning(clipped(message));
    }
  };

  readonly note = (message: string): void => {
    this.notes.push(message);
    print(printable(message));
  };

  readonly notice = (message: string): void => notice(clipped(message));

  /** How many warnings the findings may take. */
  takeRoomForFindings(): number {
    const room = MOST_ANNOTATIONS - LATE_WARNINGS - this.warnings;
    this.mostWarnings = this.warnings + LATE_WARNINGS;
    return room;
  }

  /** The toolkit's own summary writer throws where a runner has no summary file, and escapes nothing anyway. */
  summarise(markdown: string): void {
    const path = process.env.GITHUB_STEP_SUMMARY;
    if (path) appendFileSync(path, markdown);
  }
}
