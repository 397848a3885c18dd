import { expect, test } from 'vitest';
import { read, tempFolder, writeFiles } from '../support/folders.ts';
import { json } from '../support/results.ts';
import { exec, has } from '../support/tools.ts';

const SOURCE = `#define EITHER(x, y) ((x) || (y))
static int decide(int a, int b, int c, int d)
{
  int score = 0;
  if ((a || b) && c) score++;
  if ((a && b) || (c && !d)) score++;
  if (EITHER(a, d)) score++;
  if (EITHER(b, c)) score++;
  score += (a && d) + (b || !(c || d));
  return score;
}
int main(int argc, char **argv)
{
  const char *bits = argv[1];
  return decide(bits[0] - '0', bits[1] - '0', bits[2] - '0', bits[3] - '0') < 0;
}
`;

test
  .skipIf(!has('clang-22', 'llvm-cov-22'))
  .each([
    [['0000', '1111']],
    [['0000', '1010', '0100', '0110']],
    [['1000', '0011', '0010', '1100', '1001', '0101', '0001']],
  ])("MC/DC over the separate runs %j equals llvm-cov's on their merged profile", (inputs) => {
  const root = tempFolder({ 'a.c': SOURCE });
  exec(root, 'clang-22', ['-fprofile-instr-generate', '-fcoverage-mapping', '-fcoverage-mcdc', 'a.c', '-o', 'a']);
  const exported = (name, runs) => {
    exec(root, 'llvm-profdata-22', ['merge', ...runs.map((bits) => `${bits}.raw`), '-o', 'profile']);
    writeFiles(root, { [name]: exec(root, 'llvm-cov-22', ['export', 'a', '-instr-profile=profile']) });
  };
  for (const bits of inputs) {
    exec(root, './a', [bits], { LLVM_PROFILE_FILE: `${bits}.raw` });
    exported(`${bits}.json`, [bits]);
  }
  exported('merged', inputs);
  const records = JSON.parse(read(root, 'merged')).data[0].functions.flatMap((fn) => fn.mcdc_records);
  const { decisions } = json(root, 'coverage', '*.json', '--mcdc').mcdc;
  expect(decisions.map(({ line }) => line)).toEqual([5, 6, 7, 8, 9, 9]);
  const spell = (verdicts) => verdicts.map(String).sort();
  expect(spell(decisions.map(({ conditions }) => conditions.map(({ independent }) => independent)))).toEqual(
    spell(records.map((record) => record[9])),
  );
  expect(records.flatMap((record) => record[9])).toContain(true);
});
