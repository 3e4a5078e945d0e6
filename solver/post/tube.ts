import { range } from '../linalg/vector.ts';
import type { Topology } from '../mesh/topology.ts';
import { vectorAt } from './arrows.ts';
import { combine, cross, normalsTo, unit, type Vector3 } from './camera.ts';
import { numbersAt, type Sheet, SheetBuilder, type Vertices } from './sheet.ts';

const SIDES = 16;

/** A tube around a mesh of lines. Each ring turns as little as it can from the one before. */
export function tube(
  topology: Topology,
  nodes: Vertices,
  radius: number,
  isShown?: Uint8Array,
): Sheet {
  const segments = Array.from(topology.bodyCells).flatMap((cell) => {
    const [a, b, middle] = topology.nodesOf(cell);
    return isShown?.[cell] === 0
      ? []
      : middle === undefined
        ? [[a, b, cell]]
        : [
            [a, middle, cell],
            [middle, b, cell],
          ];
  });
  const directions = new Map<number, Vector3[]>();
  for (const [a, b] of segments) {
    const along = unit(combine([1, vectorAt(nodes.places, b)], [-1, vectorAt(nodes.places, a)]));
    for (const node of [a, b]) directions.set(node, [...(directions.get(node) ?? []), along]);
  }
  const builder = new SheetBuilder();
  const rings = new Map<number, { spokes: Vector3[]; vertices: number[] }>();
  const ringAt = (
    node: number,
    cell: number,
    guide?: Vector3,
  ): { spokes: Vector3[]; vertices: number[] } => {
    const known = rings.get(node);
    if (known) return known;
    const own = directions.get(node) ?? [];
    const tangent = unit(combine(...own.map((along): [number, Vector3] => [1, along])));
    const second = guide ? unit(cross(tangent, guide)) : normalsTo(tangent)[1];
    const spokes = range(SIDES).map((k) =>
      combine(
        [Math.cos((2 * Math.PI * k) / SIDES), cross(second, tangent)],
        [Math.sin((2 * Math.PI * k) / SIDES), second],
      ),
    );
    const vertices = spokes.map((spoke) =>
      builder.vertex([
        ...combine([1, vectorAt(nodes.places, node)], [radius, spoke]),
        ...numbersAt(nodes, node).slice(3),
      ]),
    );
    if (own.length === 1) builder.polygon(vertices, cell);
    rings.set(node, { spokes, vertices });
    return { spokes, vertices };
  };
  for (const [a, b, cell] of segments) {
    const from = ringAt(a, cell);
    const to = ringAt(b, cell, from.spokes[0]);
    // Where a loop closes, the rings are turned against each other.
    const likeness = to.spokes.map((spoke) =>
      spoke.reduce((sum, value, axis) => sum + value * from.spokes[0][axis], 0),
    );
    const shift = likeness.indexOf(Math.max(...likeness));
    for (const k of range(SIDES))
      builder.polygon(
        [
          from.vertices[k],
          from.vertices[(k + 1) % SIDES],
          to.vertices[(k + shift + 1) % SIDES],
          to.vertices[(k + shift + SIDES) % SIDES],
        ],
        cell,
      );
  }
  return builder.finish();
}
