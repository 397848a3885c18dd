// The entry point of a reading thread.
import { parentPort, workerData } from 'node:worker_threads';
import { listFiles } from '../git/source-files.ts';
import { type Job, readShare } from '../read/load.ts';

parentPort?.postMessage(readShare(workerData as Job, listFiles));
