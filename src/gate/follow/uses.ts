import { isSpecialMember } from '../../coverage/attach.ts';
import { ownName } from '../../coverage/placing.ts';
import type { Call, Program, SourceFunction } from '../../coverage/program.ts';
import { has, ROLES } from '../../source/fingerprint.ts';
import { hashWord } from '../../source/hashes.ts';
import { LAMBDA } from '../../source/headings.ts';
import { isUnitName } from '../../source/sources.ts';
import { getOrAdd, groupBy } from '../../support/collections.ts';
import { type Mention, Mentions } from './mentions.ts';

/** A place that leads to a function: an analyser's call edge or, for test runs, which have none, its name in the text. */
export interface Use extends Mention {
  /** Through a pointer, by an analyser's word. */
  indirect: boolean;
  /** False where the text could also mean an overload, another class's method, or only the function's class. */
  isCertain: boolean;
}

export class Uses {
  readonly mentions: Mentions;
  private readonly known: Map<SourceFunction, Use[]> = new Map();
  private calls: Map<SourceFunction, Call[]> | undefined;
  private readonly byName: Map<number, SourceFunction[]> = new Map();
  private readonly namesInFiles: Map<SourceFunction[], Map<number, SourceFunction[]>> = new Map();

  constructor(private readonly program: Program) {
    this.mentions = new Mentions(program);
  }

  /** `fn` may be another program's, and then `name` says what this one calls it. */
  of(fn: SourceFunction, name: string = ownName(fn)): Use[] {
    return getOrAdd(this.known, fn, () => {
      this.calls ??= groupBy(
        this.program.analysed.flatMap((each) => each.calls),
        (call) => call.callee,
      );
      const edges = (this.calls.get(fn) ?? []).map(useOfCall);
      const inText = this.inText(fn, name);
      if (edges.length === 0 || inText.length === 0) return [...edges, ...inText];
      // Where both sorts of result know a call, it stands once, reached if either reached it.
      const all = [...edges, ...inText].sort((a, b) => Number(a.reached) - Number(b.reached));
      return [...new Map(all.map((use) => [`${use.file}\0${use.line}`, use])).values()];
    });
  }

  /** Where a method's class is named, as when an object of it is made. */
  ofClass(fn: SourceFunction): Use[] {
    const scope = fn.parts.scopes.at(-2);
    if (scope === undefined || ownName(fn) === LAMBDA) return [];
    return this.mentions.of(hashWord(scope)).map((mention) => ({ ...mention, indirect: false, isCertain: false }));
  }

  /** The functions that a mention of this word could mean. */
  named(word: number): SourceFunction[] {
    return getOrAdd(this.byName, word, () => {
      // A file that defines a name has it among its words, so the others need not be looked at.
      const files = this.mentions.filesWith(word).map(({ path }) => this.program.byFile.get(path) ?? []);
      return files.flatMap(
        (functions) => getOrAdd(this.namesInFiles, functions, () => groupBy(functions, wordOf)).get(word) ?? [],
      );
    });
  }

  private inText(fn: SourceFunction, name: string): Use[] {
    if (name === LAMBDA) return this.ofLambda(fn);
    if (isSpecialMember(fn) || name.startsWith('operator')) return this.ofClass(fn).filter(hasNoEdges(fn));
    const mentions = this.mentions.of(hashWord(name)).filter(hasNoEdges(fn));
    if (mentions.length === 0) return [];
    const rivals = this.named(hashWord(name)).filter((other) => other !== fn);
    const definition = this.mentions.definitionOf(fn);
    const isLocal = isUnitName(fn.file) && definition !== undefined && has(definition, 'static');
    const rivalFiles = new Set(rivals.map(({ file }) => file));
    // In C, a file that defines a name means its own function by it.
    const isMeant = ({ file }: Mention): boolean =>
      file === fn.file || rivals.length === 0 || !(isLocal || (fn.name === name && rivalFiles.has(file)));
    const isCertain = rivals.length === 0 || ((isLocal || fn.name === name) && !rivalFiles.has(fn.file));
    return mentions.filter(isMeant).map((mention) => ({ ...mention, indirect: false, isCertain }));
  }

  /** The uses of the variable that holds it, or else the statement that hands it on. */
  private ofLambda(fn: SourceFunction): Use[] {
    const written = this.mentions.ofLambda(fn);
    const definition = this.mentions.definitionOf(fn);
    const isNear = ({ file, line }: Mention): boolean =>
      file === fn.file && line >= (definition?.end ?? 0) && line <= (written[0]?.definition?.end ?? line);
    const byVariable = definition?.label ? this.mentions.of(definition.label).filter(isNear) : [];
    const others = byVariable.filter(({ statement }) => statement !== written[0]?.statement);
    return (byVariable.length > 0 ? others : written).map((mention) => ({
      ...mention,
      indirect: false,
      isCertain: true,
    }));
  }
}

function wordOf({ parts }: SourceFunction): number {
  return hashWord(parts.scopes.at(-1) ?? '');
}

function useOfCall({ caller, line, reached, indirect }: Call): Use {
  const { file, definition } = caller;
  return { file, line, role: ROLES.called, statement: -1, definition, caller, reached, indirect, isCertain: true };
}

/** An analyser knows the calls of the code that it saw better than the text does. */
function hasNoEdges(callee: SourceFunction): (mention: Mention) => boolean {
  return ({ caller }) => !(caller ?? callee).statements || (caller ?? callee).lines !== undefined;
}
