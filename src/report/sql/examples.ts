/** The queries of `sql-export --help`, by what each one finds. */
export const EXAMPLE_QUERIES: Record<string, string> = {
  'The functions that no run reaches':
    'SELECT file, function, status FROM coverage WHERE is_function AND NOT is_reached ORDER BY file, function;',
  'The files with the most dead statements':
    'SELECT file, statements - statements_reached AS dead FROM file_coverage ORDER BY dead DESC, file LIMIT 10;',
  'The functions that depend on a single run':
    'SELECT function, min(analysis) AS only_run FROM reached_by GROUP BY id HAVING count(*) = 1 ORDER BY function;',
  'The dead calls in reached functions':
    'SELECT c.file, line, callee FROM calls c JOIN coverage f ON f.file = c.file AND f.function = caller\nWHERE f.is_reached AND NOT c.is_reached ORDER BY c.file, line;',
  'The statements that each analysis reaches on its own':
    "SELECT analysis, count(*) AS reached FROM statements WHERE reachable <> 'unreachable' AND NOT is_libc\nGROUP BY analysis;",
  'The alarms of each analysis':
    'SELECT analysis, file, line, kind, status FROM properties WHERE alarm ORDER BY analysis, file, line;',
};
