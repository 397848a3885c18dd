import type { RunSort } from '../../../coverage/results.ts';
import { type FileDetail, LINE_CODES, type LineState } from '../data.ts';
import { button, choice, div, element, span } from './dom.ts';
import { commentStarts, highlighted } from './highlight.ts';
import { link } from './route.ts';
import { VirtualList } from './virtual-list.ts';

const LINE_HEIGHT = 20;
const LINES_ABOVE = 3;

/** Each state has a sign, so that colour is never the only clue. */
const STATES: Record<Exclude<LineState, 'none'>, [sign: string, words: string]> = {
  reached: ['✓', 'reached'],
  partly: ['◐', 'partly reached'],
  dead: ['✕', 'dead'],
  justified: ['§', 'justified'],
};
const STATE_OF_CODE = new Map(Object.entries(LINE_CODES).map(([state, code]) => [`${code}`, state as LineState]));
const LAYER_TITLES: Record<RunSort, string> = { analysis: 'By analyses', test: 'By tests' };

export interface LineNote {
  text: string;
  level: 'failed' | 'warned' | 'passed';
}

export class SourceView {
  readonly element: HTMLElement;
  private readonly lines: string[];
  private readonly inComment: boolean[];
  private readonly list: VirtualList;
  private states: string;
  private current: number = 0;

  constructor(
    private readonly path: string,
    { source = '', layers }: FileDetail,
    private readonly notes: Map<number, LineNote[]>,
  ) {
    this.lines = source.replace(/\n$/, '').split('\n');
    this.inComment = commentStarts(this.lines);
    this.states = layers[0]?.states ?? '';
    const viewport = element('div', { class: 'source', role: 'region', tabindex: 0, 'aria-label': 'Source' });
    viewport.style.setProperty('--digits', `${this.lines.length}`.length.toString());
    this.list = new VirtualList(viewport, LINE_HEIGHT, (index) => this.renderLine(index + 1));
    this.list.refresh(this.lines.length);
    this.element = div('source-pane', this.toolbar(layers), viewport);
  }

  show(line: number): void {
    this.current = line;
    this.list.refresh();
    this.list.reveal(line - 1, LINES_ABOVE);
  }

  /** Goes to the start of the next or previous stretch of dead or partly reached lines, round the file's ends. */
  jump(direction: 1 | -1): void {
    const { dead, partly, none } = LINE_CODES;
    const stretches = this.states.matchAll(new RegExp(`[${dead}${partly}][${dead}${partly}${none}]*`, 'g'));
    const starts = [...stretches].map(({ index }) => index + 1);
    if (direction < 0) starts.reverse();
    const line = starts.find((start) => (start - this.current) * direction > 0) ?? starts[0];
    if (line === undefined) return;
    if (line === this.current) this.show(line);
    else link({ file: this.path, line }).click();
  }

  private toolbar(layers: FileDetail['layers']): HTMLElement {
    const legend = Object.entries(STATES).map(([state, [sign, words]]) =>
      span(`key ${state}`, span('sign', sign), words),
    );
    const showLayer = (sort: RunSort): void => {
      this.states = layers.find((layer) => layer.sort === sort)?.states ?? '';
      this.list.refresh();
    };
    return div(
      'toolbar',
      div('legend', ...legend),
      layers.length > 1 && choice('Line states', LAYER_TITLES, showLayer),
      button('↑', () => this.jump(-1), { 'aria-label': 'Previous dead code', title: 'Previous dead code (p)' }),
      button('↓ Next dead code', () => this.jump(1), { title: 'Next dead code (n)' }),
    );
  }

  private renderLine(line: number): HTMLElement {
    const state = STATE_OF_CODE.get(this.states.charAt(line - 1)) ?? 'none';
    const [sign, words] = state === 'none' ? [] : STATES[state];
    const number = link({ file: this.path, line }, `${line}`);
    number.className = 'number';
    number.tabIndex = -1;
    return element(
      'div',
      { class: `line ${state}`, 'data-line': line, 'aria-current': line === this.current || undefined },
      number,
      element('span', { class: 'sign', role: words && 'img', 'aria-label': words, title: words }, sign),
      span('text', ...highlighted(this.lines[line - 1] as string, this.inComment[line - 1] === true)),
      ...(this.notes.get(line) ?? []).map(({ text, level }) => span(`note pill ${level}`, text)),
    );
  }
}
