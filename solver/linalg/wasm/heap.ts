import { totalmem } from 'node:os';
import { workerData } from 'node:worker_threads';
import { SolveError } from '../../errors.ts';
import { FreeList } from './free-list.ts';
import { preferHugePages } from './native.ts';

const PAGE_BYTES = 65536;
export const MAXIMUM_PAGES = 65535;
export const CACHE_LINE = 64;
/** A smaller heap does not repay loading the library that asks for huge pages. */
const HUGE_PAGES_FROM = 12 * 2 ** 20;

/** The one memory that all kernels and threads share. An array's `byteOffset` is its address. */
export const memory: WebAssembly.Memory =
  (workerData as { lamellaMemory?: WebAssembly.Memory } | null)?.lamellaMemory ??
  new WebAssembly.Memory({ initial: 16, maximum: MAXIMUM_PAGES, shared: true });

const capacity = Math.min(MAXIMUM_PAGES * PAGE_BYTES, totalmem());
const ranges = new FreeList();
let bytesInUse = 0;

export const heapBytesInUse = (): number => bytesInUse;

const gigabytes = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(1)} GB`;

export function fitsInMemory(bytes: number): boolean {
  return bytesInUse + bytes <= capacity;
}

function outOfMemory(bytes: number, purpose: string): SolveError {
  return new SolveError(
    `Not enough memory: ${purpose} needs about ${gigabytes(bytesInUse + bytes)}, and the solver ` +
      `can use ${gigabytes(capacity)}. Use a coarser mesh.`,
  );
}

/** Refuses, with the figure, work that cannot fit. */
export function requireMemory(bytes: number, purpose: string): void {
  if (!fitsInMemory(bytes)) throw outOfMemory(bytes, purpose);
}

/** Owns zero-filled arrays on the shared heap, and frees them together. */
export class Arena {
  private readonly owned: { start: number; size: number }[] = [];

  float64(length: number): Float64Array {
    const start = this.allocate(8 * length);
    return new Float64Array(memory.buffer, start, length);
  }

  float32(length: number): Float32Array {
    const start = this.allocate(4 * length);
    return new Float32Array(memory.buffer, start, length);
  }

  int32(length: number): Int32Array {
    const start = this.allocate(4 * length);
    return new Int32Array(memory.buffer, start, length);
  }

  /** For a caller that writes all of it before reading any. */
  unclearedFloat64(length: number): Float64Array {
    const start = this.allocate(8 * length, false);
    return new Float64Array(memory.buffer, start, length);
  }

  copyFloat64(values: ArrayLike<number>): Float64Array {
    const copy = this.unclearedFloat64(values.length);
    copy.set(values);
    return copy;
  }

  copyInt32(values: ArrayLike<number>): Int32Array {
    const start = this.allocate(4 * values.length, false);
    const copy = new Int32Array(memory.buffer, start, values.length);
    copy.set(values);
    return copy;
  }

  dispose(): void {
    for (const { start, size } of this.owned.splice(0).reverse()) {
      ranges.release(start, size);
      bytesInUse -= size;
    }
  }

  private allocate(bytes: number, isCleared = true): number {
    // A spare cache line lets vector loads run past the end, and keeps threads apart.
    const size = (Math.ceil(bytes / CACHE_LINE) + 1) * CACHE_LINE;
    const everUsed = ranges.peak;
    const start = ranges.allocate(size);
    if (start + size > capacity) {
      ranges.release(start, size);
      ranges.peak = everUsed;
      throw outOfMemory(size, 'this problem');
    }
    const pages = memory.buffer.byteLength / PAGE_BYTES;
    const needed = Math.ceil((start + size) / PAGE_BYTES);
    // Growing is slow, and untouched pages cost nothing: grow generously.
    if (needed > pages) memory.grow(Math.min(Math.max(needed, 2 * pages), MAXIMUM_PAGES) - pages);
    if (everUsed < HUGE_PAGES_FROM && ranges.peak >= HUGE_PAGES_FROM)
      preferHugePages(memory, MAXIMUM_PAGES * PAGE_BYTES);
    const [first, end] = [start + (isCleared ? 0 : bytes), Math.min(start + size, everUsed)];
    // V8 fills shared memory one element at a time, so bytes would take five times as long.
    if (first < end) new Int32Array(memory.buffer, first, (end - first) / 4).fill(0);
    this.owned.push({ start, size });
    bytesInUse += size;
    return start;
  }
}

/** Runs `work` with an arena that is freed afterwards. */
export function withArena<T>(work: (arena: Arena) => T): T {
  const arena = new Arena();
  try {
    return work(arena);
  } finally {
    arena.dispose();
  }
}
