import { readFileSync } from 'node:fs';
import { join as joinWords } from 'shlex';
import { writeFileAtomically } from '../support/write-file.ts';
import { kindOf, type Options } from './config/options.ts';
import { analysisFlags } from './frama-c/flags.ts';
import { type FramaC, proverEnvironment, UnsuitableFramaC } from './frama-c/installation.ts';
import { factsFromLog, unknownOption } from './frama-c/log.ts';
import { type Answers, query, queryFlags, ROUNDS } from './frama-c/query.ts';
import { RunFailure, Session } from './frama-c/session.ts';
import { openedFiles, prepareWorkspace } from './frama-c/workspace.ts';
import type { Results } from './results/files.ts';
import { functionsOf } from './results/functions.ts';
import { outcomeOf } from './results/outcome.ts';
import { propertiesOf } from './results/properties.ts';

export interface RunSettings {
  framaC: FramaC;
  root: string;
  /** A scratch folder for this run alone. */
  folder: string;
  log: string;
  timeoutSeconds: number;
  signal: AbortSignal;
}

export interface Run extends Results {
  /** The sources and headers that were read. */
  opened: string[];
  /** Called functions with neither body nor contract. */
  guessed: string[];
}

/** Runs Frama-C on one analysis. Throws RunFailure if it does not come to an end. */
export async function runAnalysis(options: Options, settings: RunSettings): Promise<Run> {
  const answers = await askFramaC(options, settings);
  const facts = factsFromLog(readFileSync(settings.log, 'utf8'));
  const functions = functionsOf(answers, facts);
  const properties = propertiesOf(answers, functions);
  const isValue = kindOf(options) === 'value';
  return {
    functions,
    properties,
    // What WP leaves unproved is no sign of a fault at run time.
    outcome: outcomeOf(functions, isValue ? properties : [], options.main ?? 'main'),
    opened: openedFiles(settings.folder, settings.root),
    guessed: isValue ? facts.guessed : [],
  };
}

async function askFramaC(options: Options, settings: RunSettings): Promise<Answers> {
  const { framaC, root, folder, log } = settings;
  const kind = kindOf(options);
  const { sourceArguments, environment } = prepareWorkspace(folder, options);
  const flags = analysisFlags(options);
  const preprocessor = `-cpp-extra-args=${joinWords(options['cpp-extra-args'] ?? [])}`;
  writeFileAtomically(log, `# ${joinWords([framaC.executable, preprocessor, ...(options.files ?? []), ...flags])}\n`);

  const session = new Session({
    ...settings,
    arguments: ['-orig-name', ...sourceArguments, ...flags, ...queryFlags(folder)],
    cwd: root,
    environment: { ...environment, ...(kind === 'wp' && proverEnvironment(folder)) },
    rounds: ROUNDS,
  });
  try {
    return await query(session, kind === 'value', folder, root);
  } catch (error) {
    const lacking =
      error instanceof RunFailure && unknownOption(readFileSync(log, 'utf8'), options['frama-c-args'] ?? []);
    throw lacking ? new UnsuitableFramaC(framaC, `the option ${lacking}`) : error;
  } finally {
    await session.close();
  }
}
