import { sum } from '../../../support/collections.ts';
import { plural } from '../../../support/words.ts';
import { OVERVIEW } from './blocks.ts';
import { DetailPane } from './detail-pane.ts';
import { button, checkbox, choice, div, element } from './dom.ts';
import { link, type Route } from './route.ts';
import { fileNode, nodesUnder, ORDERS, type Query, type TreeNode } from './tree.ts';
import { columnTitles, widestCount } from './tree-row.ts';
import { TreeView } from './tree-view.ts';

/** The tree with its controls, and the pane that shows what is chosen in it. */
export class CoverageView {
  readonly element: HTMLElement;
  readonly detail: DetailPane;
  readonly search: HTMLInputElement = element('input', {
    type: 'search',
    placeholder: 'Search',
    'aria-label': 'Search functions and paths',
  });
  private readonly tree: TreeView;
  private readonly status: HTMLElement = element('span', { class: 'quiet', role: 'status' });
  private readonly query: Query = { search: '', unreachedOnly: false, order: 'source' };
  private readonly functionCount: number;

  constructor() {
    const files = OVERVIEW.files.map(fileNode);
    this.functionCount = sum(files, (file) => file.functions[1]);
    this.detail = new DetailPane(files);
    this.tree = new TreeView(nodesUnder('', files), ({ kind, path, name }: TreeNode): void =>
      link({ file: path, function: kind === 'function' ? name : undefined }).click(),
    );
    const footer = div(
      'toolbar footer',
      this.status,
      button('Unfold all', () => this.tree.unfoldAll()),
      button('Fold all', () => this.tree.foldAll()),
    );
    const browser = div('browser', this.controls(), columnTitles(), this.tree.element, footer);
    this.element = div(`coverage units-${OVERVIEW.units.length}`, browser, this.detail.element);
    this.element.style.setProperty('--count', `${widestCount()}`);
    this.change({});
  }

  show(route: Route): void {
    const treeHadFocus = document.activeElement === this.tree.element;
    const wasInDetail = this.detail.element.contains(document.activeElement);
    // Set first: a narrow screen shows one pane at a time, and a hidden pane cannot scroll.
    this.element.classList.toggle('chosen', route.file !== undefined);
    this.tree.select(this.detail.show(route));
    const focusIsLost = treeHadFocus ? !this.tree.element.offsetParent : document.activeElement === document.body;
    if (route.file === undefined && wasInDetail) this.tree.element.focus();
    else if (route.file !== undefined && focusIsLost) this.detail.element.focus();
  }

  private controls(): HTMLElement {
    this.search.addEventListener('input', () => this.change({ search: this.search.value }));
    this.search.addEventListener('keydown', (event) => {
      if (event.key !== 'ArrowDown' && event.key !== 'Enter') return;
      event.preventDefault();
      this.tree.element.focus();
    });
    return div(
      'toolbar',
      this.search,
      choice<Query['order']>('Sort by', ORDERS, (order) => this.change({ order })),
      checkbox('Unreached only', (unreachedOnly) => this.change({ unreachedOnly })),
    );
  }

  private change(change: Partial<Query>): void {
    const matches = this.tree.apply(Object.assign(this.query, change));
    const all = plural(this.functionCount, 'function');
    const found = matches && sum(matches, (node) => (node.kind === 'function' ? node.functions[1] : 0));
    this.status.textContent = matches ? `${found} of ${all}` : `${all} in ${plural(OVERVIEW.files.length, 'file')}`;
  }
}
