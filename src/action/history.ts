import { findNearest, type StoredBaseline } from '../git/baseline-search.ts';
import { Checkout } from '../git/checkout.ts';
import { CommitFiles } from '../git/commit-files.ts';
import { addedLines, type LineRange, lineMapper } from '../git/diff.ts';
import { refFolder } from '../git/ref-names.ts';
import { Remote } from '../git/remote.ts';
import { BaselineStore, reading } from '../git/store.ts';
import type { WorkflowEvent } from '../github/event.ts';
import { InputError, messageOf, type Warn } from '../support/errors.ts';
import { baseCommit } from './base-commit.ts';

export interface HistoryOptions {
  event: WorkflowEvent;
  root: string;
  name: string;
  refPrefix: string;
  /** Branches that store baselines beside the default branch; `*` and `**` as in a workflow's `branches`. */
  saveOn: string[];
  token: string;
  warn: Warn;
}

type LineMap = (file: string, line: number) => number;

/** What the job needs from git: stored baselines, and how the checked-out commit differs from its base. */
export class History {
  private readonly folder: string;
  private readonly remote?: Remote;
  private readonly files?: CommitFiles;
  private known?: { head: string | undefined; base: string | undefined };

  /** Checks the options, and starts no process until a method needs one. */
  constructor(private readonly options: HistoryOptions) {
    const { event, root, name, refPrefix, token } = options;
    this.folder = refFolder(refPrefix, name);
    const checkout = Checkout.find(root, true);
    this.remote = checkout && new Remote(checkout, { serverUrl: event.serverUrl, token });
    this.files = this.remote && new CommitFiles(this.remote);
  }

  async findBaseline(trendLength: number): Promise<StoredBaseline | undefined> {
    const { event, warn } = this.options;
    const store = this.store();
    const stored = store.list();
    if (stored.size === 0) return undefined;
    const { head, base } = reading(() => this.commits());
    if (base === undefined && event.kind === 'pull_request') {
      const remedy = 'Check out the pull request with actions/checkout, or give a snapshot file as the baseline';
      throw new InputError(`cannot tell which commit this pull request is based on. ${remedy}.`);
    }
    if (base === undefined) return undefined;
    // A branch that stores nothing may have merged newer baselines in than those behind its previous tip.
    const standsAlone = event.kind === 'other' || (event.kind === 'push' && !this.willSave());
    const through = standsAlone && head === event.sha ? head : undefined;
    return findNearest(store, stored, { base, through, trendLength, warn });
  }

  willSave(): boolean {
    const { event, saveOn } = this.options;
    if (event.kind !== 'push' || event.branch === undefined) return false;
    const { branch, defaultBranch } = event;
    return branch === defaultBranch || saveOn.some((pattern) => matchesBranch(pattern, branch));
  }

  /** Returns the ref, or undefined if this event stores nothing. */
  async save(snapshot: string): Promise<string | undefined> {
    if (!this.willSave()) return undefined;
    const { event, warn } = this.options;
    const store = this.store();
    const head = store.remote.checkout.requireCommit('HEAD');
    if (event.sha !== undefined && event.sha !== head) {
      warn(`The baseline is stored for the checked-out commit ${head}, which is not the pushed commit ${event.sha}.`);
    }
    return store.save(head, snapshot);
  }

  /** A file's text at the base commit: empty if it is absent there, undefined if no base is known. */
  async baseFile(pathFromRoot: string): Promise<string | undefined> {
    return this.orWarn(`${pathFromRoot} cannot be compared with the base commit`, (files) => {
      const { base } = this.commits();
      return base === undefined ? undefined : (files.read(base, pathFromRoot) ?? '');
    });
  }

  async changedLines(): Promise<Map<string, LineRange[]> | undefined> {
    return this.orWarn('The coverage of changed lines is left out', (files) => {
      const { head, base } = this.commits();
      return head === undefined || base === undefined ? undefined : addedLines(files.diff(base, head));
    });
  }

  /** Maps a line of the checked-out merge to the pull request's head, where links and annotations point. */
  async headLines(): Promise<LineMap> {
    const { kind, headSha } = this.options.event;
    const unchanged: LineMap = (_file, line) => line;
    if (kind !== 'pull_request' || headSha === undefined) return unchanged;
    const mapper = this.orWarn("Line numbers are the merge commit's, and may differ from the branch's", (files) => {
      const { head } = this.commits();
      return head === undefined || head === headSha ? undefined : lineMapper(files.diff(head, headSha));
    });
    return mapper ?? unchanged;
  }

  close(): void {
    this.remote?.close();
  }

  private store(): BaselineStore {
    if (this.remote) return new BaselineStore(this.remote, this.folder);
    const remedy = 'Run actions/checkout first, with git installed, or give a snapshot file as the baseline';
    throw new InputError(`${this.options.root} is not in a git repository, whose origin stores baselines. ${remedy}.`);
  }

  private commits(): { head: string | undefined; base: string | undefined } {
    if (this.known) return this.known;
    const head = this.remote?.checkout.commitOf('HEAD');
    const base = this.remote && head !== undefined ? baseCommit(this.options.event, this.remote, head) : undefined;
    this.known = { head, base };
    return this.known;
  }

  private orWarn<T>(loss: string, read: (files: CommitFiles) => T): T | undefined {
    try {
      return this.files && read(this.files);
    } catch (error) {
      this.options.warn(`${loss}: ${messageOf(error)}`);
      return undefined;
    }
  }
}

function matchesBranch(pattern: string, branch: string): boolean {
  const source = pattern
    .replace(/^refs\/heads\//, '')
    .replace(/[.+?^${}()|[\]\\]/g, '\\$&')
    .replace(/\*+/g, (stars) => (stars.length > 1 ? '.*' : '[^/]*'));
  return new RegExp(`^${source}$`).test(branch);
}
