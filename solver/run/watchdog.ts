// A thread that ends a child once its parent is gone or it takes too much memory, even in a
// script's endless loop.
import { writeSync } from 'node:fs';
import { totalmem } from 'node:os';
import { workerData } from 'node:worker_threads';
import { killWithDescendants } from './process-group.ts';

const GIGABYTE = 2 ** 30;
/** V8 limits a script's objects, but not its typed arrays. The rest is left for the window. */
const SHARE_OF_MEMORY = 0.8;

const parent = workerData as number;
const given = Number(process.env.LAMELLA_MEMORY);
const mostBytes = given > 0 ? given * GIGABYTE : SHARE_OF_MEMORY * totalmem();

function isOrphan(): boolean {
  try {
    // Signal 0 only asks whether the process exists. Windows does not change a child's ppid.
    process.kill(parent, 0);
    return process.ppid !== parent;
  } catch {
    return true;
  }
}

setInterval(() => {
  if (isOrphan()) killWithDescendants(process.pid);
  if (process.memoryUsage.rss() <= mostBytes) return;
  try {
    // The parent reads this. The console would have to wait for the main thread.
    writeSync(2, `\nout of memory, at its limit of ${(mostBytes / GIGABYTE).toFixed(1)} GB\n`);
  } finally {
    killWithDescendants(process.pid);
  }
}, 100);
