// The entry point of the report's page.
import { OVERVIEW } from './blocks.ts';
import { CoverageView } from './coverage-view.ts';
import { decisionsView } from './decisions.ts';
import { element, span } from './dom.ts';
import { figure } from './figures.ts';
import { findingsView } from './findings.ts';
import { header } from './header.ts';
import { currentRoute, link } from './route.ts';

interface View {
  name: string | undefined;
  tab: HTMLElement;
  panel: HTMLElement;
  /** Called when the view is first shown. */
  build: () => HTMLElement;
}

function view(name: string | undefined, title: string, count: number | undefined, build: View['build']): View {
  const tab = link({ view: name }, title, count !== undefined && span('badge', figure(count)));
  return { name, tab, panel: element('section', { class: 'view', 'aria-label': title }), build };
}

const { verdict, decisionCount } = OVERVIEW;
const coverage = new CoverageView();
const home = view(undefined, 'Coverage', undefined, () => coverage.element);
const views = [
  home,
  ...(verdict ? [view('findings', 'Findings', verdict.count, findingsView)] : []),
  ...(decisionCount > 0 ? [view('decisions', 'Decisions', decisionCount, decisionsView)] : []),
];

function follow(): void {
  const route = currentRoute();
  const shown = views.find(({ name }) => name === route.view) ?? home;
  for (const { tab, panel } of views) {
    panel.hidden = panel !== shown.panel;
    tab.setAttribute('aria-current', panel.hidden ? 'false' : 'page');
  }
  if (!shown.panel.firstChild) shown.panel.append(shown.build());
  if (shown === home) coverage.show(route);
}

function onShortcut(event: KeyboardEvent): void {
  const isTyping = event.target === coverage.search || event.target instanceof HTMLSelectElement;
  if (isTyping || home.panel.hidden || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === '/') coverage.search.focus();
  else if (event.key === 'n') coverage.detail.jump(1);
  else if (event.key === 'p') coverage.detail.jump(-1);
  else return;
  event.preventDefault();
}

document.body.prepend(header(views.map(({ tab }) => tab)), element('main', {}, ...views.map(({ panel }) => panel)));
addEventListener('hashchange', follow);
addEventListener('keydown', onShortcut);
follow();
