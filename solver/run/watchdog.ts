// A thread that ends a child once its parent is gone, even in a script's endless loop.
import { workerData } from 'node:worker_threads';
import { killWithDescendants } from './process-group.ts';

const parent = workerData as number;

function isOrphan(): boolean {
  try {
    // Signal 0 only asks whether the process exists. Windows does not change a child's ppid.
    process.kill(parent, 0);
    return process.ppid !== parent;
  } catch {
    return true;
  }
}

setInterval(() => isOrphan() && killWithDescendants(process.pid), 200);
