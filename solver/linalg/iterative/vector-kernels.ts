/**
 * Vector operations for arrays of an arena. They take eight numbers at a time, and so run into
 * the zeros that follow each array, which stay zero.
 */
import { range } from '../vector.ts';
import { type FunctionBuilder, lazyKernels, type Local } from '../wasm/builder.ts';
import { at, type Code, f64, f64x2 } from '../wasm/instructions.ts';

const PAIRS = range(4);

type Visit = (
  load: (base: Local) => Code,
  store: (base: Local, value: Code) => void,
) => Code | undefined;

/** Visits all pairs. The sum of what the visits return goes to `scalar`. */
function sweep(f: FunctionBuilder, p: Record<'length' | 'scalar', Local>, visit: Visit): void {
  const sums = PAIRS.map(() => f.vector(f64x2.constant(0)));
  f.for(0, p.length, 2 * PAIRS.length, (k) => {
    for (const pair of PAIRS) {
      const term = visit(
        (base) => f64x2.load(at(base, k, 8), 16 * pair),
        (base, value) => f.emit(f64x2.store(at(base, k, 8), value, 16 * pair)),
      );
      if (term) f.set(sums[pair], f64x2.add(sums[pair], term));
    }
  });
  const total = f.vector(sums.reduce<Code>((a, b) => f64x2.add(a, b), f64x2.constant(0)));
  f.emit(f64.store(p.scalar, f64x2.sum(total)));
}

/** In each lane, the largest |a·b| that it has met, and never 0. Dividing by it keeps single precision in range. */
export function emitLargestProduct(f: FunctionBuilder, length: Local, a: Local, b: Local): Local {
  const largest = f.vector(f64x2.constant(2 ** -1000));
  f.for(0, length, 2, (k) => {
    const product = f64x2.mul(f64x2.load(at(a, k, 8)), f64x2.load(at(b, k, 8)));
    f.set(largest, f64x2.larger(largest, f64x2.abs(product)));
  });
  return largest;
}

const kernels = lazyKernels(() => ({
  dot(f) {
    const p = f.parameters('length', 'scalar', 'a', 'b');
    sweep(f, p, (load) => f64x2.mul(load(p.a), load(p.b)));
  },
  addScaled(f) {
    const p = f.parameters('length', 'scalar', 'target', 'a', 'b');
    const factor = f.vector(f64x2.loadSplat(p.scalar));
    sweep(f, p, (load, store) => {
      store(p.target, f64x2.addProduct(load(p.a), factor, load(p.b)));
      return undefined;
    });
  },
}));

export interface HeapVectors {
  dot(a: Float64Array, b: Float64Array): number;
  /** target = a + factor·b */
  addScaled(target: Float64Array, a: Float64Array, factor: number, b: Float64Array): void;
}

/** `scalar` is room for one number on the heap. */
export const heapVectors = (scalar: Float64Array): HeapVectors => ({
  dot(a, b) {
    kernels().dot(a.length, scalar.byteOffset, a.byteOffset, b.byteOffset);
    return scalar[0];
  },
  addScaled(target, a, factor, b) {
    scalar[0] = factor;
    kernels().addScaled(a.length, scalar.byteOffset, target.byteOffset, a.byteOffset, b.byteOffset);
  },
});
