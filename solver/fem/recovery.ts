import { pseudoInverse } from '../linalg/dense.ts';
import { withArena } from '../linalg/wasm/heap.ts';
import { CELLS, type CellType } from '../mesh/cell-types.ts';
import { gatheringKernels, paddedWidth } from './kernel/gathering.ts';
import type { Rule } from './quadrature.ts';
import type { Sampler, Snapshot } from './sampler.ts';
import { basisOf } from '../mesh/shape-functions.ts';

/**
 * The matrix that takes point values to nodes, by a least-squares fit of the richest basis
 * that the points determine: the cell's own, that of its corners, or a constant.
 */
function extrapolation(type: CellType, rule: Rule): Float64Array {
  const { positions, shape, cornerCount } = CELLS[type];
  if (rule.length < cornerCount)
    return new Float64Array(positions.length * rule.length).fill(1 / rule.length);
  const basis = basisOf(rule.length >= positions.length ? type : shape);
  const fit = pseudoInverse(rule.map(({ point }) => basis.values(point)));
  return Float64Array.from(
    positions.flatMap((position) => {
      const weights = basis.values(position);
      return rule.map((_, q) => weights.reduce((sum, weight, k) => sum + weight * fit[k][q], 0));
    }),
  );
}

/** Extrapolates the samplers' outputs to the nodes, and averages over the cells at each node. */
export function recoverAtNodes(
  samplers: readonly Sampler[],
  snapshot: Snapshot,
  nodeCount: number,
): Float64Array {
  const width = samplers[0].outputCount;
  const padded = paddedWidth(width);
  const counts = new Int32Array(nodeCount);
  return withArena((arena) => {
    const sums = arena.float64(nodeCount * padded);
    for (const sampler of samplers) {
      sampler.forEachBatch(snapshot, ({ batch, rule, nodes, data }) => {
        const weights = extrapolation(batch.type, rule);
        const arrays = [data, arena.copyInt32(nodes), arena.copyFloat64(weights), sums];
        gatheringKernels(width).extrapolate(
          batch.cells.length,
          weights.length / rule.length,
          rule.length,
          ...arrays.map((array) => array.byteOffset),
        );
        for (let place = 0; place < nodes.length; place++) counts[nodes[place]]++;
      });
    }
    const means = new Float64Array(nodeCount * width);
    for (let node = 0; node < nodeCount; node++) {
      for (let k = 0; k < width; k++)
        means[node * width + k] = sums[node * padded + k] / (counts[node] || 1);
    }
    return means;
  });
}
