/** Loops over vectors of an arena in single precision. They run into the zeros after each array. */
import { emitLargestProduct } from '../iterative/vector-kernels.ts';
import { lazyKernels } from '../wasm/builder.ts';
import { at, type Code, f32x4, f64, f64x2 } from '../wasm/instructions.ts';

export const singleVectorKernels = lazyKernels(() => ({
  /** target = source·scaling/size, where the size is the largest such product and goes to `size`. */
  narrow(f) {
    const p = f.parameters('length', 'target', 'source', 'scaling', 'size');
    const scaled = (k: Code): Code =>
      f64x2.mul(f64x2.load(at(p.source, k, 8)), f64x2.load(at(p.scaling, k, 8)));
    const largest = emitLargestProduct(f, p.length, p.source, p.scaling);
    f.set(largest, f64x2.larger(...[0, 1].map((lane) => f64x2.splat(f64x2.lane(largest, lane)))));
    f.emit(f64.store(p.size, f64x2.lane(largest, 0)));
    const factor = f.vector(f64x2.div(f64x2.constant(1), largest));
    f.for(0, p.length, 2, (k) =>
      f.emit(f64x2.storeSingles(at(p.target, k, 4), f64x2.mul(scaled(k), factor))),
    );
  },
  /** target = source·scaling·size */
  widen(f) {
    const p = f.parameters('length', 'target', 'source', 'scaling', 'size');
    const size = f.vector(f64x2.loadSplat(p.size));
    f.for(0, p.length, 2, (k) => {
      const scaled = f64x2.mul(
        f64x2.loadSingles(at(p.source, k, 4)),
        f64x2.load(at(p.scaling, k, 8)),
      );
      f.emit(f64x2.store(at(p.target, k, 8), f64x2.mul(scaled, size)));
    });
  },
  /** Stores a·b and a·a as doubles. */
  products(f) {
    const p = f.parameters('length', 'a', 'b', 'results');
    const sums = [0, 1].map(() => f.vector(f64x2.constant(0)));
    f.for(0, p.length, 2, (k) => {
      const [a, b] = [p.a, p.b].map((base) => f.vector(f64x2.loadSingles(at(base, k, 4))));
      [b, a].forEach((other, n) => f.set(sums[n], f64x2.add(sums[n], f64x2.mul(a, other))));
    });
    sums.forEach((sum, n) => f.emit(f64.store(p.results, f64x2.sum(sum), 8 * n)));
  },
  /** a = α·a + β·b, with α and β at `factors`. */
  combine(f) {
    const p = f.parameters('length', 'a', 'b', 'factors');
    const [alpha, beta] = [0, 4].map((offset) => f.vector(f32x4.loadSplat(p.factors, offset)));
    f.for(0, p.length, 4, (k) => {
      const [a, b] = [p.a, p.b].map((base) => f32x4.load(at(base, k, 4)));
      f.emit(f32x4.store(at(p.a, k, 4), f32x4.addProduct(f32x4.mul(alpha, a), beta, b)));
    });
  },
}));
