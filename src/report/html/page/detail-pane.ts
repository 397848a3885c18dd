import { getOrAdd } from '../../../support/collections.ts';
import type { DecisionEntry, FileDetail, FunctionDetail } from '../data.ts';
import { block, OVERVIEW } from './blocks.ts';
import { decisionNote } from './decisions.ts';
import { code, div, element, fill } from './dom.ts';
import { fileFacts, functionFacts, startFacts } from './facts.ts';
import { link, type Route } from './route.ts';
import { type LineNote, SourceView } from './source-view.ts';
import type { TreeNode } from './tree.ts';

interface OpenFile {
  node: TreeNode;
  detail: FileDetail;
  decisions: DecisionEntry[];
  source: SourceView | undefined;
}

/** The pane beside the tree: a function's or file's facts above its source. */
export class DetailPane {
  readonly element: HTMLElement = element('section', { class: 'detail', 'aria-label': 'Details', tabindex: -1 });
  private readonly facts: HTMLElement = div('facts');
  private file: OpenFile | undefined;

  constructor(private readonly files: TreeNode[]) {}

  /** Returns the file or function that the route leads to. */
  show(route: Route): TreeNode | undefined {
    const number = this.files.findIndex(({ path }) => path === route.file);
    const node = this.files[number];
    if (!node) {
      this.file = undefined;
      fill(this.element, startFacts(this.files));
      return undefined;
    }
    const file = this.file?.node === node ? this.file : this.open(node, block(`file-${number}`));
    const at = functionAt(file, route);
    const fn = node.children[at];
    const decisions = file.decisions.filter((decision) => decision.function === fn?.name);
    fill(
      this.facts,
      ...(fn ? functionFacts(fn, file.detail.functions[at] as FunctionDetail, decisions) : fileFacts(node)),
    );
    file.source?.show(route.line ?? fn?.line ?? 0);
    return fn ?? node;
  }

  jump(direction: 1 | -1): void {
    this.file?.source?.jump(direction);
  }

  private open(node: TreeNode, detail: FileDetail): OpenFile {
    const decisions = block('decisions').filter(({ file }) => file === node.path);
    const source =
      detail.source === undefined ? undefined : new SourceView(node.path, detail, notesOn(node, decisions));
    fill(this.element, div('back', link({}, '← All files')), this.facts, source?.element ?? missingSource());
    this.file = { node, detail, decisions, source };
    return this.file;
  }
}

/** The function that the route names, else the innermost one around its line, else -1. */
function functionAt({ node, detail }: OpenFile, { function: name, line = 0 }: Route): number {
  if (name !== undefined) return node.children.findIndex((fn) => fn.name === name);
  return node.children.findLastIndex(
    (fn, at) =>
      fn.state !== 'outside' && fn.line > 0 && fn.line <= line && line <= (detail.functions[at]?.end || fn.line),
  );
}

function notesOn({ path }: TreeNode, decisions: DecisionEntry[]): Map<number, LineNote[]> {
  const notes = new Map<number, LineNote[]>();
  const add = (line: number, note: LineNote): number => getOrAdd(notes, line, (): LineNote[] => []).push(note);
  for (const { file, line, inBase, fails, subject, predicate } of OVERVIEW.verdict ? block('findings').findings : []) {
    if (file === path && !inBase) add(line, { text: subject + predicate, level: fails ? 'failed' : 'warned' });
  }
  for (const decision of decisions) add(decision.line, decisionNote(decision));
  return notes;
}

function missingSource(): HTMLElement {
  return OVERVIEW.hasSources
    ? div('notice', 'The source is not in this report: it is no text file under the root, or it is too large.')
    : div('notice', 'This report holds no source text. Write it with ', code('--html-stmts DIR'), ' to see each line.');
}
