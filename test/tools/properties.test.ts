// Properties from real Eva and WP runs, through Frama-C's own report and through `analyze`.
import { describe, expect, test } from 'vitest';
import { tempFolder, writeFiles } from '../support/folders.ts';
import { found, json, snapshot } from '../support/results.ts';
import { reachgate } from '../support/run.ts';
import { exec, has } from '../support/tools.ts';

const SOURCE = `volatile int input;

/*@ requires in_range: 0 <= x <= 1000;
    assigns \\nothing;
    ensures doubled: \\result == 2 * x;
    ensures small: \\result < 100; */
int twice(int x)
{
  return x + x;
}

int main(void)
{
  int n = input;
  if (n < 1 || n > 1000) return 0;
  //@ assert positive: n > 0;
  if (n > 2000) {
    //@ assert impossible: n < 0;
  }
  return 1000 / n + twice(n);
}
`;

describe.skipIf(!has('frama-c', 'why3', 'z3'))('real properties', () => {
  const verdicts = (root, index) => {
    const { properties } = json(root, 'property-status', index, '--all');
    return Object.fromEntries(properties.map(({ name, ok, comment }) => [name, ok && comment]));
  };

  test("from Frama-C's -report-csv", () => {
    const root = tempFolder({ 'a.c': SOURCE, i: 'eva.csv, value\nwp.csv, wp\n' });
    const env = { WHY3CONFIG: `${root}/why3.conf` };
    exec(root, 'why3', ['config', 'detect'], env);
    exec(root, 'frama-c', ['a.c', '-eva', '-then', '-report-csv', 'eva.csv']);
    exec(
      root,
      'frama-c',
      ['a.c', '-wp', '-wp-fct', 'twice', '-wp-prover', 'z3', '-wp-timeout', '2', '-then', '-report-csv', 'wp.csv'],
      env,
    );
    expect(verdicts(root, 'i')).toMatchObject({
      in_range: 'valid in every value analysis',
      doubled: 'proved by WP',
      small: false,
    });
  });

  test('from analyze, and through the gate', () => {
    const config = [
      { name: 'eva', files: ['a.c'] },
      { name: 'proof', files: ['a.c'], val: false, wp: true, 'wp-fct': ['twice'], 'wp-prover': 'z3', 'wp-timeout': 2 },
    ];
    const root = tempFolder({ 'a.c': SOURCE, 'config.json': JSON.stringify(config) });
    const analyse = () => expect(reachgate(root, ['analyze', 'config.json', '-o', 'out']).status).toBe(0);
    const gate = (source) => {
      writeFiles(root, { 'a.c': `\n\n\n${source}` });
      analyse();
      return json(root, 'check', 'out/results.index', '--baseline', 'base.json');
    };
    analyse();
    expect(verdicts(root, 'out/results.index')).toMatchObject({
      positive: 'valid in every value analysis',
      impossible: expect.stringMatching(/^never exercised/),
      doubled: 'proved by WP',
      small: false,
    });
    snapshot(root, 'base.json', 'out/results.index');
    expect(found(gate(SOURCE))).toEqual([]);
    const { findings } = gate(
      SOURCE.replace('n < 1', 'n < 0').replace(
        '  //@ assert positive: n > 0;\n',
        '  //@ assert positive: n > 0 || input;\n',
      ),
    );
    expect(findings).toMatchObject([
      { kind: 'new-alarm', line: 23, why: expect.stringContaining('division') },
      { kind: 'lost-property', line: 19 },
    ]);
  });
});
