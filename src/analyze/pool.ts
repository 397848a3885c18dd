import { setMaxListeners } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError, systemCause } from '../support/errors.ts';

export type Work<Item, Result> = (item: Item, scratchFolder: string, signal: AbortSignal) => Promise<Result>;

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Works through the items, `jobs` at a time, each with a scratch folder. An error or an ending signal aborts
 * the work in hand, so that neither a process nor a folder is left behind.
 */
export async function runPool<Item, Result>(items: Item[], jobs: number, work: Work<Item, Result>): Promise<Result[]> {
  const scratch = makeScratch();
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  const cleanUp = (): void => {
    controller.abort();
    for (const signal of ENDING_SIGNALS) process.off(signal, endBy);
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  };
  const endBy = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, endBy);

  const results: Result[] = [];
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    for (const [index, item] of queue) {
      if (controller.signal.aborted) return;
      const folder = join(scratch, String(index));
      results[index] = await work(item, folder, controller.signal);
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  };
  try {
    await Promise.all(Array.from({ length: Math.min(jobs, items.length) }, worker));
    return results;
  } finally {
    cleanUp();
  }
}

function makeScratch(): string {
  try {
    return realpathSync(mkdtempSync(join(tmpdir(), 'reachgate-')));
  } catch (error) {
    throw fileError(tmpdir(), undefined, `cannot hold scratch files (${systemCause(error)})`, 'Set TMPDIR to a folder');
  }
}
