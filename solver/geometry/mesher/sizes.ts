/** How large cells should be, from place to place. */
import { brief } from '../../errors.ts';
import { compilePointFunction } from '../../formula/compile.ts';
import { constantScope, evaluate } from '../../formula/evaluate.ts';
import { variable } from '../../formula/scalar.ts';
import { scalar } from '../../formula/tensor.ts';
import { requireCellCount } from '../../mesh/mesh-data.ts';
import { OUTSIDE } from '../arrangement.ts';
import type { Body, BodyEdge, Mark } from '../body.ts';
import { lengthOf, polylineOf } from '../curves.ts';
import {
  type Box,
  boxOf,
  DEGREE,
  distance,
  extentOf,
  GeometryError,
  minus,
  type Point,
  turn,
} from '../plane.ts';
import type { Settings } from './options.ts';

export const MOST_TRIANGLES = 4_000_000;
const EQUILATERAL_AREA = Math.sqrt(3) / 4;

/** A place that asks for small cells, which grow with the distance from it. */
interface Source {
  readonly place: Point;
  readonly size: number;
}

/** A k-d tree. Each branch knows its least size, so that a search can pass most of them by. */
interface Branch {
  readonly box: Box;
  readonly least: number;
  readonly sources: readonly Source[];
  readonly children: readonly Branch[];
}

function branchOf(sources: Source[]): Branch {
  const box = boxOf(sources.map(({ place }) => place));
  const least = sources.reduce((low, { size }) => Math.min(low, size), Infinity);
  if (sources.length <= 8) return { box, least, sources, children: [] };
  const axis = box[2] - box[0] > box[3] - box[1] ? 0 : 1;
  sources.sort((a, b) => a.place[axis] - b.place[axis]);
  const half = sources.length >> 1;
  return {
    box,
    least,
    sources: [],
    children: [sources.slice(0, half), sources.slice(half)].map(branchOf),
  };
}

function sizeFormula(source: string, { constants }: Settings): (x: number, y: number) => number {
  const [x, y] = [variable(), variable()];
  const scope = { ...constantScope(constants), x: scalar(x), y: scalar(y) };
  const compiled = compilePointFunction([x, y], evaluate(source, scope, []).entries);
  return (...place) => compiled(place)[0];
}

export class SizeField {
  readonly extent: number;
  private readonly base: (x: number, y: number) => number;
  private readonly slope: number;
  private readonly coarsening: number;
  private readonly settings: Settings;
  private readonly areaSizes: number[];
  private readonly tree: Branch;

  /** All sizes are multiplied by `coarsening`, for a mesh that will be split. */
  constructor(body: Body, settings: Settings, coarsening: number) {
    this.settings = settings;
    this.coarsening = coarsening;
    this.extent = extentOf(boxOf(body.edges.flatMap(({ curve }) => polylineOf(curve).points)));
    const { size = this.extent / 20 } = settings;
    this.base = typeof size === 'string' ? sizeFormula(size, settings) : () => size;
    this.slope = settings.growth - 1;
    this.areaSizes = body.areas.map((area) => this.sizeOf(area));
    const largest = typeof size === 'string' ? Infinity : coarsening * size;
    const inAreas = body.areas.map(
      ({ measure }, k) => measure / (EQUILATERAL_AREA * Math.min(largest, this.areaSizes[k]) ** 2),
    );
    const atEdges = body.edges.map(
      (edge) =>
        lengthOf(edge.curve) /
        Math.min(largest, this.alongEdge(edge)) /
        (EQUILATERAL_AREA * this.slope),
    );
    for (const counts of [inAreas, atEdges])
      requireCellCount(
        counts.reduce((a, b) => a + b),
        MOST_TRIANGLES,
      );
    const sources = [
      ...body.points.map((point) => ({
        place: point.place,
        size: Math.max(this.sizeOf(point), body.tolerance),
      })),
      ...body.edges.flatMap((edge) => this.sourcesOn(edge, largest)),
    ];
    this.tree = branchOf(sources.filter((source) => source.size < largest));
  }

  /** The size at a place of the body. */
  at(place: Point, area = OUTSIDE): number {
    const base = this.base(...place);
    if (!(base > 0))
      throw new GeometryError(
        `The size must be positive, but its formula gives ${brief(base)}`,
        place,
      );
    return this.lowered(
      this.tree,
      ...place,
      Math.min(this.coarsening * base, this.areaSizes[area] ?? Infinity, this.extent),
    );
  }

  alongEdge({ size, names, sides }: BodyEdge): number {
    return Math.min(
      this.sizeOf({ size }),
      ...names.map((name) => this.sizeOf({ name })),
      ...sides.map((area) => this.areaSizes[area] ?? Infinity),
    );
  }

  private sizeOf({ name, size = Infinity }: Mark): number {
    const { sizes } = this.settings;
    return (
      this.coarsening * (name !== undefined && Object.hasOwn(sizes, name) ? sizes[name] : size)
    );
  }

  private sourcesOn(edge: BodyEdge, largest: number): Source[] {
    const { curve } = edge;
    const { steps, points } = polylineOf(curve);
    const own = Math.min(this.alongEdge(edge), 1.5 * lengthOf(curve));
    const mostTurn = Math.min(45, this.coarsening * this.settings.curveAngle) * DEGREE;
    return steps.slice(1).flatMap((end, k) => {
      const [middle, length] = [curve.at((steps[k] + end) / 2), distance(points[k], points[k + 1])];
      const bend =
        curve.pieces === 1
          ? 0
          : 2 * Math.abs(turn(minus(middle, points[k]), minus(points[k + 1], middle)));
      const size = Math.min(own, Math.max((length * mostTurn) / bend, 1e-5 * this.extent));
      const count = size < largest ? Math.ceil((2 * length) / size) : 0;
      return Array.from({ length: count }, (_, m) => ({
        place: curve.at(steps[k] + ((m + 0.5) / count) * (end - steps[k])),
        size,
      }));
    });
  }

  private bound({ box, least }: Branch, x: number, y: number): number {
    const dx = Math.max(box[0] - x, 0, x - box[2]);
    const dy = Math.max(box[1] - y, 0, y - box[3]);
    return least + this.slope * Math.sqrt(dx * dx + dy * dy);
  }

  private lowered({ sources, children }: Branch, x: number, y: number, size: number): number {
    for (const { place, size: own } of sources) {
      size = Math.min(
        size,
        own + this.slope * Math.sqrt((place[0] - x) ** 2 + (place[1] - y) ** 2),
      );
    }
    if (children.length === 0) return size;
    const [low, high] = [this.bound(children[0], x, y), this.bound(children[1], x, y)];
    const first = Number(high < low);
    // A branch that could gain less than 1 % is not worth the search.
    if (Math.min(low, high) < 0.99 * size) size = this.lowered(children[first], x, y, size);
    return Math.max(low, high) < 0.99 * size ? this.lowered(children[1 - first], x, y, size) : size;
  }
}
