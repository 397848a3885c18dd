import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import type { Selection } from '../coverage/selection.ts';
import { readSource } from '../read/sources.ts';
import { htmlReport } from '../report/html/report.ts';
import type { Outcome } from '../report/outcome.ts';
import { LIMITS, mebibytes } from '../support/limits.ts';
import { relativeWithSlashes } from '../support/paths.ts';
import { plural, someOf } from '../support/words.ts';
import { writeFileAtomically } from '../support/write-file.ts';
import type { Settings } from './settings.ts';

/** Returns the HTML report. With a folder, it holds the sources and is also written there. */
export function makeHtml(
  selection: Selection,
  outcome: Outcome | undefined,
  folder: string | undefined,
  { paths, log }: Settings,
): string {
  if (folder === undefined) return htmlReport({ selection, outcome, sourceOf: undefined });
  const missing: string[] = [];
  let room: number = LIMITS.embeddedSourceBytes;
  const sourceOf = (file: string): string | undefined => {
    const source = publishableSource(paths.root, file);
    if (source === undefined || source.length > room) {
      missing.push(file);
      return undefined;
    }
    room -= source.length;
    return source;
  };
  const report = htmlReport({ selection, outcome, sourceOf });
  const path = join(folder, 'index.html');
  writeFileAtomically(path, report);
  if (missing.length > 0) {
    log.note(
      `The HTML report lacks the source of ${plural(missing.length, 'file')} (${someOf(missing)}). It takes only text files under the root, up to ${mebibytes(LIMITS.embeddedSourceBytes)} in all.`,
    );
  }
  log.note(`The HTML report is ${path}.`);
  return report;
}

/** Results can name any file, and a job's checkout may keep its token in `.git`. */
function publishableSource(root: string, file: string): string | undefined {
  const source = readSource(root, file);
  if (source === undefined || source.includes('\0')) return undefined;
  const real = relativeWithSlashes(root, realpathSync(join(root, file)));
  return /(?:^|\/)\.git\//i.test(real) ? undefined : source;
}
