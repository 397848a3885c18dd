import { InputError } from '../support/errors.ts';
import { crypto } from '../support/libraries.ts';
import { Checkout } from './checkout.ts';

export interface TrackedFile {
  /** The id of its content in the index. */
  id: string;
  /** `clean` means that git vouches for the file on disk; a `sparse` one is not meant to be there. */
  state: 'clean' | 'sparse' | 'other';
}

/** `H 100644 5f1e… 0<tab>src/a.c`, or `? new.c` for a file that git does not track. */
const LISTED = /^(\S) (?:(\d{6}) (\w+) \d\t)?(.*)$/s;
const [SUBMODULE, PLAIN_FILE] = ['160000', '100'];

/** What git says of the files under the root. Paths start at the root. */
export class TrackedFiles {
  readonly tracked: Map<string, TrackedFile> = new Map();
  /** Those that no rule ignores. */
  readonly untracked: string[] = [];
  readonly submodules: string[] = [];

  private constructor(private readonly checkout: Checkout) {}

  /** Undefined without git, outside a repository, and where git tracks nothing under the root. */
  static under(root: string): TrackedFiles | undefined {
    // In a container job, the workspace belongs to another user than the job.
    const checkout = Checkout.find(root, process.env.GITHUB_ACTIONS === 'true');
    const files = checkout && new TrackedFiles(checkout);
    files?.list();
    return files && files.tracked.size + files.submodules.length > 0 ? files : undefined;
  }

  ignored(files: string[]): Set<string> {
    const answer = this.askAbout(files, ['check-ignore', '-z', '--stdin']);
    return new Set(answer.map((path) => path.slice(this.checkout.prefix.length)));
  }

  /** The attribute's value for the files that have one. */
  attribute(name: string, files: string[]): Map<string, string> {
    const answer = this.askAbout(files, ['check-attr', '-z', '--stdin', name]);
    const values = new Map<string, string>();
    for (let at = 0; at < answer.length; at += 3) {
      const [path = '', , value = ''] = answer.slice(at, at + 3);
      if (value !== 'unspecified') values.set(path.slice(this.checkout.prefix.length), value);
    }
    return values;
  }

  /** The contents that git has at hand. A partial clone is not asked, as it would fetch them. */
  contents(ids: string[]): Map<string, string> {
    if (ids.length === 0 || this.ask(() => this.checkout.isPartial()) !== false) return new Map();
    const mark = crypto().randomUUID();
    const input = `${ids.join('\n')}\n`;
    const found = this.ask(() => this.checkout.git(['cat-file', '--batch-check=%(objectname) %(objecttype)'], input));
    const present = [...(found ?? '').matchAll(/^(\w+) blob$/gm)].map(([, id]) => id as string);
    if (present.length === 0) return new Map();
    const answer = this.ask(() => this.checkout.git(['cat-file', `--batch=${mark}`], `${present.join('\n')}\n`)) ?? '';
    const texts = answer.split(`${mark}\n`).slice(1);
    return new Map(texts.map((text, at) => [present[at] as string, text.slice(0, -1)]));
  }

  private list(): void {
    const { git, prefix } = this.checkout;
    const which = ['--cached', '--modified', '--others', '--exclude-standard'];
    const listing = this.ask(() =>
      git(['ls-files', '-z', '-v', '--stage', ...which, '--', `:(literal)${prefix || '.'}`]),
    );
    for (const row of listing?.split('\0').slice(0, -1) ?? []) {
      const [, tag, mode, id, path = ''] = LISTED.exec(row) ?? [];
      const file = path.slice(prefix.length);
      if (id === undefined) this.untracked.push(file);
      else if (mode === SUBMODULE) this.submodules.push(file);
      else {
        // A modified file is listed again, under another tag.
        const isClean = tag === 'H' && mode?.startsWith(PLAIN_FILE) && !this.tracked.has(file);
        this.tracked.set(file, { id, state: isClean ? 'clean' : tag?.toUpperCase() === 'S' ? 'sparse' : 'other' });
      }
    }
  }

  private askAbout(files: string[], command: string[]): string[] {
    const paths = files
      .filter((file) => !/^(?:\.\.\/|\/|:|[A-Za-z]:)/.test(file))
      .map((file) => this.checkout.prefix + file);
    if (paths.length === 0) return [];
    return (this.ask(() => this.checkout.git(command, `${paths.join('\0')}\0`)) ?? '').split('\0').slice(0, -1);
  }

  /** git says "none" by failing, and the gate also works where git is not installed. */
  private ask<Answer>(question: () => Answer): Answer | undefined {
    try {
      return question();
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}
