// What is shown stands in the address's fragment, so that links, reloading and the back button work.
import { type Phrase, type Place, placeText } from '../../../gate/phrase.ts';
import { FILE_NUMBERS } from './blocks.ts';
import { type Child, code, element } from './dom.ts';

export interface Route {
  view?: string | undefined;
  file?: string | undefined;
  function?: string | undefined;
  line?: number | undefined;
}

export function currentRoute(): Route {
  const { view, file, function: name, line } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  return { view, file, function: name, line: Number.parseInt(line ?? '', 10) || undefined };
}

export function hrefOf(route: Route): string {
  const pairs = Object.entries(route).flatMap(([key, value]) => (value ? [[key, `${value}`]] : []));
  return `#${new URLSearchParams(pairs).toString().replaceAll('%2F', '/')}`;
}

export function link(route: Route, ...children: Child[]): HTMLAnchorElement {
  return element('a', { href: hrefOf(route) }, ...children);
}

/** A line of the baseline, or of a file that the report lacks, has nowhere to lead. */
export function placeLink(place: Place): HTMLElement {
  const { file, line, inBase } = place;
  const text = code(placeText(place));
  return inBase || !FILE_NUMBERS.has(file) ? text : link({ file, line }, text);
}

export function phraseNodes(phrase: Phrase): Child[] {
  return phrase.map((part) => {
    if (typeof part === 'string') return part;
    return 'code' in part ? code(part.code) : placeLink(part);
  });
}
