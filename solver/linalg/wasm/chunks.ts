import { instantiate, type Module } from './builder.ts';
import type { Arena } from './heap.ts';
import { defineTask } from './team.ts';

/** Items cut into chunks, ordered so that threads can work on them without locks. */
export interface ChunkPlan {
  itemCount: number;
  chunkSize: number;
  /** The chunks, in the order in which threads take them. */
  order: Int32Array;
  /** For each place in `order`, the earlier chunks that write to the same targets. */
  blockerStart: Int32Array;
  blockers: Int32Array;
  /** A done flag for each chunk, then the next place in `order`. */
  progress: Int32Array;
}

/**
 * Colours chunks of items by the targets that they write to (`width` for each item).
 * Every target then receives its contributions in one fixed order, whatever the thread count.
 */
export function planChunks(
  arena: Arena,
  itemCount: number,
  chunkSize: number,
  writes?: { targets: Int32Array; width: number; targetCount: number },
): ChunkPlan {
  const chunks = Array.from({ length: Math.ceil(itemCount / chunkSize) }, (_, chunk) => chunk);
  const targetsOf = (chunk: number): Int32Array =>
    writes?.targets.subarray(
      chunk * chunkSize * writes.width,
      (chunk + 1) * chunkSize * writes.width,
    ) ?? new Int32Array();

  const coloursAt = new Int32Array(writes?.targetCount ?? 0);
  const colours = chunks.map((chunk) => {
    const targets = targetsOf(chunk);
    let taken = 0;
    for (let k = 0; k < targets.length; k++) if (targets[k] >= 0) taken |= coloursAt[targets[k]];
    // With all 32 colours taken the bit is zero; the blockers below still keep the chunk safe.
    const lowestFree = ~taken & (taken + 1);
    for (let k = 0; k < targets.length; k++)
      if (targets[k] >= 0) coloursAt[targets[k]] |= lowestFree;
    return lowestFree >>> 0;
  });
  chunks.sort((a, b) => colours[a] - colours[b] || a - b);

  const lastWriter = coloursAt.fill(-1);
  const blockerStart = [0];
  const blockers: number[] = [];
  for (const chunk of chunks) {
    const earlier = new Set<number>();
    const targets = targetsOf(chunk);
    for (let k = 0; k < targets.length; k++) {
      const target = targets[k];
      if (target < 0) continue;
      if (lastWriter[target] >= 0 && lastWriter[target] !== chunk) earlier.add(lastWriter[target]);
      lastWriter[target] = chunk;
    }
    blockerStart.push(blockers.push(...earlier));
  }
  return {
    itemCount,
    chunkSize,
    order: arena.copyInt32(chunks),
    blockerStart: arena.copyInt32(blockerStart),
    blockers: arena.copyInt32(blockers),
    progress: arena.int32(chunks.length + 1),
  };
}

/** A kernel `run(start, end, scratch, ...parameters)` and what to call it with. */
export interface ChunkJob {
  module: Module<'run'>;
  plan: ChunkPlan;
  /** The address of each thread's scratch memory. */
  scratch: number[];
  parameters: number[];
}

const chunkTask = defineTask<ChunkJob>(
  'chunks',
  ({ module, plan, scratch, parameters }, thread) => {
    const { run } = instantiate(module);
    const { order, blockerStart, blockers, progress, chunkSize } = plan;
    for (let place; (place = Atomics.add(progress, order.length, 1)) < order.length;) {
      for (let k = blockerStart[place]; k < blockerStart[place + 1]; k++) {
        thread.waitWhile(progress, blockers[k], 0);
      }
      const chunk = order[place];
      const end = Math.min((chunk + 1) * chunkSize, plan.itemCount);
      run(chunk * chunkSize, end, scratch[thread.index], ...parameters);
      Atomics.store(progress, chunk, 1);
      Atomics.notify(progress, chunk);
    }
  },
);

/** Runs a kernel over all chunks, on as many threads as the job has scratch memory for. */
export function runChunks(job: ChunkJob): void {
  job.plan.progress.fill(0);
  chunkTask(job, job.scratch.length);
}
