// The HTML report, written and then used in a browser, and the SQLite export.
import { equal } from 'node:assert';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import initSqlJs from 'sql.js';
import { launchChromium } from '../scripts/chromium.js';
import { CLI, median, race, WORK } from './measure.js';
import { analyses, manyFunctions } from './workloads.js';

const ROW = '[role=treeitem]';

/** Seconds until `shown` is on the page and a frame has been drawn. */
async function secondsUntil(page, shown, act) {
  const start = performance.now();
  await act();
  await page.waitForFunction((selector) => document.querySelector(selector), shown);
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn))));
  return (performance.now() - start) / 1000;
}

async function usePage(browser, path) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true });
  const search = () => page.getByRole('searchbox').fill('step_');
  const open = () => page.locator(ROW, { hasText: 'step_' }).first().click();
  const steps = [
    await secondsUntil(page, ROW, () => page.goto(pathToFileURL(path).href)),
    await secondsUntil(page, `${ROW}[aria-level="3"]`, search),
    await secondsUntil(page, '.line', open),
  ];
  await page.close();
  return steps;
}

/** The report of 50,000 functions, spread over this many files. */
export async function measureHtml(files) {
  const output = join(WORK, 'html');
  const command = [...CLI, 'coverage', 'run.info', '--root', '.', '--format', 'html', '--html-stmts', output];
  const [writing] = race(manyFunctions(50_000, files), [{ command }], 3);
  const path = join(output, 'index.html');
  const browser = await launchChromium();
  try {
    const rounds = [];
    for (let round = 0; round < 5; round++) rounds.push(await usePage(browser, path));
    const [load, search, open] = [0, 1, 2].map((at) => median(rounds.map((round) => round[at])));
    return { writing, megabytes: statSync(path).size / 1e6, load, search, open };
  } finally {
    await browser.close();
  }
}

/** Exports the first few of the generated analyses. */
export async function measureSql(count) {
  const path = join(WORK, 'export.sqlite');
  const bases = Array.from({ length: count }, (_, at) => `run${at}_functions.csv`);
  const [writing] = race(analyses(1), [{ command: [...CLI, 'sql-export', ...bases, '--root', '.', '-o', path] }], 3);
  const database = new (await initSqlJs()).Database(readFileSync(path));
  const [[rows]] = database.exec('SELECT count(*) FROM statements')[0].values;
  database.close();
  equal(rows, count * 20_000);
  return { writing, rows, megabytes: statSync(path).size / 1e6 };
}
