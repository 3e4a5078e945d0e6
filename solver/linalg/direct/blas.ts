/** The system's BLAS, for the large updates of Cholesky's method. Nothing requires it. */
import { memory } from '../wasm/heap.ts';
import { loadLibrary } from '../wasm/native.ts';

/** A lower trapezoid of `target` loses source·sourceᵀ. Both are stored by columns on the shared heap. */
export interface Update {
  readonly target: number;
  readonly targetStride: number;
  readonly source: number;
  readonly sourceStride: number;
  readonly rows: number;
  readonly columns: number;
  readonly depth: number;
}

export interface Blas {
  readonly library: string;
  /** Does the share of one thread among several. */
  subtract(update: Update, index: number, count: number): void;
}

/** The reference BLAS is slower than our own kernels, so it is not looked for. */
const LIBRARIES: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: ['libopenblas.so.0'],
  darwin: ['/System/Library/Frameworks/Accelerate.framework/Accelerate'],
  win32: ['libopenblas.dll', 'openblas.dll'],
};
const [BY_COLUMNS, AS_IS, TRANSPOSED, LOWER] = [102, 111, 112, 122];

function bind(library: string): Blas {
  const { routine, base } = loadLibrary(library, memory);
  const matrix = 'uintptr_t, int';
  const syrk = routine(
    `void cblas_dsyrk(int, int, int, int, int, double, ${matrix}, double, ${matrix})`,
  );
  const gemm = routine(
    `void cblas_dgemm(int, int, int, int, int, int, double, ${matrix}, ${matrix}, double, ${matrix})`,
  );
  // Our own threads share the work out.
  if (/openblas/i.test(library)) routine('void openblas_set_num_threads(int)')(1);
  return {
    library,
    subtract({ target, targetStride, source, sourceStride, rows, columns, depth }, index, count) {
      // Columns get shorter to the right, so the threads' bounds cut the area evenly.
      const area = rows ** 2 - (rows - columns) ** 2;
      const [first, last] = [index, index + 1].map((k) =>
        Math.round(rows - Math.sqrt(rows ** 2 - (area * k) / count)),
      );
      if (first >= last) return;
      const inSource = (row: number): number[] => [base + source + 8 * row, sourceStride];
      const inTarget = (row: number): number[] => [
        base + target + 8 * (first * targetStride + row),
        targetStride,
      ];
      syrk(
        BY_COLUMNS,
        LOWER,
        AS_IS,
        last - first,
        depth,
        -1,
        ...inSource(first),
        1,
        ...inTarget(first),
      );
      if (last < rows)
        gemm(
          BY_COLUMNS,
          AS_IS,
          TRANSPOSED,
          rows - last,
          last - first,
          depth,
          -1,
          ...inSource(last),
          ...inSource(first),
          1,
          ...inTarget(last),
        );
    },
  };
}

const known = new Map<string, Blas | undefined>();

/** This thread's binding of a library, if koffi and the library both load. */
export function blasAt(library: string): Blas | undefined {
  if (!known.has(library)) {
    try {
      known.set(library, bind(library));
    } catch {
      known.set(library, undefined);
    }
  }
  return known.get(library);
}

/** `LAMELLA_BLAS` may be `off`, or name a library with the CBLAS interface and 32-bit integers. */
export function findBlas(): Blas | undefined {
  const chosen = process.env.LAMELLA_BLAS;
  if (chosen === 'off') return undefined;
  const library = (chosen ? [chosen] : (LIBRARIES[process.platform] ?? [])).find(blasAt);
  return library === undefined ? undefined : blasAt(library);
}
