// Writes docs/inputs.md from action.yml, or the file given.
import { readFileSync, writeFileSync } from 'node:fs';
import { markdownTable } from 'markdown-table';
import { parse } from 'yaml';

const { inputs, outputs } = parse(readFileSync('action.yml', 'utf8'));
const table = (header, rows) => markdownTable([header, ...rows], { alignDelimiters: false });
const inputRows = Object.entries(inputs).map(([name, { default: value, description }]) => [
  `\`${name}\``,
  value ? `\`${value}\`` : '',
  description,
]);
const outputRows = Object.entries(outputs).map(([name, { description }]) => [`\`${name}\``, description]);

writeFileSync(
  process.argv[2] ?? 'docs/inputs.md',
  `# Inputs and outputs

<!-- Generated from action.yml by \`npm run docs\`. -->

Paths start at the workspace. The step exits with 1 when the gate fails and with 2 on bad input.

## Inputs

${table(['input', 'default', 'meaning'], inputRows)}

## Outputs

${table(['output', 'meaning'], outputRows)}
`,
);
