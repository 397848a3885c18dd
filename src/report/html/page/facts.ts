// What the pane beside the tree says of a function, of a file, or of the whole.
import { bitsIn } from '../../../coverage/bit-set.ts';
import { plural } from '../../../support/words.ts';
import type { DecisionEntry, FunctionDetail } from '../data.ts';
import { OVERVIEW } from './blocks.ts';
import { decisionNodes } from './decisions.ts';
import { type Child, code, div, element, pagedList, span } from './dom.ts';
import { bar, figure, ratio } from './figures.ts';
import { definitions } from './findings.ts';
import { link, phraseNodes, placeLink } from './route.ts';
import { deadIn, measureOf, type TreeNode } from './tree.ts';

const REACH_PILLS: Record<string, [words: string, level: string]> = {
  total: ['fully reached', 'passed'],
  partial: ['partly reached', 'warned'],
  'not reached': ['not reached', 'failed'],
};
const WORST_FILES = 10;

function counts({ kind, functions, tallies }: TreeNode): string {
  const units = ['function', ...OVERVIEW.units];
  const words = [functions, ...tallies].flatMap(([reached, total, justified], at) => {
    if (total === 0 || (at === 0 && kind === 'function')) return [];
    return `${reached} of ${plural(total, units[at] as string)}${justified > 0 ? ` (${justified} justified)` : ''}`;
  });
  return words.join(' · ');
}

function runChip(index: number): Child[] {
  const run = OVERVIEW.runs[index];
  return [element('code', { title: run?.sort === 'test' ? 'test run' : 'analysis' }, run?.name)];
}

export function functionFacts(node: TreeNode, detail: FunctionDetail, decisions: DecisionEntry[]): Child[] {
  const { reach, reason, deadLines, callers } = detail;
  const [words, level] = REACH_PILLS[reach] ?? [`not reached: ${reach}`, 'failed'];
  const runs = bitsIn(detail.runs);
  const caller = ([name, file, line, reached]: NonNullable<typeof callers>[number]): Child[] => [
    code(name),
    ' at ',
    placeLink({ file, line }),
    !reached && span('dead', ' (the call is dead)'),
  ];
  return [
    div(
      'title',
      element('h2', {}, code(node.name)),
      span(`pill ${level}`, words),
      placeLink({ file: node.path, line: node.line }),
      span('quiet', counts(node)),
    ),
    definitions({
      Justified: reason !== undefined && [reason],
      'Reached by': node.state !== 'outside' && [runs.length > 0 ? pagedList('chips', runs, runChip, 20) : 'no run'],
      'Called from': callers && [pagedList('plain', callers, caller, 5)],
      'Dead code on': deadLines !== undefined && [`${/\D/.test(deadLines) ? 'lines' : 'line'} ${deadLines}`],
      Decisions: decisions.length > 0 && [pagedList('plain decisions', decisions, decisionNodes, 5)],
    }),
  ];
}

export function fileFacts(node: TreeNode): Child[] {
  return [div('title', element('h2', {}, code(node.path)), span('quiet', counts(node)))];
}

export function startFacts(files: TreeNode[]): HTMLElement {
  const worst = files.filter((file) => deadIn(file) > 0).sort((a, b) => deadIn(b) - deadIn(a));
  const fileRow = (file: TreeNode): Child[] => [
    link({ file: file.path }, code(file.path)),
    span('count', `${figure(deadIn(file))} dead`),
    bar(measureOf(file)),
    span('ratio', ratio(measureOf(file))),
  ];
  const runRow = ({ name, sort, stop }: (typeof OVERVIEW.runs)[number]): Child[] => [
    code(name),
    span('quiet', sort === 'test' ? ' test run ' : ' analysis '),
    stop && span('partly', ...phraseNodes(stop)),
  ];
  const key = (name: string): HTMLElement => element('kbd', {}, name);
  return div(
    'sheet',
    worst.length > 0 && element('h3', {}, 'Files with the most dead code'),
    worst.length > 0 && pagedList('ranking', worst, fileRow, WORST_FILES),
    element('h3', {}, `Merged from ${plural(OVERVIEW.runs.length, 'run')}`),
    pagedList('plain', OVERVIEW.runs, runRow, 10),
    element('h3', {}, 'Keys'),
    div('quiet', key('/'), ' search  ', key('↑↓←→'), ' move and fold  ', key('Enter'), ' open'),
    OVERVIEW.hasSources && div('quiet', key('n'), ' ', key('p'), ' next and previous dead code in the source'),
  );
}
