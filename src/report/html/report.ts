import { createHash } from 'node:crypto';
import { judgeDecisions } from '../../coverage/mcdc.ts';
import type { SourceFunction } from '../../coverage/program.ts';
import type { Selection } from '../../coverage/selection.ts';
import type { Outcome } from '../outcome.ts';
import type { Blocks } from './data.ts';
import { decisionEntry, findingsBlock } from './evidence.ts';
import { fileDescriber } from './file-detail.ts';
import { fileEntries, summaryOf } from './overview.ts';

/** The code of page/, which the build bundles and puts here. */
declare const PAGE_SCRIPT: string;
declare const PAGE_STYLE: string;

export interface HtmlContent {
  selection: Selection;
  /** Adds the verdict and the findings. */
  outcome: Outcome | undefined;
  /** Adds the sources. */
  sourceOf: ((file: string) => string | undefined) | undefined;
}

/** One file that needs no other. Users' text is only ever in JSON blocks, which the page turns into text nodes. */
export function htmlReport({ selection, outcome, sourceOf }: HtmlContent): string {
  const decisions = judgeDecisions(selection.program, selection.filter);
  const byFile = selectedByFile(selection);
  const describe = fileDescriber(selection);
  const overview = {
    ...summaryOf(selection, decisions, outcome),
    files: fileEntries(selection, byFile),
    hasSources: sourceOf !== undefined,
  };
  return page([
    block('overview', overview),
    block('decisions', decisions.map(decisionEntry)),
    ...(outcome ? [block('findings', findingsBlock(outcome))] : []),
    ...[...byFile].map(([file, functions], index) => block(`file-${index}`, describe(functions, sourceOf?.(file)))),
  ]);
}

function selectedByFile({ program, inNameOrder: functions }: Selection): Map<string, SourceFunction[]> {
  const selected = new Set(functions);
  const files = [...program.byFile].map(([file, all]) => [file, all.filter((fn) => selected.has(fn))] as const);
  return new Map(files.filter(([, kept]) => kept.length > 0));
}

function block<Id extends keyof Blocks>(id: Id, content: Blocks[Id]): string {
  // With no `<`, nothing in the text can end the element or open a comment.
  return `<script type="application/json" id="${id}">${JSON.stringify(content).replaceAll('<', '\\u003c')}</script>`;
}

function page(blocks: string[]): string {
  const hashOf = (code: string): string => `'sha256-${createHash('sha256').update(code).digest('base64')}'`;
  const [script, style] = [PAGE_SCRIPT, PAGE_STYLE];
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    // The empty icon keeps a browser from asking a server for one.
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Reachgate coverage</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript. It loads nothing from anywhere else.</noscript>
${blocks.join('\n')}
<script>${script}</script>
</body>
</html>
`;
}
