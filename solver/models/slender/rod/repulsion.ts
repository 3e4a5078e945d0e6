/** The tangent-point energy of a curve, by the four corners of each pair of elements. */
import { range } from '../../../linalg/vector.ts';
import { SUMS } from '../energy/pair-kernel.ts';
import type { Term, Workspace } from '../energy/point-energy.ts';
import { type PairRule, TangentPoint } from '../energy/tangent-point.ts';
import type { Centreline } from './centreline.ts';
import { lumpedLengths } from './elements.ts';

/** Leaves out the pairs of elements whose numbers differ by at most `strip`. */
function pairRule(line: Centreline, strip: number): PairRule {
  const { lengths, nodeCount, closed } = line;
  const weights = lumpedLengths(line);
  const removed = range(nodeCount).map(() => new Map<number, number>());
  const count = lengths.length;
  const offsets = range(2 * Math.min(strip, count) + 1).map((k) => k - Math.min(strip, count));
  lengths.forEach((h, element) => {
    const near = offsets
      .map((offset) => (closed ? (element + offset + count) % count : element + offset))
      .filter((other) => other >= 0 && other < count);
    for (const other of new Set(near))
      for (const i of [element, (element + 1) % nodeCount])
        for (const j of [other, (other + 1) % nodeCount])
          removed[i].set(j, (removed[i].get(j) ?? 0) + (h * lengths[other]) / 4 / weights[i]);
  });
  return { nodes: Int32Array.from(range(nodeCount)), outer: weights, inner: weights, removed };
}

export function rodRepulsion(
  { values, gradient }: Workspace,
  line: Centreline,
  { rho, q, strip }: { rho: number; q: number; strip: number },
): Term & { density(): Float64Array } {
  const pairs = new TangentPoint('curve', q, pairRule(line, strip));
  const { nodeCount } = line;
  const tangents = values.subarray(3);
  return {
    name: 'repulsion',
    evaluate() {
      const energy = pairs.evaluate(values, tangents, 6);
      const { sums } = pairs;
      for (let node = 0; node < nodeCount; node++)
        for (let k = 0; k < 6; k++) gradient[6 * node + k] += rho * sums[SUMS * node + k];
      return rho * energy;
    },
    density: () => pairs.density(nodeCount),
    dispose: () => pairs.dispose(),
  };
}
