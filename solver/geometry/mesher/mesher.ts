import { range } from '../../linalg/vector.ts';
import { CELLS, type CellType, digitLists, nodesPerCell } from '../../mesh/cell-types.ts';
import type { MeshData } from '../../mesh/mesh-data.ts';
import { Mesh } from '../../mesh/mesh.ts';
import { cellQuality } from '../../mesh/quality.ts';
import { subdivide, toSecondOrder } from '../../mesh/subdivision.ts';
import type { Body } from '../body.ts';
import { type Curve, nearestOn, part } from '../curves.ts';
import { between, DEGREE } from '../plane.ts';
import { Boundary } from './boundary.ts';
import { extract } from './extraction.ts';
import { insertLattice } from './lattice.ts';
import { type MeshOptions, settingsOf } from './options.ts';
import { Refinement } from './refinement.ts';
import { SizeField } from './sizes.ts';
import { Triangulation } from './triangulation.ts';

/** The t at which a curve is halfway between its ends, whatever its speed. */
const middleOf = (curve: Curve): number =>
  curve.pieces === 1 ? 0.5 : nearestOn(curve, between(curve.at(0), curve.at(1)), 0.5);

/** Makes the cells quadratic, with the nodes of each line on its curve. */
function curved(linear: MeshData, curves: readonly Curve[], serendipity: boolean): MeshData {
  const mesh = toSecondOrder(linear, serendipity);
  const { points, blocks } = mesh;
  const lines = blocks.find(({ type }) => type === 'line3')?.nodes ?? [];
  const straight = new Map<number, Float64Array>();
  curves.forEach((curve, k) => {
    if (curve.pieces === 1) return;
    const node = lines[3 * k + 2];
    straight.set(node, points.slice(3 * node, 3 * node + 2));
    points.set(curve.at(middleOf(curve)), 3 * node);
  });
  for (const { type, nodes } of blocks.filter((block) => CELLS[block.type].dimension === 2)) {
    for (let first = 0; first < nodes.length; first += nodesPerCell(type)) {
      const own = nodes.subarray(first, first + nodesPerCell(type));
      if (!own.some((node) => straight.has(node))) continue;
      // In a cusp, a cell that followed its curves would have no area at the tip.
      if (cellQuality(points, type, own) < 0.01)
        for (const node of own) points.set(straight.get(node) ?? [], 3 * node);
      for (let axis = 0; type === 'quad9' && axis < 2; axis++) {
        points[3 * own[8] + axis] = range(8).reduce(
          (sum, k) => sum + (k < 4 ? -0.25 : 0.5) * points[3 * own[k] + axis],
          0,
        );
      }
    }
  }
  return mesh;
}

const childrenOf = (
  nodes: readonly (readonly number[])[],
  lists: string,
): (readonly number[])[][] => digitLists(lists).map((child) => child.map((k) => nodes[k]));

const QUAD_SPLITS: Partial<Record<CellType, (readonly number[])[][]>> = {
  triangle6: childrenOf([...CELLS.triangle6.positions, [1 / 3, 1 / 3]], '0365 1463 2564'),
  quad9: childrenOf(CELLS.quad9.positions, '0487 1584 2685 3786'),
  line3: childrenOf(CELLS.line3.positions, '02 21'),
  vertex: [[[]]],
};

/** Splits each triangle into three quads, and each quad into four. */
function splitIntoQuads(mixed: MeshData): Mesh {
  const split = subdivide(
    mixed,
    (type) => (CELLS[type].dimension === 2 ? 'quad' : CELLS[type].shape),
    (type) => QUAD_SPLITS[type] ?? [],
  );
  const nodes = Int32Array.from(
    split.blocks.flatMap((block) => (block.type === 'quad' ? Array.from(block.nodes) : [])),
  );
  return new Mesh({
    ...split,
    blocks: [{ type: 'quad', nodes }, ...split.blocks.filter(({ type }) => type !== 'quad')],
  }).smooth(4);
}

export function meshBody(body: Body, options: MeshOptions = {}): Mesh {
  const settings = settingsOf(options, body);
  const { shape, order } = CELLS[settings.element];
  const sizes = new SizeField(body, settings, shape === 'quad' ? 2 : 1);
  const triangulation = new Triangulation(new Boundary(body, sizes, settings.periodic));
  const refinement = new Refinement(triangulation, sizes);
  const pinned = settings.lattice ? insertLattice(triangulation, sizes, Number(settings.size)) : [];
  refinement.advanceFront();
  refinement.enforceAngle(settings.minAngle * DEGREE);
  refinement.smooth([...body.vertices.keys(), ...pinned], 3);
  const { data, curves } = extract(triangulation, body, shape === 'quad');
  if (shape === 'triangle') return new Mesh(order === 1 ? data : curved(data, curves, false));
  const quads = splitIntoQuads(curved(data, curves, false));
  const halves = curves.flatMap((curve) => [
    part(curve, 0, middleOf(curve)),
    part(curve, middleOf(curve), 1),
  ]);
  return order === 1 ? quads : new Mesh(curved(quads, halves, settings.element === 'quad8'));
}
