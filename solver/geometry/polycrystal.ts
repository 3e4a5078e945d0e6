import Flatbush from 'flatbush';
import {
  InputError,
  requireCount,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
  requireWithin,
} from '../errors.ts';
import { seededRandom } from '../linalg/random.ts';
import { range } from '../linalg/vector.ts';
import type { Stroke } from './arrangement.ts';
import { line } from './curves.ts';
import { type Piece, withoutShortEdges } from './grain-edges.ts';
import {
  between,
  boxOf,
  cross,
  distance,
  dot,
  minus,
  plus,
  type Point,
  polygonArea,
} from './plane.ts';
import { requireSides } from './primitives.ts';
import { Shape } from './shape.ts';

const MOST_GRAINS = 5000;

export interface PolycrystalOptions {
  grains: number;
  /** The width and height. The default is 1. */
  size?: number | readonly number[];
  /** The same seed gives the same grains. The default is 1. */
  seed?: number;
  /** Rounds of Lloyd's method, which make the grains more alike. The default is 0. */
  relax?: number;
  /** Whether grains and nodes go on across opposite edges. The default is true. */
  periodic?: boolean;
  /**
   * Merges the ends of shorter edges, also of those that the frame cuts off. Short edges force tiny
   * cells: with about the mesh's `size` here, it has not many more cells than a plain rectangle.
   */
  shortestEdge?: number;
}

/** The part of a convex polygon behind a line. A side that lies on the line stays whole. */
function clip(corners: readonly Point[], through: Point, outwards: Point): Point[] {
  const rounding =
    1e-12 *
    Math.hypot(...outwards) *
    Math.max(...corners.map((corner) => distance(corner, through)));
  const heights = corners
    .map((corner) => dot(minus(corner, through), outwards))
    .map((height) => (Math.abs(height) < rounding ? 0 : height));
  return corners.flatMap((corner, k) => {
    const m = (k + 1) % corners.length;
    const crossing =
      heights[k] * heights[m] < 0
        ? [between(corner, corners[m], heights[k] / (heights[k] - heights[m]))]
        : [];
    return heights[k] <= 0 ? [corner, ...crossing] : crossing;
  });
}

function cutTo(frame: readonly Point[], pieces: readonly Piece[]): Piece[] {
  const behindSide = (corners: readonly Point[], from: Point, k: number): Point[] => {
    const [dx, dy] = minus(frame[(k + 1) % 4], from);
    return clip(corners, from, [dy, -dx]);
  };
  return pieces
    .map(({ grain, corners }) => ({ grain, corners: frame.reduce(behindSide, corners) }))
    .filter(({ corners }) => corners.length > 2);
}

function centroid(corners: readonly Point[]): Point {
  const area = polygonArea(corners);
  return corners.reduce((sum, corner, k) => {
    const [a, b] = [corner, corners[(k + 1) % corners.length]].map((point) =>
      minus(point, corners[0]),
    );
    return plus(sum, plus(a, b), cross(a, b) / (6 * area));
  }, corners[0]);
}

/** The Voronoi cell of each seed among all its shifted copies, cut from the polygon `start`. */
function voronoi(
  seeds: readonly Point[],
  shifts: readonly Point[],
  start: (seed: Point) => Point[],
): Point[][] {
  const all = shifts.flatMap((shift) => seeds.map((seed) => plus(seed, shift)));
  const tree = new Flatbush(all.length);
  for (const [x, y] of all) tree.add(x, y, x, y);
  tree.finish();
  return seeds.map((seed) => {
    const cut = (cell: Point[], k: number): Point[] =>
      clip(cell, between(seed, all[k]), minus(all[k], seed));
    const rough = tree.neighbors(...seed, 16).reduce(cut, start(seed));
    const reach = 2 * Math.max(...rough.map((corner) => distance(corner, seed)));
    return tree.search(...boxOf([seed], reach)).reduce(cut, rough);
  });
}

/**
 * A rectangle of Voronoi grains: the regions `grain 1`, `grain 2` and so on. Its edges are `x0`,
 * `x1`, `y0` and `y1`, and those between grains `grain boundaries`.
 * @example polycrystal({ grains: 30, seed: 7 }).mesh({ size: 0.02 })
 */
export function polycrystal(options: PolycrystalOptions): Shape {
  requireKnownKeys('polycrystal', options, [
    'grains',
    'size',
    'seed',
    'relax',
    'periodic',
    'shortestEdge',
  ]);
  const { grains, periodic = true } = options;
  if (requireCount('grains', grains) > MOST_GRAINS)
    throw new InputError(`A polycrystal has at most ${MOST_GRAINS} grains.`);
  const [width, height] = requireSides(options.size ?? 1);
  const frame: Point[] = [
    [0, 0],
    [width, 0],
    [width, height],
    [0, height],
  ];
  const steps = periodic ? [-1, 0, 1] : [0];
  const shifts = steps.flatMap((i) => steps.map((j): Point => [i * width, j * height]));
  const start = (seed: Point): Point[] =>
    periodic ? frame.map((corner) => plus(minus(corner, [width / 2, height / 2]), seed)) : frame;
  const random = seededRandom(requireFinite('seed', options.seed ?? 1));
  let cells = voronoi(
    range(grains).map(() => [width * random(), height * random()]),
    shifts,
    start,
  );
  for (let left = requireWithin('relax', options.relax ?? 0, 0, 100); left >= 1; left--) {
    cells = voronoi(
      cells.map(centroid).map(([x, y]) => [(x + width) % width, (y + height) % height]),
      shifts,
      start,
    );
  }

  const whole = {};
  const strokes: Stroke[] = frame.map((from, k) => ({
    curve: line(from, frame[(k + 1) % 4]),
    loop: whole,
    name: ['y0', 'x1', 'y1', 'x0'][k],
  }));
  // A grain's outline is drawn whole, wherever a copy of it reaches into the frame.
  let pieces: Piece[] = cells.flatMap((cell, grain) =>
    shifts
      .map((shift) => ({ grain, corners: cell.map((corner) => plus(corner, shift)) }))
      .filter(({ corners }) => {
        const [left, bottom, right, top] = boxOf(corners);
        return right > 0 && top > 0 && left < width && bottom < height;
      }),
  );
  const shortest = requireNonNegative('shortestEdge', options.shortestEdge ?? 0);
  if (shortest > 0)
    pieces = withoutShortEdges(cutTo(frame, pieces), [width, height], periodic, shortest);
  const isCut = !periodic || shortest > 0;
  const loops = cells.map(() => ({}));
  for (const { grain, corners } of pieces) {
    corners.forEach((from, k) => {
      const to = corners[(k + 1) % corners.length];
      const [x, y] = between(from, to);
      const isOnFrame = isCut && Math.min(x, y, width - x, height - y) < 1e-9 * width;
      strokes.push({
        curve: line(from, to),
        loop: loops[grain],
        name: isOnFrame ? undefined : 'grain boundaries',
      });
    });
  }
  const regions = loops.map((loop, grain) => ({
    name: `grain ${grain + 1}`,
    contains: (around: ReadonlySet<object>) => around.has(loop),
  }));
  const pairs = [
    ['x0', 'x1'],
    ['y0', 'y1'],
  ] as const;
  return new Shape({
    strokes,
    contains: (around) => around.has(whole),
    regions,
    points: [],
    periodic: periodic ? pairs : [],
  });
}
