import type { Definition } from '../source/fingerprint.ts';
import type { Attached } from './attach.ts';
import { type Folded, plainFolded } from './fold.ts';
import { isIdentifier, isMadeUp, type NameParts, partsOf } from './names.ts';
import { OwnedLines, type Stretch } from './owned-lines.ts';
import { type Count, type Points, pointsOf } from './points.ts';
import { type FileResults, type FunctionResults, type RunSort, TRAITS } from './results.ts';

export type Unreached = 'may be called' | 'cannot be called' | 'cannot be called at all' | 'not reached';
export type Reach = 'total' | 'partial' | Unreached;

export interface Call {
  caller: SourceFunction;
  callee: SourceFunction;
  line: number;
  reached: boolean;
  indirect: boolean;
}

export const FLAGS = { inAnalyses: 1, inTests: 2, madeUp: 4, outside: 8, sharesLines: 16 } as const;

/** What a C function that only tests report has no need of. */
interface Extras {
  /** Undefined for one record under its own name, until the parts of a C++ name are asked for. */
  folded: Folded | undefined;
  definition: Definition | undefined;
  statements: Points | undefined;
  /** Its lines, if they are more than one stretch. */
  lines: OwnedLines | undefined;
  calls: readonly Call[];
  unreached: Unreached;
}

const NO_EXTRAS: Readonly<Extras> = {
  folded: undefined,
  definition: undefined,
  statements: undefined,
  lines: undefined,
  calls: [],
  unreached: 'not reached',
};

/** One function of the source. A program has up to a million, so each is one small object that works out the rest. */
export class SourceFunction implements Folded {
  /** The counts of `lines`, for reports that need no more. */
  lineCount: number = 0;
  linesRun: number = 0;
  private firstLine: number = 0;
  private lastLine: number = 0;
  private extras: Readonly<Extras> = NO_EXTRAS;

  /** `attached` may be left out where it would add nothing to the record. */
  constructor(
    private readonly results: FileResults,
    readonly merged: FunctionResults,
    private flags: number,
    attached?: Attached,
  ) {
    if (isMadeUp(merged.name)) this.flags |= FLAGS.madeUp;
    if (attached?.definition) this.ownExtras().definition = attached.definition;
    if (attached && !isOneRecord(attached)) this.ownExtras().folded = attached;
    if (merged.statements) this.ownExtras().statements = pointsOf(merged.statements.lines, merged.statements.reached);
  }

  private ownExtras(): Extras {
    if (this.extras === NO_EXTRAS) this.extras = { ...NO_EXTRAS };
    return this.extras;
  }

  get file(): string {
    return this.results.path;
  }

  get name(): string {
    return this.merged.name;
  }

  get start(): number {
    return this.isFunction ? this.merged.start : this.firstLine;
  }

  /** As reported, else its last line with code. */
  get end(): number {
    return this.merged.end || this.lastLine;
  }

  /** False for the entry that holds a file's lines outside any function. */
  get isFunction(): boolean {
    return (this.flags & FLAGS.outside) === 0;
  }

  get madeUp(): boolean {
    return (this.flags & FLAGS.madeUp) !== 0;
  }

  get libc(): boolean {
    return (this.merged.traits & TRAITS.libc) !== 0;
  }

  /** Where the source defines it, in the files that were looked at. */
  get definition(): Definition | undefined {
    return this.extras.definition;
  }

  get parts(): NameParts {
    if (!this.extras.folded && !isIdentifier(this.name)) this.ownExtras().folded = plainFolded(this.merged);
    return this.extras.folded?.parts ?? partsOf(this.name);
  }

  get family(): string {
    return this.extras.folded?.family ?? this.name;
  }

  get members(): FunctionResults[] {
    return this.extras.folded?.members ?? [this.merged];
  }

  get reached(): boolean {
    return this.isFunction ? (this.flags & (FLAGS.inAnalyses | FLAGS.inTests)) !== 0 : this.linesRun > 0;
  }

  get reachedBySort(): Record<RunSort, boolean> {
    return { analysis: (this.flags & FLAGS.inAnalyses) !== 0, test: (this.flags & FLAGS.inTests) !== 0 };
  }

  get reach(): Reach {
    if (!this.reached) return this.extras.unreached;
    const { reached, total } = countOf(this);
    return reached === total ? 'total' : 'partial';
  }

  classify(unreached: Unreached): void {
    this.ownExtras().unreached = unreached;
  }

  get statements(): Points | undefined {
    return this.extras.statements;
  }

  get calls(): readonly Call[] {
    return this.extras.calls;
  }

  link(calls: readonly Call[]): void {
    this.ownExtras().calls = calls;
  }

  get lines(): OwnedLines | undefined {
    return this.extras.lines ?? (this.lineCount > 0 ? this.linesSoFar() : undefined);
  }

  /** Another function starts on the same line, and has some of its lines too. */
  get sharesLines(): boolean {
    return (this.flags & FLAGS.sharesLines) !== 0;
  }

  /** Takes its stretches in rising order. */
  addLines(stretch: Stretch, isShared: boolean): void {
    if (isShared) this.flags |= FLAGS.sharesLines;
    if (this.lineCount > 0) {
      const extras = this.ownExtras();
      extras.lines ??= this.linesSoFar();
      extras.lines.add(stretch);
    }
    this.firstLine ||= stretch.first;
    this.lastLine = stretch.last;
    this.lineCount += stretch.total;
    this.linesRun += stretch.ran;
  }

  private linesSoFar(): OwnedLines {
    const only = { first: this.firstLine, last: this.lastLine, total: this.lineCount, ran: this.linesRun };
    return new OwnedLines(this.results.lines, this.reached || !this.isFunction, only);
  }
}

/** Of its statements where it has any, else of its lines. */
export function countOf(fn: SourceFunction): Count {
  const { statements } = fn;
  if (statements?.total) return { reached: statements.reached, total: statements.total };
  return { reached: fn.reached ? fn.linesRun : 0, total: fn.lineCount };
}

function isOneRecord({ merged, members, parts, family }: Folded): boolean {
  return members.length === 1 && members[0] === merged && family === merged.name && !parts.isTemplate && !parts.lambda;
}
