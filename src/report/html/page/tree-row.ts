import type { Tally } from '../data.ts';
import { OVERVIEW } from './blocks.ts';
import { div, element, span } from './dom.ts';
import { bar, fraction, ratio } from './figures.ts';
import type { Row, TreeNode } from './tree.ts';

export interface RowState {
  index: number;
  isOpen: boolean;
  isCursor: boolean;
  isSelected: boolean;
}

const STATE_WORDS = { reached: '', outside: '', unreached: 'not reached', justified: 'justified' } as const;

export function columnTitles(): HTMLElement {
  const measures = OVERVIEW.units.map((unit) => span('measure', `${unit}s`));
  return div('columns', span('name', 'name'), span('functions', 'functions'), ...measures);
}

/** The characters that the longest `reached/total` of any row can take. */
export function widestCount(): number {
  return Math.max(...OVERVIEW.totals.map(({ tally: [, total] }) => fraction([total, total, 0]).length));
}

function functionsCell({ state, functions }: TreeNode): HTMLElement {
  if (!state) return span('functions', functions[1] > 0 && fraction(functions));
  return span(`functions ${state}`, STATE_WORDS[state] || undefined);
}

function measureCell(tally: Tally): HTMLElement {
  if (tally[1] === 0) return span('measure');
  return span('measure', span('count', fraction(tally)), bar(tally), span('ratio', ratio(tally)));
}

export function treeRow(row: Row, { index, isOpen, isCursor, isSelected }: RowState): HTMLElement {
  const { node } = row;
  const made = element(
    'div',
    {
      id: `row-${index}`,
      class: `row ${node.kind}${isCursor ? ' cursor' : ''}`,
      role: 'treeitem',
      'data-index': index,
      'aria-level': row.depth + 1,
      'aria-posinset': row.position,
      'aria-setsize': row.siblings,
      'aria-expanded': node.kind === 'function' ? undefined : isOpen,
      'aria-selected': isSelected,
    },
    span(node.state ? `dot ${node.state}` : 'twisty'),
    element('span', { class: 'name', title: node.name }, node.name),
    functionsCell(node),
    ...node.tallies.map(measureCell),
  );
  made.style.setProperty('--depth', `${row.depth}`);
  return made;
}
