/** Finds where the nodes of a quadratic mesh form a regular grid. */
import { InputError } from '../../../errors.ts';
import { diagonalOf } from '../../../mesh/mesh-data.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { POINTS, type Spacing } from './stencil.ts';

export interface Lattice {
  readonly spacing: Spacing;
  /** For each node that can have a stencil, its 25 points. */
  readonly neighbourhoods: ReadonlyMap<number, number[]>;
}

export function findLattice(mesh: Mesh): Lattice {
  const { topology, points } = mesh;
  const tolerance = 1e-9 * diagonalOf(mesh.boundingBox);
  // A cell counts if all its nodes lie on the 3×3 grid of its own box.
  const boxes = Array.from(topology.bodyCells).flatMap((cell) => {
    const nodes = Array.from(topology.nodesOf(cell));
    const axes = [0, 1].map((axis) => {
      const values = nodes.map((node) => points[3 * node + axis]);
      const [low, step] = [Math.min(...values), (Math.max(...values) - Math.min(...values)) / 2];
      return {
        low,
        step,
        fits: values.every(
          (value) => Math.abs(value - low - step * Math.round((value - low) / step)) < tolerance,
        ),
      };
    });
    return ['triangle6', 'quad9'].includes(topology.reference(cell).type) &&
      axes.every(({ fits }) => fits)
      ? [{ cell, axes }]
      : [];
  });
  const kinds = [
    ...Map.groupBy(boxes, ({ axes }) =>
      axes.map(({ step }) => step.toPrecision(7)).join(),
    ).values(),
  ];
  const regular = kinds.reduce((most, own) => (own.length > most.length ? own : most), []);
  const isRegular = new Set(regular.map(({ cell }) => cell));
  const [x = { low: 0, step: 1 }, y = x] = regular.at(0)?.axes ?? [];
  const indicesOf = (node: number): number[] =>
    [x, y].map(({ low, step }, axis) => Math.round((points[3 * node + axis] - low) / step));
  const nodeAt = new Map<string, number>();
  for (const node of new Set(regular.flatMap(({ cell }) => Array.from(topology.nodesOf(cell))))) {
    const [i, j] = indicesOf(node);
    const isOnGrid =
      Math.hypot(x.low + i * x.step - points[3 * node], y.low + j * y.step - points[3 * node + 1]) <
      tolerance;
    // The two faces of a slit have two nodes in one place.
    nodeAt.set(`${i} ${j}`, isOnGrid && !nodeAt.has(`${i} ${j}`) ? node : -1);
  }
  const isBarred = new Uint8Array(mesh.nodeCount);
  for (const cell of topology.bodyCells)
    if (!isRegular.has(cell)) for (const node of topology.nodesOf(cell)) isBarred[node] = 1;
  for (const facet of topology.exteriorFacets())
    for (const node of topology.facetNodes(facet)) isBarred[node] = 1;
  const neighbourhoods = new Map<number, number[]>();
  for (const node of nodeAt.values()) {
    const [i, j] = node < 0 ? [NaN, NaN] : indicesOf(node);
    const around = POINTS.map(([di, dj]) => nodeAt.get(`${i + di} ${j + dj}`) ?? -1);
    if (
      around.every(
        (other, k) =>
          other >= 0 && !(isBarred[other] && POINTS[k].every((offset) => Math.abs(offset) < 2)),
      )
    )
      neighbourhoods.set(node, around);
  }
  if (neighbourhoods.size === 0)
    throw new InputError(
      'The mesh has no regular part that a 25-point stencil fits into. Mesh it with lattice: true, quadratic cells and a smaller size.',
    );
  // The first cell's size is the difference of two rounded places.
  const aspect = Number((y.step / x.step).toPrecision(10));
  return { spacing: [x.step, aspect * x.step], neighbourhoods };
}
