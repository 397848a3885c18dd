import { InputError, messageOf, type Warn } from '../support/errors.ts';
import { ancestries, distance, SEARCH_DEPTHS, WHOLE_HISTORY } from './ancestry.ts';
import { type BaselineStore, reading } from './store.ts';

export interface StoredSnapshot {
  commit: string;
  text: string;
}

export interface StoredBaseline extends StoredSnapshot {
  /** How many commits the base has that this one lacks; 0 when it is the base itself. */
  distance: number;
  /** Older stored ancestors, newest first. */
  earlier: StoredSnapshot[];
}

export interface Search {
  base: string;
  /** A descendant of the base whose whole history counts, as when a branch has merged the default branch. */
  through?: string;
  trendLength: number;
  warn: Warn;
}

/** The snapshot of the base, else that of its nearest ancestor which has one. */
export function findNearest(store: BaselineStore, stored: Set<string>, search: Search): StoredBaseline | undefined {
  const nearest = reading(() => nearestStored(store, stored, search));
  if (!nearest) return undefined;
  const older = olderStored(store, stored, nearest.commit, search);
  const [text, ...olderTexts] = store.read([nearest.commit, ...older]);
  if (text === undefined) {
    const ref = store.refOf(nearest.commit);
    throw new InputError(`${ref} in origin holds no snapshot. Delete it with \`git push origin :${ref}\`.`);
  }
  const earlier = older.flatMap((commit, index) => {
    const olderText = olderTexts[index];
    return olderText === undefined ? [] : [{ commit, text: olderText }];
  });
  return { ...nearest, text, earlier };
}

/** Every stored commit in the history of `tip`, newest first. */
export function storedAncestors(store: BaselineStore, stored: Set<string>, tip: string): string[] {
  if (stored.size === 0) return [];
  const whole = reading(() => [...ancestries(store.remote, [tip], WHOLE_HISTORY)].at(-1));
  return whole?.commits.filter((commit) => stored.has(commit)) ?? [];
}

function nearestStored(
  store: BaselineStore,
  stored: Set<string>,
  { base, through, warn }: Search,
): { commit: string; distance: number } | undefined {
  if (stored.size === 0) return undefined;
  if (through === undefined && stored.has(base)) return { commit: base, distance: 0 };
  const tips = through === undefined ? [base] : [through, base];
  for (const ancestry of ancestries(store.remote, tips, SEARCH_DEPTHS)) {
    const commit = ancestry.commits.find((candidate) => stored.has(candidate));
    if (commit !== undefined) return { commit, distance: distance(ancestry, commit, base) };
    if (ancestry.complete) return undefined;
  }
  warn(
    `${store.folder} in origin holds snapshots, but none within ${SEARCH_DEPTHS.at(-1)} commits of ${base}, ` +
      'where the search ends. Store one for the target branch, or check out the whole history.',
  );
  return undefined;
}

/** The trend is an extra: it gets one shallow look, and its failure stops nothing. */
function olderStored(store: BaselineStore, stored: Set<string>, tip: string, { trendLength, warn }: Search): string[] {
  const wanted = Math.min(trendLength, stored.size - 1);
  let older: string[] = [];
  if (wanted <= 0) return older;
  try {
    for (const { commits } of ancestries(store.remote, [tip], SEARCH_DEPTHS.slice(0, 1))) {
      older = commits.filter((commit) => commit !== tip && stored.has(commit)).slice(0, wanted);
      if (older.length === wanted) break;
    }
  } catch (error) {
    warn(`The trend is left out: ${messageOf(error)}`);
  }
  return older;
}
