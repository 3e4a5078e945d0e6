/** Puts nodes into the inside of a triangulation. */
import { range } from '../../linalg/vector.ts';
import { OUTSIDE } from '../arrangement.ts';
import type { SizeField } from './sizes.ts';
import { next, previous, triangleOf, type Triangulation } from './triangulation.ts';

/** Circumradii over the wanted size. An equilateral triangle has 0.58. */
const [FRONT_ACCEPTS, LARGEST_KEPT] = [0.72, 0.9];

function circleOf(
  { coordinates: xy, corners }: Triangulation,
  triangle: number,
): { x: number; y: number; radius: number } {
  const a = 2 * corners[3 * triangle];
  const b = 2 * corners[3 * triangle + 1];
  const c = 2 * corners[3 * triangle + 2];
  const [ux, uy, vx, vy] = [
    xy[b] - xy[a],
    xy[b + 1] - xy[a + 1],
    xy[c] - xy[a],
    xy[c + 1] - xy[a + 1],
  ];
  const [uu, vv, scale] = [ux * ux + uy * uy, vx * vx + vy * vy, 0.5 / (ux * vy - uy * vx)];
  const [dx, dy] = [(vy * uu - uy * vv) * scale, (ux * vv - vx * uu) * scale];
  return { x: xy[a] + dx, y: xy[a + 1] + dy, radius: Math.sqrt(dx * dx + dy * dy) };
}

function lengthOf({ coordinates: xy, corners }: Triangulation, half: number): number {
  const a = 2 * corners[half];
  const b = 2 * corners[next(half)];
  return Math.sqrt((xy[a] - xy[b]) ** 2 + (xy[a + 1] - xy[b + 1]) ** 2);
}

/** Whether a place is behind a half-edge, or sees it under an angle whose cosine is below a bound. */
function looms(
  mesh: Triangulation,
  half: number,
  x: number,
  y: number,
  leastCosine: number,
): boolean {
  const { coordinates: xy, corners } = mesh;
  const a = 2 * corners[half];
  const b = 2 * corners[next(half)];
  const along = (xy[a] - x) * (xy[b] - x) + (xy[a + 1] - y) * (xy[b + 1] - y);
  const across = mesh.areaTo(half, x, y);
  return across <= 0 || along < leastCosine * Math.sqrt(along * along + across * across);
}

export class Refinement {
  private readonly mesh: Triangulation;
  private readonly field: SizeField;
  private readonly sizes: number[] = [];

  constructor(mesh: Triangulation, field: SizeField) {
    this.mesh = mesh;
    this.field = field;
  }

  /** Grows rows of nearly equilateral triangles from the boundary inwards (Rebay 1993). */
  advanceFront(): void {
    const { mesh } = this;
    const { coordinates: xy, corners, twins, segmentAt, areas } = mesh;
    const isDone = areas.map(
      (area, triangle) => area === OUTSIDE || this.excess(triangle) < FRONT_ACCEPTS,
    );
    const queue = range(areas.length);
    const wakeAround = (triangle: number): void => {
      for (let half = 3 * triangle; half < 3 * triangle + 3; half++) {
        if (!segmentAt[half] && !isDone[triangleOf(twins[half])])
          queue.push(triangleOf(twins[half]));
      }
    };
    for (const triangle of queue) {
      if (isDone[triangle]) continue;
      let base = -1;
      for (let half = 3 * triangle; half < 3 * triangle + 3; half++) {
        const isFront = segmentAt[half] || isDone[triangleOf(twins[half])];
        if (isFront && (base < 0 || lengthOf(mesh, half) < lengthOf(mesh, base))) base = half;
      }
      if (base < 0) continue;
      const [a, b, length] = [corners[base], corners[next(base)], lengthOf(mesh, base)];
      const [middleX, middleY] = [(xy[2 * a] + xy[2 * b]) / 2, (xy[2 * a + 1] + xy[2 * b + 1]) / 2];
      const [normalX, normalY] = [
        (xy[2 * a + 1] - xy[2 * b + 1]) / length,
        (xy[2 * b] - xy[2 * a]) / length,
      ];
      const centre = circleOf(mesh, triangle);
      const size = (this.sizeAt(a, areas[triangle]) + this.sizeAt(b, areas[triangle])) / 2;
      const leg = Math.min(Math.max(size, 0.75 * length), 1.5 * length);
      // Going no further than the circumcentre keeps the node away from all others.
      const height = Math.min(
        Math.sqrt(leg ** 2 - length ** 2 / 4),
        (centre.x - middleX) * normalX + (centre.y - middleY) * normalY,
      );
      const [x, y] = [middleX + height * normalX, middleY + height * normalY];
      const fits =
        height > 0.3 * length &&
        mesh.dig(x, y, [triangle]) &&
        !mesh.rim.some((half) => segmentAt[half] && looms(mesh, half, x, y, -0.2));
      if (fits) {
        mesh.fill(xy.push(x, y) / 2 - 1);
        for (const made of mesh.made) isDone[made] = this.excess(made) < FRONT_ACCEPTS;
      } else isDone[triangle] = true;
      for (const changed of fits ? mesh.made : [triangle]) {
        if (isDone[changed]) wakeAround(changed);
        else queue.push(changed);
      }
    }
  }

  /** Splits thin and large triangles at their circumcentres, or the segments in the way (Ruppert 1995). */
  enforceAngle(leastAngle: number): void {
    const { mesh } = this;
    const { corners, segmentAt, areas, boundary } = mesh;
    const queue = range(areas.length);
    for (const triangle of queue) {
      if (areas[triangle] === OUTSIDE) continue;
      let shortest = 3 * triangle;
      for (const half of [shortest + 1, shortest + 2])
        if (lengthOf(mesh, half) < lengthOf(mesh, shortest)) shortest = half;
      const { x, y, radius } = circleOf(mesh, triangle);
      const length = lengthOf(mesh, shortest);
      const isThin = length < 2 * radius * Math.sin(leastAngle);
      if (length < 1e-7 * this.field.extent) continue;
      if (
        isThin
          ? boundary.spanSharpCorner(corners[shortest], corners[next(shortest)], leastAngle)
          : this.excess(triangle) < LARGEST_KEPT
      )
        continue;
      const fits = mesh.dig(x, y, [triangle]);
      const obstacles = mesh.rim.filter((half) => segmentAt[half] && looms(mesh, half, x, y, 0));
      const obstacle =
        segmentAt[obstacles.sort((p, q) => lengthOf(mesh, q) - lengthOf(mesh, p))[0]];
      if (obstacle) {
        const made = mesh.splitSegment(obstacle);
        if (made.length > 0) queue.push(...made, triangle);
      } else if (fits) {
        mesh.fill(mesh.coordinates.push(x, y) / 2 - 1);
        queue.push(...mesh.made);
      }
    }
  }

  /** Moves free nodes to the middle of their neighbours, where that raises the least angle. */
  smooth(fixed: readonly number[], sweeps: number): void {
    const { mesh } = this;
    const { coordinates: xy, corners, twins, areas } = mesh;
    const leaving = new Int32Array(xy.length / 2).fill(-1);
    corners.forEach(
      (node, half) => (leaving[node] = areas[triangleOf(half)] === OUTSIDE ? -1 : half),
    );
    for (const node of fixed) leaving[node] = -1;
    for (const { from, to } of mesh.boundary.segments) leaving[from] = leaving[to] = -1;
    const leastSine = (first: number, x: number, y: number): number => {
      let [least, half] = [1, first];
      do {
        const [a, b] = [2 * corners[next(half)], 2 * corners[previous(half)]];
        const p = (xy[a] - x) ** 2 + (xy[a + 1] - y) ** 2;
        const q = (xy[b] - x) ** 2 + (xy[b + 1] - y) ** 2;
        const r = (xy[a] - xy[b]) ** 2 + (xy[a + 1] - xy[b + 1]) ** 2;
        least = Math.min(
          least,
          mesh.areaTo(next(half), x, y) / Math.sqrt(Math.max(p * q, q * r, r * p)),
        );
      } while ((half = twins[previous(half)]) !== first);
      return least;
    };
    for (let sweep = 0; sweep < sweeps; sweep++) {
      leaving.forEach((first, node) => {
        if (first < 0) return;
        let [x, y, count, half] = [0, 0, 0, first];
        do {
          x += xy[2 * corners[next(half)]];
          y += xy[2 * corners[next(half)] + 1];
          count++;
        } while ((half = twins[previous(half)]) !== first);
        if (
          leastSine(first, x / count, y / count) <= leastSine(first, xy[2 * node], xy[2 * node + 1])
        )
          return;
        xy[2 * node] = x / count;
        xy[2 * node + 1] = y / count;
      });
    }
  }

  private sizeAt(node: number, area: number): number {
    while (this.sizes.length <= node) this.sizes.push(0);
    return (this.sizes[node] ||= this.field.at(this.mesh.boundary.place(node), area));
  }

  /** A triangle's circumradius over the mean size at its corners. */
  private excess(triangle: number): number {
    const { corners, areas } = this.mesh;
    let sum = 0;
    for (let half = 3 * triangle; half < 3 * triangle + 3; half++)
      sum += this.sizeAt(corners[half], areas[triangle]);
    return (3 * circleOf(this.mesh, triangle).radius) / sum;
  }
}
