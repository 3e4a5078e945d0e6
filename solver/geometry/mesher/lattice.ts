import { OUTSIDE } from '../arrangement.ts';
import { boxOf } from '../plane.ts';
import type { SizeField } from './sizes.ts';
import { next, triangleOf, type Triangulation } from './triangulation.ts';

/** A node stays this many spacings away from the boundary. */
const CLEARANCE = 0.6;

/** Puts nodes on a square lattice, wherever the cells are to have the full size. Returns them. */
export function insertLattice(mesh: Triangulation, sizes: SizeField, spacing: number): number[] {
  const { boundary, coordinates: xy, corners, twins, segmentAt, areas } = mesh;
  const box = boxOf(boundary.segments.map(({ from }) => boundary.place(from)));
  const [left, bottom, right, top] = box.map((value, k) =>
    (k < 2 ? Math.ceil : Math.floor)(value / spacing),
  );
  let triangle = 0;
  const walkTo = (x: number, y: number): void => {
    for (let steps = 0; steps < areas.length; steps++) {
      const exit = [0, 1, 2]
        .map((k) => 3 * triangle + ((k + steps) % 3))
        .find((half) => mesh.areaTo(half, x, y) < 0);
      if (exit === undefined) return;
      triangle = triangleOf(twins[exit]);
    }
  };
  const isNear = (half: number, x: number, y: number): boolean => {
    const [a, b] = [2 * corners[half], 2 * corners[next(half)]];
    const [dx, dy] = [xy[b] - xy[a], xy[b + 1] - xy[a + 1]];
    const share = Math.min(
      1,
      Math.max(0, ((x - xy[a]) * dx + (y - xy[a + 1]) * dy) / (dx * dx + dy * dy)),
    );
    return Math.hypot(xy[a] + share * dx - x, xy[a + 1] + share * dy - y) < CLEARANCE * spacing;
  };
  const nodes: number[] = [];
  // From coarse to fine, so that each new node changes only a few triangles.
  const coarsest = 2 ** Math.ceil(Math.log2(Math.max(1, right - left, top - bottom)));
  for (let stride = coarsest; stride >= 1; stride /= 2) {
    for (let j = 0; bottom + j <= top; j += stride) {
      for (let i = 0; left + i <= right; i += stride) {
        if (stride < coarsest && i % (2 * stride) === 0 && j % (2 * stride) === 0) continue;
        const [x, y] = [(left + i) * spacing, (bottom + j) * spacing];
        walkTo(x, y);
        if (
          areas[triangle] === OUTSIDE ||
          sizes.at([x, y], areas[triangle]) < 0.999 * spacing ||
          !mesh.dig(x, y, [triangle])
        )
          continue;
        if (mesh.rim.some((half) => segmentAt[half] && isNear(half, x, y))) continue;
        nodes.push(xy.push(x, y) / 2 - 1);
        mesh.fill(nodes[nodes.length - 1]);
      }
    }
  }
  return nodes;
}
