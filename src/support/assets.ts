import { createRequire } from 'node:module';
import { basename, join } from 'node:path';

/** Set by the bundler; absent when the source runs under the test runner. */
declare const BUNDLED: true | undefined;

/** Where a package's data file is: the build copies each one beside the bundles. */
export function assetPath(specifier: string): string {
  if (typeof BUNDLED !== 'undefined') return join(__dirname, basename(specifier));
  return createRequire(__filename).resolve(specifier);
}

/** The script that worker threads run, which only a bundle has. */
export function workerScript(): string | undefined {
  return typeof BUNDLED === 'undefined' ? undefined : join(__dirname, 'worker.js');
}
