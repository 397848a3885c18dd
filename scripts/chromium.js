import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';

const QUIET = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((name) => `--disable-${name}`);

/** Starts the system's Chromium, without the requests that it would make on its own. */
export function launchChromium(executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim()) {
  return chromium.launch({ executablePath, args: [...QUIET, '--no-first-run'] });
}
