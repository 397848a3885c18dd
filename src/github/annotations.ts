import { type Finding, placeToMark, unfolded } from '../gate/findings.ts';
import type { Place } from '../gate/phrase.ts';
import { plural } from '../support/words.ts';

export interface Annotation {
  message: string;
  properties: { title?: string; file?: string; startLine?: number };
}

/** GitHub shows ten errors and ten warnings for a step, and drops the rest without a word. */
export const MOST_ANNOTATIONS = 10;
const LONGEST_MESSAGE = 4000;

export interface Wording {
  title: (finding: Finding) => string;
  message: (finding: Finding) => string;
  /** The place as GitHub knows it: from the repository's top, on the head's line. */
  onGitHub: (place: Place) => Place;
}

export function clipped(message: string): string {
  return message.length > LONGEST_MESSAGE ? `${message.slice(0, LONGEST_MESSAGE)}…` : message;
}

/** Annotations for the first findings that there is room for, and words for the rest. */
export function annotationsFor(
  findings: Finding[],
  room: number,
  wording: Wording,
): { annotations: Annotation[]; rest: string } {
  const annotations = findings.slice(0, room).map((finding): Annotation => {
    const { file, line } = finding.file === '' ? finding : wording.onGitHub(placeToMark(finding));
    const place = file === '' ? {} : { file, startLine: Math.max(1, line) };
    return { message: clipped(wording.message(finding)), properties: { title: wording.title(finding), ...place } };
  });
  const more = findings.slice(room).flatMap(unfolded).length;
  return {
    annotations,
    rest: more > 0 ? `The job summary has ${plural(more, 'more finding')}, for which GitHub has no room here.` : '',
  };
}
