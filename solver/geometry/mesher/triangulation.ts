/** A constrained Delaunay triangulation of a body and the plane around it. */
import Delaunator from 'delaunator';
import { requireCellCount } from '../../mesh/mesh-data.ts';
import { OUTSIDE } from '../arrangement.ts';
import { boxOf, extentOf, GeometryError, minus, type Point, turn } from '../plane.ts';
import type { Boundary, Segment } from './boundary.ts';
import { MOST_TRIANGLES } from './sizes.ts';

export const next = (half: number): number => (half % 3 === 2 ? half - 2 : half + 1);
export const previous = (half: number): number => (half % 3 === 0 ? half + 2 : half - 1);
export const triangleOf = (half: number): number => (half / 3) | 0;

const tooNarrow = (place: Point): GeometryError =>
  new GeometryError('The body is too narrow to mesh', place, 'Widen the gap there, or close it.');

/** Triangle k has the half-edges 3k to 3k + 2, anticlockwise. */
export class Triangulation {
  readonly boundary: Boundary;
  readonly coordinates: number[];
  /** The node at which each half-edge starts. */
  corners: number[] = [];
  twins: number[] = [];
  readonly segmentAt: (Segment | undefined)[];
  /** The area of the body that each triangle lies in, or `OUTSIDE`. */
  readonly areas: number[];
  /** The triangles that the latest insertion made. */
  made: number[] = [];
  /** The half-edges around the latest cavity. */
  rim: number[] = [];
  private cavity: number[] = [];

  constructor(boundary: Boundary) {
    this.boundary = boundary;
    this.coordinates = boundary.coordinates;
    this.recoverSegments();
    this.segmentAt = this.corners.map(() => undefined);
    for (const segment of boundary.segments)
      this.segmentAt[segment.half] = this.segmentAt[this.twins[segment.half]] = segment;
    this.areas = this.flood();
  }

  /** Twice the signed area between a half-edge and a place. */
  areaTo(half: number, x: number, y: number): number {
    const { coordinates: xy, corners } = this;
    const a = 2 * corners[half];
    const b = 2 * corners[next(half)];
    return (xy[a] - x) * (xy[b + 1] - y) - (xy[a + 1] - y) * (xy[b] - x);
  }

  /**
   * Gathers the triangles that a new node would replace (Bowyer 1981, Watson 1981), starting from
   * some of them. Only the segment `opened` may be crossed. Returns whether the node can be joined to all of their rim.
   */
  dig(x: number, y: number, seeds: number[], opened?: Segment): boolean {
    const { twins, segmentAt } = this;
    const cavity = (this.cavity = seeds);
    const rim: number[] = (this.rim = []);
    for (let k = 0; k < cavity.length; k++) {
      for (let half = 3 * cavity[k]; half < 3 * cavity[k] + 3; half++) {
        const beyond = triangleOf(twins[half]);
        if (segmentAt[half] || twins[half] < 0) {
          if (!opened || segmentAt[half] !== opened) rim.push(half);
        } else if (cavity.includes(beyond)) continue;
        else if (this.circleHolds(beyond, x, y)) cavity.push(beyond);
        else rim.push(half);
      }
    }
    return rim.length === cavity.length + 2 && rim.every((half) => this.areaTo(half, x, y) > 0);
  }

  /** Fills the cavity that `dig` found with a fan around a node. */
  fill(node: number): void {
    const { corners, twins, segmentAt, areas } = this;
    const sides = this.rim.map((half) => ({
      from: corners[half],
      to: corners[next(half)],
      twin: twins[half],
      segment: segmentAt[half],
      area: areas[triangleOf(half)],
    }));
    const made = (this.made = [...this.cavity, areas.length, areas.length + 1]);
    requireCellCount(areas.length, MOST_TRIANGLES);
    sides.forEach(({ from, to, twin, segment, area }, k) => {
      const half = 3 * made[k];
      areas[made[k]] = area;
      corners[half] = from;
      corners[half + 1] = to;
      corners[half + 2] = node;
      twins[half] = twin;
      twins[half + 1] = 3 * made[sides.findIndex((side) => side.from === to)] + 2;
      twins[half + 2] = 3 * made[sides.findIndex((side) => side.to === from)] + 1;
      segmentAt[half] = segment;
      segmentAt[half + 1] = segmentAt[half + 2] = undefined;
      if (twin >= 0) twins[twin] = half;
      if (segment?.from === from) segment.half = half;
    });
  }

  /** Splits a segment on its curve, and its periodic partner. Returns the new triangles, if any. */
  splitSegment(segment: Segment): number[] {
    const t = this.boundary.splitPoint(segment);
    const group = segment.partner ? [segment, segment.partner] : [segment];
    if (t === undefined || !group.every((own) => this.digAt(own, t))) return [];
    const made: number[] = [];
    const [rest, other] = group.map((own) => {
      if (!this.digAt(own, t)) throw tooNarrow(this.boundary.pointOn(own, t));
      const after = this.boundary.split(own, t);
      this.fill(own.to);
      for (const half of this.made.map((triangle) => 3 * triangle + 2)) {
        const end = this.corners[next(half)];
        if (end === after.to) this.attach(after, half);
        if (end === own.from) this.attach(own, this.twins[half]);
      }
      made.push(...this.made);
      return after;
    });
    if (other) [rest.partner, other.partner] = [other, rest];
    return made;
  }

  private digAt(segment: Segment, t: number): boolean {
    return this.dig(
      ...this.boundary.pointOn(segment, t),
      [segment.half, this.twins[segment.half]].map(triangleOf),
      segment,
    );
  }

  private attach(segment: Segment, half: number): void {
    segment.half = half;
    this.segmentAt[half] = this.segmentAt[this.twins[half]] = segment;
  }

  private circleHolds(triangle: number, x: number, y: number): boolean {
    const { coordinates: xy, corners } = this;
    let determinant = 0;
    for (let half = 3 * triangle; half < 3 * triangle + 3; half++) {
      const apex = 2 * corners[previous(half)];
      determinant += ((xy[apex] - x) ** 2 + (xy[apex + 1] - y) ** 2) * this.areaTo(half, x, y);
    }
    return determinant > 0;
  }

  /** Whether a node lies between a segment and its curve, or so near that a curved cell would fold. */
  private isCrowded(segment: Segment): boolean {
    const { boundary, corners, twins } = this;
    if (boundary.edges[segment.edge].curve.pieces === 1) return false;
    const bendAt = (place: Point): number =>
      turn(minus(place, boundary.place(segment.from)), minus(boundary.place(segment.to), place));
    const own = bendAt(boundary.pointOn(segment, (segment.start + segment.end) / 2));
    const apex = corners[previous(own < 0 ? segment.half : twins[segment.half])];
    return Math.abs(bendAt(boundary.place(apex))) < 1.5 * Math.abs(own);
  }

  /** Splits segments until each is an edge of the Delaunay triangulation. */
  private recoverSegments(): void {
    const { boundary, coordinates } = this;
    const box = boxOf(
      boundary.segments.flatMap(({ from, to }) => [boundary.place(from), boundary.place(to)]),
    );
    const [left, bottom, right, top] = boxOf(
      [
        [box[0], box[1]],
        [box[2], box[3]],
      ],
      2 * extentOf(box),
    );
    coordinates.push(left, bottom, right, bottom, right, top, left, top);
    // Delaunator has an absolute tolerance, and its y axis points down.
    const scale = 2 ** -Math.round(Math.log2(extentOf(box)));
    for (;;) {
      const { triangles, halfedges } = new Delaunator(
        Float64Array.from(coordinates, (value, k) => (k % 2 ? -scale : scale) * value),
      );
      [this.corners, this.twins] = [Array.from(triangles), Array.from(halfedges)];
      const keyOf = (from: number, to: number): number => from * coordinates.length + to;
      const halves = new Map(
        this.corners.map((from, half) => [keyOf(from, triangles[next(half)]), half]),
      );
      const taken = new Set<number>();
      const wanting = new Set<Segment>();
      for (const segment of boundary.segments) {
        segment.half = halves.get(keyOf(segment.from, segment.to)) ?? -1;
        const isLost = segment.half < 0 || taken.has(segment.half);
        taken.add(segment.half).add(halfedges[segment.half]);
        const canSplit = (): boolean => boundary.splitPoint(segment) !== undefined;
        if (isLost && !canSplit()) throw tooNarrow(boundary.place(segment.from));
        if (
          (isLost || (this.isCrowded(segment) && canSplit())) &&
          !wanting.has(segment.partner ?? segment)
        )
          wanting.add(segment);
      }
      if (wanting.size === 0) return;
      if (boundary.segments.length > MOST_TRIANGLES / 8)
        throw tooNarrow(boundary.place([...wanting][0].from));
      for (const segment of wanting) {
        const t = boundary.splitPoint(segment) ?? 0;
        const [rest, other] = [segment, segment.partner].map(
          (own) => own && boundary.split(own, t),
        );
        if (rest && other) [rest.partner, other.partner] = [other, rest];
      }
    }
  }

  private flood(): number[] {
    const { boundary, twins, segmentAt } = this;
    const reached = new Map<number, number>();
    const reach = (half: number, area: number): void => {
      if ((reached.get(triangleOf(half)) ?? area) !== area)
        throw tooNarrow(boundary.place(this.corners[half]));
      reached.set(triangleOf(half), area);
    };
    for (const { half, edge } of boundary.segments)
      [half, twins[half]].forEach((own, side) => reach(own, boundary.edges[edge].sides[side]));
    for (const [triangle, area] of reached) {
      for (let half = 3 * triangle; half < 3 * triangle + 3; half++)
        if (!segmentAt[half] && twins[half] >= 0) reach(twins[half], area);
    }
    return Array.from(
      { length: twins.length / 3 },
      (_, triangle) => reached.get(triangle) ?? OUTSIDE,
    );
  }
}
