import { InputError } from '../support/errors.ts';
import { readFileAt } from './checkout.ts';
import { isCommitId } from './ref-names.ts';
import type { Remote, Scratch } from './remote.ts';
import { GitError, lines } from './run.ts';

const SNAPSHOT_FILE = 'snapshot.json';
/** Keeps a command line within what Windows allows. */
const REFS_PER_PUSH = 100;

const READ_REMEDY =
  'Check the network, that origin is the current address, and that git may read it (in a workflow: `contents: read`)';
const WRITE_REMEDY =
  'Git needs write access (in a workflow: `permissions: contents: write`). ' +
  'If the host refuses custom refs, set ref-prefix to refs/heads/reachgate';

/** One name's snapshots in `origin`: each is a parentless commit, under a ref named for the commit it describes. */
export class BaselineStore {
  constructor(
    readonly remote: Remote,
    readonly folder: string,
  ) {}

  refOf(commit: string): string {
    return this.folder + commit;
  }

  /** The commits that have a snapshot. */
  list(): Set<string> {
    const listing = reading(() => this.scratch().online(['ls-remote', '--refs', 'origin', `${this.folder}*`]));
    const refs = lines(listing).map((line) => line.slice(line.indexOf('\t') + 1));
    const names = refs.filter((ref) => ref.startsWith(this.folder)).map((ref) => ref.slice(this.folder.length));
    return new Set(names.filter(isCommitId));
  }

  /** Each commit's snapshot; undefined where its ref holds something else. */
  read(commits: string[]): (string | undefined)[] {
    const { fetch, git } = this.scratch();
    const refspecs = commits.map((commit) => `+${this.refOf(commit)}:refs/fetched/${commit}`);
    reading(() => fetch(['--depth=1'], refspecs));
    return commits.map((commit) => readFileAt(git, `refs/fetched/${commit}`, SNAPSHOT_FILE));
  }

  /** Stores the snapshot, in place of any earlier one for that commit, and returns its ref. */
  save(commit: string, snapshot: string): string {
    const { git, online } = this.scratch();
    const blob = git(['hash-object', '-w', '--stdin'], snapshot).trim();
    const tree = git(['mktree'], `100644 blob ${blob}\t${SNAPSHOT_FILE}\n`).trim();
    // With the described commit's date, a re-run makes the very same object and so has nothing to push.
    const date = /^committer .* (\d+) [+-]\d+$/m.exec(this.remote.checkout.git(['cat-file', 'commit', commit]))?.[1];
    const signature = `Reachgate <reachgate@invalid> ${date ?? 0} +0000`;
    const text = `tree ${tree}\nauthor ${signature}\ncommitter ${signature}\n\nCoverage snapshot of ${commit}\n`;
    const stored = git(['hash-object', '-w', '-t', 'commit', '--stdin'], text).trim();
    const ref = this.refOf(commit);
    explained(`cannot store ${ref} in origin`, WRITE_REMEDY, () =>
      online(['push', '-q', 'origin', `+${stored}:${ref}`]),
    );
    return ref;
  }

  remove(commits: string[]): void {
    for (let start = 0; start < commits.length; start += REFS_PER_PUSH) {
      const refspecs = commits.slice(start, start + REFS_PER_PUSH).map((commit) => `:${this.refOf(commit)}`);
      const push = (): string => this.scratch().online(['push', '-q', 'origin', ...refspecs]);
      explained('cannot delete baselines from origin', 'Git needs the right to delete refs there', push);
    }
  }

  private scratch(): Scratch {
    return this.remote.scratch('snapshots');
  }
}

/** Gives a failed read of the remote its cause and remedy. */
export function reading<T>(read: () => T): T {
  return explained('cannot read the baselines in origin', READ_REMEDY, read);
}

function explained<T>(failure: string, remedy: string, attempt: () => T): T {
  try {
    return attempt();
  } catch (error) {
    throw error instanceof GitError ? new InputError(`${failure} (${error.said}). ${remedy}.`) : error;
  }
}
