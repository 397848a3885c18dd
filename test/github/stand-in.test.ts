import { expect, test } from 'vitest';
import { PROJECT } from '../support/folders.ts';
import { runNode } from '../support/run.ts';

test("the API's stand-in agrees with the types of GitHub's OpenAPI description", async () => {
  const compiled = await runNode(PROJECT, ['node_modules/typescript/bin/tsc', '--project', 'test/github']);
  expect(compiled).toEqual({ status: 0, stdout: '', stderr: '' });
});
