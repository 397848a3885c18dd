import type { Command } from 'commander';
import { type Options, settingsFrom } from '../../pipeline/settings.ts';
import { EXAMPLE_QUERIES } from '../../report/sql/examples.ts';
import { LOG, withPathOptions } from '../options.ts';
import { examples } from '../output.ts';

const CONTENTS = `
Tables: one for each kind of CSV file (functions, statements, properties, ...), with
every row and an "analysis" column; analyses; and the merged results in merged_*.
Views: coverage, file_coverage, total_coverage, dead_code, reached_by, calls.`;

export function registerSqlExport(program: Command): void {
  const command = program
    .command('sql-export')
    .description('write the results of all analyses, or of one, as an SQLite database')
    .usage('[options] <index...> [name]')
    .argument('<index...>', 'index files, result files or globs; then, to export only one analysis, its name')
    .option('-o, --output-file <file>', 'the file to write (default: INDEX.sqlite or NAME.sqlite, beside the index)');
  const queries = Object.entries(EXAMPLE_QUERIES).map(([title, query]) => `-- ${title}\n${query}`);
  withPathOptions(command)
    .addHelpText('after', CONTENTS)
    .addHelpText(
      'after',
      examples(
        'reachgate sql-export results/all.index -o results.sqlite',
        'reachgate sql-export results/all.index any-frame -o any-frame.sqlite',
        'sqlite3 -box results.sqlite "SELECT * FROM total_coverage"',
      ),
    )
    .addHelpText('after', `\nExample queries:\n${queries.join('\n\n').replace(/^(?=.)/gm, '  ')}`)
    .action(sqlExport);
}

async function sqlExport(words: string[], options: Options & { outputFile?: string }): Promise<void> {
  const settings = settingsFrom(options, LOG);
  const { exportSql } = await import('../../pipeline/sql.ts');
  await exportSql(words, options.outputFile, settings);
}
