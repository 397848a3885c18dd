import type { FindingEntry } from '../data.ts';
import { block } from './blocks.ts';
import { type Child, code, div, element, pagedList, span } from './dom.ts';
import { phraseNodes, placeLink } from './route.ts';

export function definitions(entries: Record<string, Child[] | false | undefined>): HTMLElement {
  const items = Object.entries(entries).flatMap(([term, description]) =>
    description ? [element('dt', {}, term), element('dd', {}, ...description)] : [],
  );
  return element('dl', {}, ...items);
}

function findingNodes(finding: FindingEntry): Child[] {
  const { fails, subject, predicate, facts, why, remedy, justifications, beneath } = finding;
  const level = fails ? span('pill failed', 'error') : span('pill warned', 'warning');
  return [
    div('title', level, element('h2', {}, code(subject), predicate), finding.file !== '' && placeLink(finding)),
    definitions({
      Change: facts.some(Boolean) && phraseNodes(facts),
      Why: phraseNodes(why),
      'Lost with it': beneath.length > 0 && [pagedList('plain', beneath, phraseNodes, 20)],
      Fix: [...phraseNodes(remedy), justifications.length > 0 && element('pre', {}, justifications.join('\n'))],
    }),
  ];
}

export function findingsView(): HTMLElement {
  const { baseline, findings, lists } = block('findings');
  return div(
    'sheet',
    div('lead', span('quiet', ...phraseNodes(baseline))),
    findings.length > 0 ? pagedList('cards', findings, findingNodes) : element('p', {}, 'No findings.'),
    ...lists.flatMap(({ title, items }) => [
      element('h3', {}, `${title} (${items.length})`),
      pagedList('plain', items, phraseNodes),
    ]),
  );
}
