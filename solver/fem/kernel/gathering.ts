/** Sums over a sampler's data, whose rows hold a weight and then the outputs. */
import { range } from '../../linalg/vector.ts';
import { lazyKernels } from '../../linalg/wasm/builder.ts';
import { at, f64x2, i32 } from '../../linalg/wasm/instructions.ts';

/** Sums are kept two to a vector, so an odd count of outputs has a spare one. */
export const paddedWidth = (outputs: number): number => outputs + (outputs % 2);

/** The variant is the count of outputs. */
export const gatheringKernels = lazyKernels((outputs) => {
  const [pairs, rowBytes] = [range(paddedWidth(outputs) / 2), 8 * (1 + outputs)];
  return {
    /** Adds the weighted rows to `totals`. */
    integrate(f) {
      const p = f.parameters('rows', 'data', 'totals');
      const sums = pairs.map((pair) => f.vector(f64x2.load(p.totals, 16 * pair)));
      f.for(0, p.rows, 1, () => {
        const weight = f.vector(f64x2.loadSplat(p.data));
        sums.forEach((sum, pair) =>
          f.set(sum, f64x2.addProduct(sum, weight, f64x2.load(p.data, 8 + 16 * pair))),
        );
        f.advance(p.data, rowBytes);
      });
      sums.forEach((sum, pair) => f.emit(f64x2.store(p.totals, sum, 16 * pair)));
    },
    /** Adds to each node of each item its row of `weights` times the item's points. */
    extrapolate(f) {
      const p = f.parameters('items', 'perItem', 'points', 'data', 'nodes', 'weights', 'sums');
      f.for(0, p.items, 1, () => {
        const weight = f.int(p.weights);
        f.for(0, p.perItem, 1, () => {
          const target = f.int(at(p.sums, i32.load(p.nodes), 16 * pairs.length));
          const sums = pairs.map((pair) => f.vector(f64x2.load(target, 16 * pair)));
          f.for(0, p.points, 1, (point) => {
            const [row, factor] = [
              f.int(at(p.data, point, rowBytes)),
              f.vector(f64x2.loadSplat(weight)),
            ];
            sums.forEach((sum, pair) =>
              f.set(sum, f64x2.addProduct(sum, factor, f64x2.load(row, 8 + 16 * pair))),
            );
            f.advance(weight, 8);
          });
          sums.forEach((sum, pair) => f.emit(f64x2.store(target, sum, 16 * pair)));
          f.advance(p.nodes, 4);
        });
        f.advance(p.data, i32.mul(p.points, rowBytes));
      });
    },
  };
});
