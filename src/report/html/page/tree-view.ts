import { element } from './dom.ts';
import { levelsWithin, matching, type Query, type Row, type TreeNode, visibleRows } from './tree.ts';
import { treeRow } from './tree-row.ts';
import { VirtualList } from './virtual-list.ts';

const ROW_HEIGHT = 28;
const ROWS_AT_FIRST = 200;

/** The tree as one tab stop, with the keys of the WAI-ARIA tree pattern. */
export class TreeView {
  readonly element: HTMLElement = element('div', {
    class: 'tree',
    role: 'tree',
    tabindex: 0,
    'aria-label': 'Folders, files and functions',
  });
  private readonly list: VirtualList;
  private rows: Row[] = [];
  private cursor: number = 0;
  private selected: TreeNode | undefined;
  private order: Query['order'] = 'source';
  /** While a query narrows the tree, it folds on its own, and the whole tree keeps its folding. */
  private narrowed: { matches: Set<TreeNode>; open: Set<TreeNode> } | undefined;
  private readonly openInWhole: Set<TreeNode>;

  constructor(
    private readonly roots: TreeNode[],
    private readonly choose: (node: TreeNode) => void,
  ) {
    this.openInWhole = levelsWithin(roots, ROWS_AT_FIRST);
    this.list = new VirtualList(this.element, ROW_HEIGHT, (index) => this.renderRow(index));
    this.element.addEventListener('click', (event) => this.onClick(event.target as Element));
    this.element.addEventListener('keydown', (event) => this.onKey(event));
    this.layOut();
  }

  /** Returns the matching nodes, if the query narrows the tree. */
  apply(query: Query): Set<TreeNode> | undefined {
    const matches = query.search.trim() !== '' || query.unreachedOnly ? matching(this.roots, query) : undefined;
    this.narrowed = matches && { matches, open: new Set([...matches].filter((node) => node.kind !== 'function')) };
    this.order = query.order;
    this.layOut();
    this.moveTo(0);
    return matches;
  }

  unfoldAll(): void {
    for (const node of levelsWithin(this.roots, Number.POSITIVE_INFINITY)) this.open.add(node);
    this.layOut();
  }

  foldAll(): void {
    this.open.clear();
    this.layOut();
  }

  /** Marks what the other pane shows, and unfolds the way to it. */
  select(node: TreeNode | undefined): void {
    this.selected = node;
    const leadsThere = (above: TreeNode): boolean =>
      above.kind === 'folder'
        ? node?.path.startsWith(above.path) === true
        : above !== node && above.path === node?.path;
    for (let above = this.roots.find(leadsThere); above; ) {
      this.open.add(above);
      above = above.kind === 'folder' ? above.children.find(leadsThere) : undefined;
    }
    this.layOut();
    const index = this.rows.findIndex((row) => row.node === node);
    this.moveTo(index < 0 ? this.cursor : index);
  }

  private get open(): Set<TreeNode> {
    return this.narrowed?.open ?? this.openInWhole;
  }

  private layOut(): void {
    const isShown = (node: TreeNode): boolean => this.narrowed?.matches.has(node) ?? true;
    this.rows = visibleRows(this.roots, this.order, isShown, (node) => this.open.has(node));
    this.setCursor(this.cursor);
  }

  private setCursor(index: number): void {
    this.cursor = Math.max(0, Math.min(this.rows.length - 1, index));
    this.element.setAttribute('aria-activedescendant', this.rows.length > 0 ? `row-${this.cursor}` : '');
    this.list.refresh(this.rows.length);
  }

  private moveTo(index: number): void {
    this.setCursor(index);
    this.list.reveal(this.cursor);
  }

  private renderRow(index: number): HTMLElement {
    const row = this.rows[index] as Row;
    const [isCursor, isSelected] = [index === this.cursor, row.node === this.selected];
    return treeRow(row, { index, isOpen: this.open.has(row.node), isCursor, isSelected });
  }

  private toggle(node: TreeNode): void {
    if (node.kind !== 'function' && !this.open.delete(node)) this.open.add(node);
    this.layOut();
  }

  private activate(node: TreeNode): void {
    if (node.kind === 'folder' || node === this.selected || !this.open.has(node)) this.toggle(node);
    if (node.kind !== 'folder') this.choose(node);
  }

  private onClick(target: Element): void {
    const index = Number(target.closest<HTMLElement>('.row')?.dataset.index);
    const node = this.rows[index]?.node;
    if (!node) return;
    this.setCursor(index);
    if (target.matches('.twisty')) this.toggle(node);
    else this.activate(node);
  }

  private onKey(event: KeyboardEvent): void {
    const row = this.rows[this.cursor];
    if (!row || event.altKey || event.ctrlKey || event.metaKey) return;
    const { node, parent } = row;
    const isOpen = this.open.has(node);
    const step = (rows: number): void => this.moveTo(this.cursor + rows);
    const actions: Record<string, () => void> = {
      ArrowDown: () => step(1),
      ArrowUp: () => step(-1),
      PageDown: () => step(this.list.pageSize),
      PageUp: () => step(-this.list.pageSize),
      Home: () => step(-this.rows.length),
      End: () => step(this.rows.length),
      ArrowRight: () => (isOpen ? step(1) : this.toggle(node)),
      ArrowLeft: () => (isOpen ? this.toggle(node) : this.moveTo(this.rows.indexOf(parent ?? row))),
      Enter: () => this.activate(node),
      ' ': () => this.activate(node),
    };
    const action = actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }
}
