import fc from 'fast-check';
import { afterAll } from 'vitest';
import { removeTempFolders } from './folders.ts';

fc.configureGlobal({ seed: Number(process.env.REACHGATE_SEED ?? 20261220) });
afterAll(removeTempFolders);
