import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT, read } from './folders.ts';

export const PAGES = [
  'README.md',
  ...readdirSync(join(PROJECT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** A page's code blocks in one language, each with the heading above it. */
export function codeBlocks(page, language) {
  return read(PROJECT, page)
    .split(/^(?=## )/m)
    .flatMap((section) =>
      [...section.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => ({
        heading: section.split('\n')[0].replace(/^#+ /, ''),
        code,
      })),
    );
}
