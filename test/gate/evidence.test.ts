// Properties and MC/DC, as commands and as findings.
import { describe, expect, test } from 'vitest';
import { read, tempFolder, writeFiles } from '../support/folders.ts';
import { analysis, expectRefusal, found, json, snapshot } from '../support/results.ts';
import { reachgate } from '../support/run.ts';

const F = [{ name: 'f', body: '1 1 1' }];
const run = (base, ...properties) => analysis(base, F, { properties });

describe('property-status', () => {
  const statusOf = (statuses, ...flags) => {
    const runs = statuses.map((each, at) => run(`r${at}`, { name: 'p', status: each.split(': ')[1] }));
    const index = statuses.map((each, at) => `r${at}, ${each.split(':')[0]}\n`).join('');
    return json(tempFolder(Object.assign({ i: index }, ...runs)), 'property-status', 'i', '--all', ...flags)
      .properties[0];
  };

  test.each([
    [['value: surely valid', 'value: valid but dead'], true],
    [['value: surely valid', 'value: unknown'], false],
    [['value: unknown', 'wp: unknown', 'wp: surely valid'], true],
    [['value: surely valid', 'other: surely invalid'], true],
    [['value: considered valid', 'wp: considered valid'], false],
    [['value: valid under hypothesis', 'wp: valid under hypothesis'], false],
    [['value: never tried'], false],
    [['value: inconsistent'], false],
  ])('%j is ok: %s', (statuses, ok) => expect(statusOf(statuses)).toMatchObject({ ok, neverExercised: false }));

  test('dead everywhere is ok, but never exercised', () => {
    expect(statusOf(['value: valid but dead', 'value: unknown but dead'])).toMatchObject({
      ok: true,
      neverExercised: true,
    });
  });

  const study = (more) =>
    tempFolder({
      ...run(
        'v',
        { line: 11, name: 'easy_val', status: 'surely valid' },
        { line: 12, name: 'hard_wp', status: 'unknown' },
        { line: 13, name: 'sum_rv', status: 'unknown' },
        { line: 14, kind: 'assigns', status: 'never tried', info: 'one, two, three' },
        { line: 15, name: 'wrong_wp', status: 'surely valid' },
        { line: 16, name: 'later_todo', status: 'surely valid' },
        { line: 17, kind: 'reachability', status: 'surely invalid' },
      ),
      ...run(
        'w',
        { line: 11, name: 'easy_val', status: 'surely valid' },
        { line: 12, name: 'hard_wp', status: 'surely valid' },
      ),
      i: 'v, value\nw, wp\n',
      ...more,
    });
  const listed = (root, ...flags) => json(root, 'property-status', 'i', ...flags).properties.map(({ name }) => name);
  const REVIEWS = JSON.stringify(
    ['sum_rv', '@assigns', 'hard_wp', 'gone'].map((name) => ({ func: 'f', name, justif: 'seen' })),
  );

  test('lists what is not verified, or all', () => {
    expect(listed(study())).toEqual(['sum_rv', '@assigns']);
    expect(listed(study(), '--all')).toHaveLength(6);
    expect(listed(study(), '--skip-function', 'f')).toEqual([]);
    expect(reachgate(study(), ['property-status', 'i', '--format=csv']).stdout).toContain(
      'a.c,13,f,assert,sum_rv,unknown,,not verified,open in v,\n',
    );
  });

  test.each([REVIEWS, 'Notes.\n[#justif-f:sum_rv] bounded.\nAnd [#justif-f:@assigns].\n'])(
    'takes reviews in either form',
    (reviews) => {
      expect(listed(study({ reviews }), '--reviews', 'reviews')).toEqual([]);
    },
  );

  test('checks suffixes', () => {
    const flags = ['--reviews', 'reviews', '--check-suffix'];
    expect(listed(study({ reviews: REVIEWS }), ...flags)).toEqual(['wrong_wp', 'later_todo']);
    expect(listed(study({ reviews: REVIEWS }), ...flags, '--ignore-suffix', '_todo')).toEqual(['wrong_wp']);
    const swapped = ['--val-suffix', '_wp', '--wp-suffix', '_val', '--review-suffix', '_todo'];
    expect(listed(study({ reviews: REVIEWS }), ...flags, ...swapped)).toEqual(['hard_wp', 'sum_rv', 'later_todo']);
  });

  test('shows useless proofs and reviews', () => {
    const { useless } = json(
      study({ reviews: REVIEWS }),
      'property-status',
      'i',
      '--reviews',
      'reviews',
      '--show-useless',
    );
    expect(useless).toEqual([
      expect.stringMatching(/easy_val.*WP proof/),
      expect.stringMatching(/hard_wp.*review.*proved by WP/),
      expect.stringMatching(/gone.*no property/),
    ]);
  });

  test.each([
    [{ i: 'v\nw\n' }, [], /has no value or wp result.*", value"/],
    [{ 'v_properties.csv': '' }, [], /v_properties\.csv: is empty/],
    [{ ...analysis('bare', F), i: 'v, value\nbare, value\n' }, [], /bare_properties\.csv: cannot be read/],
    [{ reviews: '[{"func": "f"}]' }, ['--reviews', 'reviews'], /reviews: \[0\]\.name should be a string/],
  ])('refuses bad input %#', (files, flags, message) =>
    expectRefusal(reachgate(study(files), ['property-status', 'i', ...flags]), message),
  );
});

function gate(before, after, index = 'r, value\n', ...flags) {
  const root = tempFolder({ i: index, ...before });
  snapshot(root, 'base.json', 'i');
  writeFiles(root, after);
  return json(root, 'check', 'i', '--baseline', 'base.json', ...flags);
}

describe('properties in the gate', () => {
  const alarm = (line) => ({ line, kind: 'overflow', name: 'Value_overflow', status: 'unknown', alarm: true });
  const claim = (line, status) => ({ line, name: 'bounded', status });
  const shifted = (...properties) => analysis('r', [{ ...F[0], start: 110 }], { properties });

  test('are followed when lines shift', () => {
    expect(
      found(gate(run('r', alarm(11), claim(12, 'surely valid')), shifted(alarm(111), claim(112, 'surely valid')))),
    ).toEqual([]);
  });

  test('a second alarm of a kind is new, in an index without kinds too', () => {
    const { status, findings } = gate(run('r', alarm(12)), shifted(alarm(111), alarm(112)), 'r\n');
    expect(status).toBe(0);
    expect(findings).toMatchObject([{ kind: 'new-alarm', line: 111, why: 'overflow is unknown in r.' }]);
  });

  test('an alarm that moves to another unchanged line is new', () => {
    expect(found(gate(run('r', alarm(11)), run('r', alarm(13))))).toEqual(['new-alarm f']);
  });

  test.each(['unknown', 'considered valid'])('a verified property that becomes %s is lost', (status) => {
    const result = gate(
      run('r', claim(12, 'surely valid')),
      shifted(claim(112, status)),
      undefined,
      '--fail-on',
      'lost-property',
    );
    expect(result).toMatchObject({ status: 1, findings: [{ kind: 'lost-property', line: 112 }] });
  });

  test('so is one whose proof or whose file left the results', () => {
    expect(
      found(
        gate(
          { ...run('r', claim(12, 'unknown')), ...run('w', claim(12, 'surely valid')) },
          { i: 'r, value\n' },
          'r, value\nw, wp\n',
        ),
      ),
    ).toEqual(['lost-property f']);
    expect(found(gate(run('r', claim(12, 'surely valid')), { 'r_properties.csv': null }))).toEqual(['lost-property f']);
  });

  test('a review settles a new alarm', () => {
    expect(
      found(gate(run('r'), { ...run('r', alarm(11)), v: '[#justif-f:Value_overflow]' }, undefined, '--reviews', 'v')),
    ).toEqual([]);
  });
});

describe('MC/DC', () => {
  const decided = (base, traces, start = 10) =>
    analysis(base, [{ ...F[0], start }], { decisions: [['a.c', start + 1, 'f', 2, '1+2', 'simple', traces]] });

  test.each([' ', ';', '|', ', ', ','])('takes several traces parted by %j', (between) => {
    const root = tempFolder(decided('r', `1+1/0+X${between}1+0`));
    reachgate(root, ['coverage', 'r', '--mcdc', '-o', 'out.csv', '--format', 'csv']);
    expect(read(root, 'out.mcdc.csv')).toContain('a.c,11,f,simple,2,2,100.00%,2,100.00%,(ok; ok)\n');
  });

  test.each(['1+1', '1+1/0', '1+2/'])('refuses the traces %j', (traces) => {
    expectRefusal(
      reachgate(tempFolder(decided('r', traces)), ['coverage', 'r', '--mcdc']),
      /r_decisions\.csv:2: column "Traces"/,
    );
  });

  test('says what is known where the runs do not determine the vector', () => {
    const root = tempFolder(analysis('r', F, { decisions: [['a.c', 11, 'f', 3, '1+2+3', 'mixed', '/0+X+X']] }));
    const [first, second] = json(root, 'coverage', 'r', '--mcdc').mcdc.decisions[0].missing;
    expect([first.vector, first.note]).toEqual([
      undefined,
      expect.stringMatching(/^try 1\+\.\.\. with the outcome true/),
    ]);
    expect(second.note).toContain('no run evaluates it');
  });

  test('losing half of a pair is a finding, and moving the decision is not', () => {
    const before = { ...decided('r', '1+1/0+X'), ...decided('s', '/1+0') };
    expect(gate(before, { ...decided('r', '1+1/0+X', 50), i: 'r\n' }, 'r\ns\n').findings).toMatchObject([
      { kind: 'lost-mcdc', line: 51, why: expect.stringMatching(/^Condition 2 of 2/) },
    ]);
    expect(found(gate(before, { ...decided('r', '1+1/0+X', 50), ...decided('s', '/1+0', 50) }, 'r\ns\n'))).toEqual([]);
  });
});
