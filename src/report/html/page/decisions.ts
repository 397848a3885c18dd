import type { DecisionEntry } from '../data.ts';
import { block } from './blocks.ts';
import { type Child, checkbox, code, div, element, fill, pagedList, span } from './dom.ts';
import { placeLink } from './route.ts';
import type { LineNote } from './source-view.ts';

export function decisionNote({ conditions }: DecisionEntry): LineNote {
  const shown = conditions.filter(({ independent }) => independent).length;
  return { text: `MC/DC ${shown}/${conditions.length}`, level: shown === conditions.length ? 'passed' : 'warned' };
}

export function decisionNodes(decision: DecisionEntry): Child[] {
  const { text, level } = decisionNote(decision);
  const conditions = decision.conditions.map(({ independent, status, missing, note }) =>
    element(
      'li',
      {},
      span(independent ? 'reached' : 'partly', status),
      ...(missing ? ['; missing ', code(missing)] : []),
      note && span('quiet', ` (${note})`),
    ),
  );
  return [
    div('title', span(`pill ${level}`, text), code(decision.function), placeLink(decision)),
    element('ol', { 'aria-label': 'Conditions' }, ...conditions),
    decision.hasVectors
      ? pagedList('chips vectors', decision.vectors, (vector) => [code(vector)], 16)
      : div('quiet', "From the compiler's verdicts, without test vectors: no pair can span two runs."),
  ];
}

export function decisionsView(): HTMLElement {
  const list = element('div', {});
  const show = (shortOnly: boolean): void => {
    const shown = block('decisions').filter((decision) => !shortOnly || decisionNote(decision).level !== 'passed');
    fill(list, shown.length > 0 ? pagedList('cards', shown, decisionNodes) : 'Every decision meets MC/DC.');
  };
  show(false);
  const help = 'A vector gives each condition as 1, 0 or X (not evaluated), then the outcome.';
  return div('sheet', div('lead', checkbox('Short of MC/DC only', show), span('quiet', help)), list);
}
