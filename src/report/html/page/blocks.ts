import { getOrAdd } from '../../../support/collections.ts';
import type { Blocks, Overview } from '../data.ts';

const parsed = new Map<string, unknown>();

export function block<Id extends keyof Blocks>(id: Id): Blocks[Id] {
  return getOrAdd(parsed, id, () => JSON.parse(document.getElementById(id)?.textContent ?? '')) as Blocks[Id];
}

export const OVERVIEW: Overview = block('overview');

export const FILE_NUMBERS: ReadonlyMap<string, number> = new Map(
  OVERVIEW.files.map(({ path }, number) => [path, number]),
);
