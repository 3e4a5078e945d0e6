/** Calls into the system's libraries, through the optional package koffi. */
import { createRequire } from 'node:module';

export type Routine = (...values: number[]) => void;

/** The part of koffi that is used here. It is optional, so its types may be missing. */
interface Koffi {
  load(path: string): { func(declaration: string): Routine };
  address(array: Uint8Array): bigint;
}

export interface NativeLibrary {
  routine(declaration: string): Routine;
  /** The native address of the memory. A shared one never moves when it grows. */
  readonly base: number;
}

/** Throws if koffi or the library is missing. */
export function loadLibrary(path: string, memory: WebAssembly.Memory): NativeLibrary {
  const koffi = createRequire(import.meta.url)('koffi') as Koffi;
  const library = koffi.load(path);
  return {
    routine: (declaration) => library.func(declaration),
    base: Number(koffi.address(new Uint8Array(memory.buffer, 0, 1))),
  };
}

const MADV_HUGEPAGE = 14;

/** Asks Linux for 2 MB pages, which spare a large solve most page faults and address translations. */
export function preferHugePages(memory: WebAssembly.Memory, bytes: number): void {
  if (process.platform !== 'linux') return;
  try {
    const { routine, base } = loadLibrary('libc.so.6', memory);
    routine('int madvise(uintptr_t, size_t, int)')(base, bytes, MADV_HUGEPAGE);
  } catch {
    // Small pages give the same answers.
  }
}
