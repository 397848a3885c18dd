// What the runs themselves show: that they left, stopped early, or wrote nothing.
import { addBits, type BitSet, bitsIn } from '../../coverage/bit-set.ts';
import type { Program, SourceFunction } from '../../coverage/program.ts';
import type { Run, Stop } from '../../coverage/results.ts';
import { compareText, groupBy, sortedText } from '../../support/collections.ts';
import { fileNameOf } from '../../support/words.ts';
import { named, nameList, type Phrase, placeText } from '../phrase.ts';
import type { Fact } from './facts.ts';

/** When more runs than this go at once, they have one reason, such as a test program that is no longer built. */
const MOST_SEPARATE_RUNS = 3;

export class RunFacts {
  /** No run kept its name, so they were more likely renamed than dropped. */
  readonly wereRenamed: boolean;
  /** For each of the baseline's runs, the head's run of that name. */
  private readonly heirs: (Run | undefined)[];
  private readonly silent: Set<Run>;
  private readonly goneCount: number;

  constructor(
    private readonly base: Program,
    head: Program,
  ) {
    const fileName = ({ name }: Run): string => fileNameOf(name);
    const exact = new Map(head.results.runs.map((run) => [run.name, run]));
    const [before, after] = [groupBy(base.results.runs, fileName), groupBy(head.results.runs, fileName)];
    const moved = (run: Run): Run | undefined =>
      before.get(fileName(run))?.length === 1 ? after.get(fileName(run))?.[0] : undefined;
    this.heirs = base.results.runs.map((run) => exact.get(run.name) ?? moved(run));
    this.wereRenamed = !this.heirs.some(Boolean);
    const reaching: BitSet = [];
    for (const fn of head.inFileOrder) addBits(reaching, fn.merged.reachedBy);
    const reachesAny = new Set(bitsIn(reaching));
    this.silent = new Set(head.results.runs.filter(({ sort }, at) => sort === 'test' && !reachesAny.has(at)));
    this.goneCount = this.heirs.filter((run) => !run || this.silent.has(run)).length;
  }

  /** The runs that reached a function and still run. */
  staying(fn: SourceFunction): number[] {
    return bitsIn(fn.merged.reachedBy).filter((run) => !this.isGone(run));
  }

  left(fn: SourceFunction): Fact | undefined {
    const gone = bitsIn(fn.merged.reachedBy).filter((run) => this.isGone(run));
    if (gone.length === 0) return undefined;
    const [areSome, areSeveral] = [this.staying(fn).length > 0, gone.length > 1];
    const which = areSome ? 'Of the runs' : areSeveral ? 'The runs' : 'The run';
    const subject: Phrase = [`${which} that reached it, `, ...this.names(gone), areSome ? '' : ','];
    const cause = this.goneCount > MOST_SEPARATE_RUNS ? 'runs' : `run ${this.sortedNames(gone)[0]}`;
    const it = areSeveral ? 'them' : 'it';
    if (gone.every((run) => this.heirs[run])) {
      const words = [...subject, ' wrote no counts this time, as happens when a test crashes or hangs.'];
      return { kind: 'runs-left', words, remedy: [`Let ${it} run to the end.`], cause };
    }
    if (gone.some((run) => this.base.results.runs[run]?.sort === 'analysis')) {
      const remedy = [`Put ${it} back in the index, or add a run that gets there.`];
      return { kind: 'runs-left', words: [...subject, ' left the index.'], remedy, cause };
    }
    const words = [
      ...subject,
      ' left the index: deleted, disabled, or ended by a crash or a timeout before any count was written.',
    ];
    return { kind: 'runs-left', words, remedy: [`Run ${it} again, or add a test that gets there.`], cause };
  }

  missed(fn: SourceFunction): Fact {
    const runs = this.staying(fn);
    const who = runs.length > 0 ? this.names(runs) : ['The tests'];
    return {
      kind: 'runs-miss-it',
      words: [...who, ` reached it and no longer ${runs.length === 1 ? 'gets' : 'get'} there.`],
      remedy: ['Restore the path that led to it, or add a run that gets there.'],
    };
  }

  stopped(fn: SourceFunction): Fact | undefined {
    const { runNames, results } = this.base;
    const isNew = (stop: Stop, old: Stop | undefined): boolean =>
      old?.function !== stop.function || old.alarm !== stop.alarm;
    for (const run of this.staying(fn).sort((a, b) => compareText(runNames[a] ?? '', runNames[b] ?? ''))) {
      const stop = this.heirs[run]?.stop;
      if (!stop || !isNew(stop, results.runs[run]?.stop)) continue;
      const at = stop.file === '' ? undefined : { file: stop.file, line: stop.line };
      const what: Phrase = stop.alarm ? [' at an alarm (', named(stop.alarm), ')'] : [' (', named(stop.reason), ')'];
      return {
        kind: 'analysis-stopped',
        words: [
          'The analysis ',
          named(runNames[run] as string),
          ' now stops early',
          ...what,
          ...(at ? [' at ', at] : []),
          '.',
        ],
        remedy: [stop.alarm ? 'Fix the alarm, so that the analysis goes on.' : 'Let the analysis run to its end.'],
        at,
        cause: `stop ${at ? placeText(at) : run}`,
      };
    }
    return undefined;
  }

  private isGone(run: number): boolean {
    const heir = this.heirs[run];
    return !heir || this.silent.has(heir);
  }

  private sortedNames(runs: number[]): string[] {
    return sortedText(runs.map((run) => this.base.runNames[run] as string));
  }

  private names(runs: number[]): Phrase {
    return nameList(this.sortedNames(runs));
  }
}
