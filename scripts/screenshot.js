// Renders the report for the example's change as GitHub-flavoured Markdown, for the README. Needs chromium on the PATH.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { micromark } from 'micromark';
import { gfm, gfmHtml } from 'micromark-extension-gfm';
import { launchChromium } from './chromium.js';

function exampleReport() {
  const cwd = mkdtempSync(join(tmpdir(), 'reachgate-picture-'));
  const reachgate = (...args) =>
    spawnSync(process.execPath, [resolve('dist/cli.js'), ...args], { cwd, encoding: 'utf8' }).stdout;
  cpSync('examples/greenhouse', cwd, { recursive: true });
  reachgate('snapshot', 'results/before/results.index', '-o', 'baseline.json');
  execFileSync('git', ['apply', 'change.patch'], { cwd });
  const report = reachgate(
    'check',
    'results/after/results.index',
    '--baseline',
    'baseline.json',
    '--format',
    'markdown',
  );
  rmSync(cwd, { recursive: true });
  return report;
}

// With two arguments, it renders any Markdown file to any picture.
const [input, output = 'docs/images/summary.png'] = process.argv.slice(2);
const markdown = input ? readFileSync(input, 'utf8') : exampleReport();
const html = micromark(markdown, { allowDangerousHtml: true, extensions: [gfm()], htmlExtensions: [gfmHtml()] });
const style = readFileSync('node_modules/github-markdown-css/github-markdown-light.css', 'utf8');
const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 920, height: 200 } });
await page.setContent(
  `<!doctype html><style>${style}</style><body class="markdown-body" style="padding: 20px; font-size: 14px">${html}`,
);
await page.screenshot({ path: output, fullPage: true });
await browser.close();
