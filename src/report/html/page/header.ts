import { percent } from '../../../coverage/points.ts';
import type { Overview } from '../data.ts';
import { OVERVIEW } from './blocks.ts';
import { button, div, element, span } from './dom.ts';
import { bar, figure, ratio } from './figures.ts';
import { link } from './route.ts';

function total({ title, tally, before }: Overview['totals'][number]): HTMLElement {
  const [reached, all, justified] = tally;
  const words = [
    `${figure(reached)} of ${figure(all)}`,
    justified > 0 && `${figure(justified)} justified`,
    before && `was ${percent(before, 1)}`,
  ];
  return div(
    'total',
    div('heading', span('label', title), element('strong', {}, ratio(tally, 1))),
    bar(tally),
    div('quiet', words.filter(Boolean).join(' · ')),
  );
}

function themeButton(): HTMLElement {
  const { dataset } = document.documentElement;
  const toggle = (): void => {
    const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
    dataset.theme = isDark ? 'light' : 'dark';
  };
  return button('◐', toggle, { 'aria-label': 'Switch between light and dark', title: 'Switch between light and dark' });
}

export function header(tabs: HTMLElement[]): HTMLElement {
  const { verdict, totals } = OVERVIEW;
  return element(
    'header',
    {},
    div('top', element('h1', {}, 'Reachgate'), element('nav', { 'aria-label': 'Views' }, ...tabs), themeButton()),
    verdict && div(`verdict ${verdict.level}`, link({ view: 'findings' }, verdict.headline)),
    div('totals', ...totals.map(total)),
  );
}
