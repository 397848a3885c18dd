import { statSync } from 'node:fs';
import { Command, Option } from 'commander';
import type { EntryPoint } from '../../analyze/entry/generate.ts';
import { fileError, InputError, quoted } from '../../support/errors.ts';
import { emit, examples } from '../output.ts';

interface Flags {
  outputFile: string;
  progName: string;
  main: string;
  force?: boolean;
  withEnv?: boolean;
  dialect: EntryPoint['dialect'];
}

const NAME = 'mk-main';
const SUMMARY = 'write a C entry point that calls main with given or unknown arguments';
const ARGUMENT_FORMS = `
Long options may be written with one dash, as tis-mk-main has them.

Arguments after --:
  TEXT          that text
  - TEXT        that text, even if it begins with a dash
  -tis-var N    any string of 0 to N characters
  -tis-cst N    any string of exactly N characters`;

/** Commander knows no long options with one dash and drops `--`, so the words are prepared for a parser of their own. */
export function registerMkMain(program: Command): void {
  program
    .command(NAME)
    .description(SUMMARY)
    .helpOption(false)
    .allowUnknownOption()
    .allowExcessArguments()
    .configureHelp({ formatHelp: () => optionParser().helpInformation() })
    .action(() => makeMain(process.argv.slice(process.argv.indexOf(NAME, 2) + 1)));
}

function optionParser(): Command {
  const dialect = new Option('--dialect <name>', 'whose built-ins make unknown arguments');
  return new Command(`reachgate ${NAME}`)
    .description(SUMMARY)
    .usage('[options] -- [arguments]')
    .option('-o, --output-file <file>', 'the C file to write', 'tis-main-dummy.c')
    .option('--prog-name <name>', 'argv[0]', 'UNKNOWN')
    .option('--main <function>', 'the name of the generated function', 'tis_main')
    .option('-f, --force', 'overwrite the file if it exists')
    .option('--with-env', 'pass main a third argument, an empty environment')
    .addOption(dialect.choices(['trustinsoft', 'frama-c']).default('trustinsoft'))
    .addHelpText('after', ARGUMENT_FORMS)
    .addHelpText('after', examples('reachgate mk-main -o entry.c -prog-name pack -- - --level -tis-cst 1 -tis-var 8'))
    .showHelpAfterError("(the program's arguments go after --; add --help for usage and examples)")
    .exitOverride();
}

async function makeMain(words: string[]): Promise<void> {
  const { parseArguments } = await import('../../analyze/entry/arguments.ts');
  const { isIdentifier } = await import('../../analyze/entry/c-text.ts');
  const { generateEntryPoint } = await import('../../analyze/entry/generate.ts');

  const divide = words.includes('--') ? words.indexOf('--') : words.length;
  const parser = optionParser();
  const flags = parser.parse(withTwoDashes(words.slice(0, divide), parser), { from: 'user' }).opts<Flags>();
  if (!isIdentifier(flags.main) || flags.main === 'main') {
    throw new InputError(`-main cannot be ${quoted(flags.main)}. Give a C identifier other than main.`);
  }
  const source = generateEntryPoint({
    name: flags.main,
    callee: { name: 'main', returns: 'int', takesEnvironment: flags.withEnv === true },
    programName: flags.progName,
    arguments: parseArguments(words.slice(divide + 1)),
    dialect: flags.dialect,
  });
  if (!flags.force && isFile(flags.outputFile)) {
    throw fileError(flags.outputFile, undefined, 'exists already', 'Add -f to overwrite it');
  }
  emit(source, flags.outputFile);
}

function withTwoDashes(words: string[], parser: Command): string[] {
  let isValue = false;
  return words.map((word) => {
    const spelled = !isValue && /^-[a-z][a-z-]/.test(word) ? `-${word}` : word;
    isValue =
      !isValue && parser.options.some(({ short, long, required }) => required && [short, long].includes(spelled));
    return spelled;
  });
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
