// Fails if a test was skipped. Without the corpus, which only some machines have, it lists the skipped ones instead.
import { readFileSync } from 'node:fs';

const tests = JSON.parse(readFileSync(process.argv[2], 'utf8')).testResults.flatMap((file) => file.assertionResults);
const count = (status) => tests.filter((test) => test.status === status).length;
const skipped = tests.filter(({ status }) => status !== 'passed' && status !== 'failed');

for (const { fullName } of skipped) console.log(`skipped: ${fullName}`);
if (!process.env.REACHGATE_CORPUS) console.log('REACHGATE_CORPUS is not set, so the tests that read it were skipped.');
else if (skipped.length > 0) process.exitCode = 1;
console.log(`${count('passed')} passed, ${count('failed')} failed, ${skipped.length} skipped`);
