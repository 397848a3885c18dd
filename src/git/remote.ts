import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { getOrAdd } from '../support/collections.ts';
import { fileError, InputError, systemCause } from '../support/errors.ts';
import { tty } from '../support/libraries.ts';
import { type Checkout, settingsOf } from './checkout.ts';
import { type ServerToken, signInChoices, withoutToken } from './credentials.ts';
import { type Git, GitError, runGit, type Setting, unlessRefused } from './run.ts';

/** A temporary bare repository that talks to the checkout's `origin`, so that the checkout itself never changes. */
export interface Scratch {
  folder: string;
  git: Git;
  /** Like `git`, for commands that use the network: signs in, and tries again after a passing fault. */
  online: Git;
  fetch(options: string[], wanted: string[]): void;
}

const CONNECTION_KEYS =
  /^((http|credential|url|protocol|ssh)\.|core\.(sshcommand|askpass|gitproxy)$|remote\.origin\.(url|pushurl|proxy|proxyauthmethod|uploadpack|receivepack|vcs)$)/;
/** The user's hooks and habits are meant for their own repositories. */
const PLAIN_BEHAVIOUR: Setting[] = [
  ['core.hookspath', '/dev/null'],
  ['gc.auto', '0'],
  ['maintenance.auto', 'false'],
  ['push.gpgsign', 'false'],
  ['push.negotiate', 'false'],
  ['protocol.version', '2'],
];
/** An older git ignores settings in the environment, and with them our remote and credentials. */
const PROBE: Setting = ['reachgate.probe', 'true'];
/** Without this, git waits for ever on a server that has stopped answering. */
const STALL_LIMIT: Record<string, string> = {
  GIT_HTTP_LOW_SPEED_LIMIT: process.env.GIT_HTTP_LOW_SPEED_LIMIT ?? '1',
  GIT_HTTP_LOW_SPEED_TIME: process.env.GIT_HTTP_LOW_SPEED_TIME ?? '120',
};
const REFUSED = /(error:|HTTP) 40[134]|Authentication failed|could not read (Username|Password)|not found|denied/i;
const PASSING_FAULT = /(error:|HTTP) (5\d\d|429)|Connection reset|Empty reply|early EOF|cannot lock ref/i;
const RETRY_DELAYS_MS = [500, 2000];

export class Remote {
  private folder?: string;
  private connection?: Setting[];
  private choices: Setting[][] = [];
  private readonly scratches: Map<string, Scratch> = new Map();

  constructor(
    readonly checkout: Checkout,
    private readonly auth?: ServerToken,
  ) {}

  /** One repository for each purpose: git assumes it has a commit's files once it has the commit. */
  scratch(purpose: string): Scratch {
    return getOrAdd(this.scratches, purpose, () => this.createScratch(purpose));
  }

  close(): void {
    if (this.folder !== undefined) rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    this.folder = undefined;
    this.scratches.clear();
  }

  private createScratch(purpose: string): Scratch {
    this.folder ??= temporaryFolder();
    const folder = join(this.folder, purpose);
    // The checkout stays the working directory, since `origin` may be a path relative to it.
    const cwd = this.checkout.top;
    const format = this.checkout.settings().find(([key]) => key === 'extensions.objectformat')?.[1];
    runGit(['init', '--quiet', '--bare', '--template=', folder], { cwd, env: { GIT_DEFAULT_HASH: format ?? 'sha1' } });

    const env = { GIT_DIR: folder, ...STALL_LIMIT, ...(!tty().isatty(0) && { GIT_TERMINAL_PROMPT: '0' }) };
    this.connection ??= this.connect(settingsOf((args) => runGit(args, { cwd, env, settings: [PROBE] })));
    const shared = [...this.connection, ...PLAIN_BEHAVIOUR];
    const git: Git = (args, input) => {
      try {
        return runGit(args, { cwd, env, input, settings: [...shared, ...(this.choices[0] ?? [])] });
      } catch (error) {
        throw error instanceof GitError ? new GitError(args[0] ?? '', withoutToken(error.said, this.auth)) : error;
      }
    };
    const online: Git = (args, input) => this.persist(() => git(args, input));
    const fetch = (options: string[], wanted: string[]): void => {
      online(['fetch', '--quiet', '--no-tags', '--no-recurse-submodules', ...options, 'origin', ...wanted]);
    };
    return { folder, git, online, fetch };
  }

  /** Returns the settings with which the checkout reaches `origin` and that a new repository lacks. */
  private connect(seenEverywhere: Setting[]): Setting[] {
    if (!seenEverywhere.some(([key]) => key === PROBE[0])) {
      throw new InputError('this git is too old for stored baselines. Install git 2.31 or newer.');
    }
    const { git, top } = this.checkout;
    const urls = unlessRefused(() =>
      [[], ['--push']].map((flag) => git(['remote', 'get-url', ...flag, 'origin']).trim()),
    );
    if (!urls) {
      this.checkout.requireReadable();
      const remedy = 'Add it with `git remote add origin URL`, or give a snapshot file as the baseline';
      throw new InputError(`${top} has no remote named origin, which is where baselines are stored. ${remedy}.`);
    }
    const settings = this.checkout.settings().filter(([key]) => CONNECTION_KEYS.test(key));
    this.choices = signInChoices(urls, settings, this.auth);

    return settings.filter(([key, value]) => {
      const twin = seenEverywhere.findIndex((seen) => seen[0] === key && seen[1] === value);
      if (twin >= 0) seenEverywhere.splice(twin, 1);
      return twin < 0;
    });
  }

  private persist(attempt: () => string): string {
    const delays = [...RETRY_DELAYS_MS];
    for (;;) {
      try {
        return attempt();
      } catch (error) {
        if (!(error instanceof GitError)) throw error;
        if (REFUSED.test(error.said) && this.choices.length > 1) this.choices.shift();
        else if (PASSING_FAULT.test(error.said) && delays.length > 0) pause(delays.shift());
        else throw error;
      }
    }
  }
}

function temporaryFolder(): string {
  const parent = process.env.RUNNER_TEMP || tmpdir();
  try {
    return mkdtempSync(join(parent, 'reachgate-git-'));
  } catch (error) {
    const remedy = 'Point TMPDIR, or RUNNER_TEMP on a runner, at a writable folder';
    throw fileError(parent, undefined, `cannot hold temporary files (${systemCause(error)})`, remedy);
  }
}

function pause(milliseconds: number = 0): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
