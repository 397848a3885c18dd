const SAME_IN_BOTH = [
  'interval',
  'interval_split',
  'char_interval',
  'unsigned_char_interval',
  'short_interval',
  'unsigned_short_interval',
  'int_interval',
  'unsigned_int_interval',
  'long_interval',
  'unsigned_long_interval',
  'long_long_interval',
  'unsigned_long_long_interval',
  'float_interval',
  'double_interval',
  'nondet',
  'nondet_ptr',
];

/** Stands in for TrustInSoft's tis_builtin.h, so that test drivers written for it parse under Frama-C. */
export const TIS_BUILTIN_HEADER: string = [
  '#ifndef REACHGATE_TIS_BUILTIN_H',
  '#define REACHGATE_TIS_BUILTIN_H',
  '#include "__fc_builtin.h"',
  ...SAME_IN_BOTH.map((name) => `#define tis_${name} Frama_C_${name}`),
  '#define tis_make_unknown(start, size) Frama_C_make_unknown((char *)(start), (size))',
  '#define tis_show_each Frama_C_show_each',
  // Splitting only sharpens an analysis, so leaving it out is sound.
  '#define tis_variable_split(start, size, limit) ((void)0)',
  '#endif',
  '',
].join('\n');
