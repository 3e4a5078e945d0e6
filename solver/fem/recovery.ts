import { pseudoInverse } from '../linalg/dense.ts';
import { CELLS, type CellType } from '../mesh/cell-types.ts';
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
  const sums = new Float64Array(nodeCount * width);
  const counts = new Float64Array(nodeCount);
  for (const sampler of samplers) {
    sampler.forEachBatch(snapshot, ({ batch, rule, nodes, data }) => {
      const weights = extrapolation(batch.type, rule);
      const [pointCount, perItem] = [rule.length, weights.length / rule.length];
      for (let item = 0, place = 0; item < batch.cells.length; item++) {
        const first = item * pointCount * (width + 1) + 1;
        for (let a = 0; a < perItem; a++) {
          const node = nodes[place++];
          counts[node]++;
          for (let k = 0; k < width; k++) {
            let value = 0;
            for (let q = 0; q < pointCount; q++)
              value += weights[a * pointCount + q] * data[first + q * (width + 1) + k];
            sums[node * width + k] += value;
          }
        }
      }
    });
  }
  for (let node = 0; node < nodeCount; node++) {
    for (let k = 0; k < width; k++) sums[node * width + k] /= counts[node] || 1;
  }
  return sums;
}
