import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';

/** For a child whose first argument is its parent's process id. */
export function endWithParent(): void {
  const watchdog = new URL(`./watchdog${extname(import.meta.url)}`, import.meta.url);
  new Worker(watchdog, { workerData: Number(process.argv[2]), execArgv: [] }).unref();
}
