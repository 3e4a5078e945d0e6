/** The Hermite element for the centreline y, and the linear one for the director b. */
import { quadratureRule } from '../../../fem/quadrature.ts';
import { collectPoints, type Point, type Points } from '../energy/points.ts';
import { type Centreline, hermite } from './centreline.ts';

function gaussPoints(
  line: Centreline,
  degree: number,
  names: readonly string[],
  shapes: (nodes: number[], t: number, h: number) => Pick<Point, 'dofs' | 'rows'>,
): Points {
  const rule = quadratureRule('line', degree);
  const { lengths, nodeCount, stations } = line;
  return collectPoints(lengths.length * rule.length, names, (index) => {
    const element = Math.floor(index / rule.length);
    const { point, weight } = rule[index % rule.length];
    const h = lengths[element];
    return {
      ...shapes([element, (element + 1) % nodeCount], point[0], h),
      weight: weight * h,
      place: [stations[element] + point[0] * h],
    };
  });
}

export const hermitePoints = (line: Centreline, degree: number): Points =>
  gaussPoints(line, degree, ['y', 'dy', 'ddy'], (nodes, t, h) => ({
    dofs: nodes.flatMap((node) => [2 * node, 2 * node + 1]),
    rows: hermite(t, h).flat(),
  }));

export const directorPoints = (line: Centreline, degree: number): Points =>
  gaussPoints(line, degree, ['b', 'db', 'meanB'], (dofs, t, h) => ({
    dofs,
    rows: [1 - t, t, -1 / h, 1 / h, 0.5, 0.5],
  }));

/** The length that each node stands for. */
export function lumpedLengths({ lengths, nodeCount }: Centreline): Float64Array {
  const weights = new Float64Array(nodeCount);
  lengths.forEach((h, element) => {
    weights[element] += h / 2;
    weights[(element + 1) % nodeCount] += h / 2;
  });
  return weights;
}
