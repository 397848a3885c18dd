import { getInput } from '@actions/core';
import { DEFAULT_NAME, DEFAULT_REF_PREFIX } from '../git/ref-names.ts';
import type { CommentMode } from '../github/sticky-comment.ts';
import { COVERAGE_FORMATS, type CoverageOutput } from '../pipeline/outputs.ts';
import { type Options, oneOf } from '../pipeline/settings.ts';
import { InputError, quoted } from '../support/errors.ts';
import { parseShard, type Shard } from '../support/shard.ts';

/** Every input, read once. The defaults repeat action.yml's, which a test holds equal. */
export interface Inputs {
  index: string[];
  options: Options;
  output: CoverageOutput;
  analyze:
    | { config: string; common: string | undefined; outputDir: string | undefined; timeoutSeconds: number | undefined }
    | undefined;
  shard: Shard | undefined;
  baseline: string | undefined;
  name: string;
  saveOn: string[];
  refPrefix: string;
  trend: number;
  comment: CommentMode;
  token: string;
  postHandover: string | undefined;
  sarif: string | undefined;
}

const optional = (name: string): string | undefined => getInput(name) || undefined;
const flag = (name: string): boolean => oneOf(name, optional(name) ?? 'false', ['true', 'false']) === 'true';
const lines = (name: string): string[] =>
  getInput(name)
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);

function whole(name: string, least: number, most: number): number | undefined {
  const value = optional(name);
  if (value === undefined) return undefined;
  if (/^\d+$/.test(value) && Number(value) >= least && Number(value) <= most) return Number(value);
  throw new InputError(`${name}: ${quoted(value)} is not a whole number from ${least} to ${most}.`);
}

export function readInputs(): Inputs {
  const [config, shard] = [optional('analyze'), optional('shard')];
  const inputs: Inputs = {
    index: lines('index').filter((line) => !line.startsWith('#')),
    options: readOptions(),
    output: {
      format: oneOf('format', optional('format') ?? 'text', COVERAGE_FORMATS),
      outputFile: optional('output-file'),
      badge: optional('badge'),
      htmlStmts: optional('html-stmts'),
      statements: flag('statements'),
      withProjects: flag('with-projects'),
      perLines: flag('per-lines'),
      mcdc: flag('mcdc'),
    },
    analyze:
      config === undefined
        ? undefined
        : {
            config,
            common: optional('common'),
            outputDir: optional('output-dir'),
            timeoutSeconds: whole('timeout', 1, 1_000_000),
          },
    shard: shard === undefined ? undefined : parseShard(shard),
    baseline: optional('baseline'),
    name: optional('name') ?? DEFAULT_NAME,
    saveOn: lines('save-on')
      .flatMap((line) => line.split(/[\s,]+/))
      .filter(Boolean),
    refPrefix: optional('ref-prefix') ?? DEFAULT_REF_PREFIX,
    trend: whole('trend', 0, 50) ?? 5,
    comment: oneOf('comment', optional('comment') ?? 'always', ['always', 'on-findings', 'false'] as const),
    token: getInput('github-token'),
    postHandover: optional('post-handover'),
    sarif: optional('sarif'),
  };
  if (inputs.index.length === 0 && !inputs.analyze && !inputs.postHandover) {
    throw new InputError(
      'index: no results are named. Give an index file, result files or globs, one on each line, or set analyze.',
    );
  }
  return inputs;
}

function readOptions(): Options {
  return {
    root: optional('root'),
    pathMap: lines('path-map'),
    keepOutside: flag('keep-outside'),
    libc: flag('libc'),
    skipUnreachableFun: flag('skip-unreachable-fun'),
    skipFunction: lines('skip-function'),
    skipFile: lines('skip-file'),
    skipPath: lines('skip-path'),
    justif: optional('justif'),
    reviews: optional('reviews'),
    failOn: optional('fail-on'),
    missingBaseline: optional('missing-baseline'),
    minFunctions: optional('min-functions'),
    minStatements: optional('min-statements'),
    minPatch: optional('min-patch'),
  };
}
