const count = (table: string, condition: string = ''): string =>
  `(SELECT count(*) FROM ${table} WHERE function_id = f.id${condition && ` AND ${condition}`})`;

const inOwnUnit = (condition?: string): string =>
  `CASE unit WHEN 'statement' THEN ${count('merged_statements', condition)}
    ELSE ${count('merged_lines', condition)} END`;

/** Like `reachgate coverage`, the views leave out the analyser's C library. */
export const VIEWS: Record<string, string> = {
  coverage: `SELECT *, 100.0 * reached / nullif(total, 0) AS percent FROM (
  SELECT id, file, function, start_line, end_line, cyclomatic, is_function, is_reached, status, unit,
    ${inOwnUnit('is_reached = 1')} AS reached,
    ${inOwnUnit()} AS total
  FROM merged_functions f WHERE NOT is_libc)`,

  file_coverage: `SELECT file, functions_reached, functions, statements_reached, statements,
  coalesce(lines_reached, 0) AS lines_reached, coalesce(lines, 0) AS lines
FROM (
  SELECT file, sum(is_function AND is_reached) AS functions_reached, sum(is_function) AS functions,
    sum(${count('merged_statements', 'is_reached = 1')}) AS statements_reached,
    sum(${count('merged_statements')}) AS statements
  FROM merged_functions f WHERE NOT is_libc GROUP BY file
) LEFT JOIN (
  -- Functions can share a line, which counts once.
  SELECT file, count(DISTINCT CASE WHEN was_run THEN line END) AS lines_reached, count(DISTINCT line) AS lines
  FROM merged_functions JOIN merged_lines ON function_id = id WHERE NOT is_libc GROUP BY file
) USING (file)`,

  total_coverage: `SELECT ${['functions', 'statements', 'lines']
    .flatMap((unit) => [`${unit}_reached`, unit])
    .map((column) => `coalesce(sum(${column}), 0) AS ${column}`)
    .join(',\n  ')}
FROM file_coverage`,

  dead_code: `SELECT file, line, function, number
FROM merged_functions JOIN merged_statements s ON function_id = id WHERE NOT s.is_reached AND NOT is_libc
UNION ALL
SELECT file, line, function, NULL
FROM merged_functions JOIN merged_lines l ON function_id = id WHERE NOT l.is_reached AND NOT is_libc AND unit = 'line'`,

  reached_by: `SELECT id, file, function, analysis
FROM merged_functions JOIN merged_reach ON function_id = id WHERE NOT is_libc`,

  calls: `SELECT caller.file, line, caller.function AS caller, callee.function AS callee, callee.file AS callee_file,
  c.is_reached, is_indirect
FROM merged_calls c
JOIN merged_functions caller ON caller.id = caller_id
JOIN merged_functions callee ON callee.id = callee_id
WHERE NOT caller.is_libc`,
};
