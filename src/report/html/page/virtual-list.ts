import { div } from './dom.ts';

/** Short lists are drawn whole, so that the browser's own search and copying work on them. */
const DRAWN_WHOLE = 500;
const SPARE_ROWS = 20;
/** Firefox lays out nothing taller than about 17 million pixels; past this, a pixel scrolls more than one. */
const TALLEST = 15_000_000;

/** Rows of one height, of which only those in sight are in the document. */
export class VirtualList {
  readonly rows: HTMLElement = div('rows');
  private readonly extent: HTMLElement = div('extent', this.rows);
  private count: number = 0;
  private drawn: string = '';

  constructor(
    private readonly viewport: HTMLElement,
    private readonly rowHeight: number,
    private readonly renderRow: (index: number) => HTMLElement,
  ) {
    viewport.append(this.extent);
    viewport.style.setProperty('--row', `${rowHeight}px`);
    viewport.addEventListener('scroll', () => this.draw());
    new ResizeObserver(() => this.draw()).observe(viewport);
  }

  get pageSize(): number {
    return Math.max(1, Math.floor(this.viewport.clientHeight / this.rowHeight) - 1);
  }

  /** Draws again, since the rows or their number changed. */
  refresh(count: number = this.count): void {
    this.count = count;
    this.extent.style.height = `${Math.min(TALLEST, count * this.rowHeight)}px`;
    this.drawn = '';
    this.draw();
  }

  /** Scrolls as little as shows the row, or puts it near the top with `lead` rows above it. */
  reveal(index: number, lead?: number): void {
    const top = index * this.rowHeight;
    const least = top + this.rowHeight - this.viewport.clientHeight;
    const wanted = lead === undefined ? Math.min(top, Math.max(least, this.offset)) : top - lead * this.rowHeight;
    this.viewport.scrollTop = wanted / this.scale;
    this.draw();
  }

  private get scale(): number {
    const { clientHeight } = this.viewport;
    return Math.max(1, (this.count * this.rowHeight - clientHeight) / (TALLEST - clientHeight));
  }

  private get offset(): number {
    return this.viewport.scrollTop * this.scale;
  }

  private draw(): void {
    const { count, rowHeight, offset } = this;
    const spare = count <= DRAWN_WHOLE ? count : SPARE_ROWS;
    const topRow = Math.floor(offset / rowHeight);
    const [first, end] = [Math.max(0, topRow - spare), Math.min(count, topRow + this.pageSize + spare)];
    this.rows.style.top = `${first * rowHeight - offset + this.viewport.scrollTop}px`;
    if (this.drawn === `${first} ${end}`) return;
    this.drawn = `${first} ${end}`;
    this.rows.replaceChildren(...Array.from({ length: end - first }, (_, at) => this.renderRow(first + at)));
  }
}
