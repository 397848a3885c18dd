// The tree of folders, files and functions, and which of its rows a query shows.
import { compareText, getOrAdd, sum } from '../../../support/collections.ts';
import { fileNameOf } from '../../../support/words.ts';
import type { FileEntry, FunctionEntry, Tally } from '../data.ts';

export interface TreeNode {
  kind: 'folder' | 'file' | 'function';
  name: string;
  /** A function has its file's. */
  path: string;
  line: number;
  state: FunctionEntry[2] | undefined;
  functions: Tally;
  tallies: Tally[];
  children: TreeNode[];
}

export interface Row {
  node: TreeNode;
  parent: Row | undefined;
  depth: number;
  position: number;
  siblings: number;
}

export const ORDERS = {
  source: 'Source order',
  name: 'Name',
  coverage: 'Lowest coverage',
  dead: 'Most dead code',
} as const;

export interface Query {
  search: string;
  unreachedOnly: boolean;
  order: keyof typeof ORDERS;
}

const FUNCTION_TALLIES: Record<FunctionEntry[2], Tally> = {
  reached: [1, 1, 0],
  unreached: [0, 1, 0],
  justified: [0, 1, 1],
  outside: [0, 0, 0],
};

function added(nodes: TreeNode[], tallyOf: (node: TreeNode) => Tally | undefined): Tally {
  const part = (at: number): number => sum(nodes, (node) => tallyOf(node)?.[at] ?? 0);
  return [part(0), part(1), part(2)];
}

function branch(kind: 'folder' | 'file', name: string, path: string, children: TreeNode[], tallies: Tally[]): TreeNode {
  const functions = added(children, (child) => child.functions);
  return { kind, name, path, line: 0, state: undefined, functions, tallies, children };
}

export function fileNode({ path, tallies, functions }: FileEntry): TreeNode {
  const children = functions.map(([name, line, state, own]): TreeNode => {
    return {
      kind: 'function',
      name,
      path,
      line,
      state,
      functions: FUNCTION_TALLIES[state],
      tallies: own,
      children: [],
    };
  });
  return branch('file', fileNameOf(path), path, children, tallies);
}

/** The folders and files right under `prefix`. A folder that holds just one folder shares its row. */
export function nodesUnder(prefix: string, files: TreeNode[]): TreeNode[] {
  const folders = new Map<string, TreeNode[]>();
  const loose: TreeNode[] = [];
  for (const file of files) {
    const cut = file.path.indexOf('/', prefix.length);
    if (cut < 0) loose.push(file);
    else getOrAdd(folders, file.path.slice(0, cut + 1), (): TreeNode[] => []).push(file);
  }
  const nested = [...folders].map(([path, inside]): TreeNode => {
    const [name, children] = [path.slice(prefix.length), nodesUnder(path, inside)];
    const first = children[0] as TreeNode;
    if (children.length === 1 && first.kind === 'folder') return { ...first, name: name + first.name };
    const tallies = first.tallies.map((_, at) => added(children, (child) => child.tallies[at]));
    return branch('folder', name, path, children, tallies);
  });
  return [...nested, ...loose];
}

/** Statements where the node has any, else lines. */
export function measureOf({ tallies }: TreeNode): Tally {
  return tallies.find(([, total]) => total > 0) ?? [0, 0, 0];
}

export function deadIn(node: TreeNode): number {
  const [reached, total, justified] = measureOf(node);
  return total - reached - justified;
}

function shareOf(node: TreeNode): number {
  const [reached, total] = measureOf(node);
  return total > 0 ? reached / total : Number(node.functions[0] === node.functions[1]);
}

const COMPARISONS: Record<Query['order'], (a: TreeNode, b: TreeNode) => number> = {
  source: (a, b) => a.line - b.line,
  name: (a, b) => compareText(a.name, b.name),
  coverage: (a, b) => shareOf(a) - shareOf(b),
  dead: (a, b) => deadIn(b) - deadIn(a),
};

/** The functions that match and all that leads to them. Every word must be in the path or the name. */
export function matching(roots: TreeNode[], { search, unreachedOnly }: Query): Set<TreeNode> {
  const matches = new Set<TreeNode>();
  const visit = (node: TreeNode, words: string[]): boolean => {
    const text = (node.kind === 'function' ? node.name : node.path).toLowerCase();
    const left = words.filter((word) => !text.includes(word));
    const found =
      node.kind === 'function'
        ? left.length === 0 && (!unreachedOnly || node.functions[0] < node.functions[1])
        : node.children.filter((child) => visit(child, left)).length > 0;
    if (found) matches.add(node);
    return found;
  };
  for (const root of roots) visit(root, search.toLowerCase().split(/\s+/).filter(Boolean));
  return matches;
}

export function visibleRows(
  roots: TreeNode[],
  order: Query['order'],
  isShown: (node: TreeNode) => boolean,
  isOpen: (node: TreeNode) => boolean,
): Row[] {
  const rows: Row[] = [];
  const add = (nodes: TreeNode[], parent: Row | undefined, depth: number): void => {
    const shown = nodes.filter(isShown).sort(COMPARISONS[order]);
    for (const [at, node] of shown.entries()) {
      const row = { node, parent, depth, position: at + 1, siblings: shown.length };
      rows.push(row);
      if (node.kind !== 'function' && isOpen(node)) add(node.children, row, depth + 1);
    }
  };
  add(roots, undefined, 0);
  return rows;
}

/** The nodes of as many whole levels as can be opened within `most` rows. */
export function levelsWithin(roots: TreeNode[], most: number): Set<TreeNode> {
  const open = new Set<TreeNode>();
  for (let level = roots, rows = roots.length; level.length > 0; level = level.flatMap((node) => node.children)) {
    rows += sum(level, (node) => node.children.length);
    if (rows > most) break;
    for (const node of level) if (node.kind !== 'function') open.add(node);
  }
  return open;
}
