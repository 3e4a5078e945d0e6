/** Merges the ends of a tessellation's short edges, which would force tiny cells on a mesh. */
import { between, cross, distance, minus, type Point, polygonArea } from './plane.ts';

/** The part of a grain that lies in one piece within the frame. Its corners run anticlockwise. */
export interface Piece {
  readonly grain: number;
  readonly corners: readonly Point[];
}

/** All corners at one place. In a periodic frame, those on opposite sides are one. */
interface Junction {
  place: Point;
  readonly corners: Corner[];
}

interface Corner {
  junction: Junction;
  /** From the junction to this corner: 0, or whole sides of the frame. */
  shift: Point;
  readonly outline: Outline;
}

interface Outline {
  readonly grain: number;
  readonly corners: Corner[];
}

/** No merge may leave a grain less than this share of its first area. */
const LEAST_SHARE = 0.5;

const placeOf = ({ junction: { place }, shift }: Corner): Point => [
  place[0] + shift[0],
  place[1] + shift[1],
];

/** Whether a polygon is seen whole from the mean of its corners, and so cannot cross itself. */
function isStarShaped(corners: readonly Point[]): boolean {
  const mean = corners.reduce((sum, corner, k) => between(sum, corner, 1 / (k + 1)));
  return corners.every(
    (own, k) => cross(minus(own, mean), minus(corners[(k + 1) % corners.length], mean)) > 0,
  );
}

class Tessellation {
  private readonly outlines: Outline[];
  private readonly size: Point;
  private readonly tolerance: number;
  /** What each grain may still lose. */
  private readonly spareAreas: number[] = [];

  constructor(pieces: readonly Piece[], size: Point, isPeriodic: boolean) {
    this.size = size;
    this.tolerance = 1e-9 * Math.max(...size);
    const junctions = new Map<string, Junction>();
    this.outlines = pieces.map(({ grain, corners }) => {
      const outline: Outline = { grain, corners: [] };
      this.spareAreas[grain] =
        (this.spareAreas[grain] ?? 0) + (1 - LEAST_SHARE) * polygonArea(corners);
      for (const corner of corners) {
        const [x, y] = [0, 1].map((axis) => this.sideAt(corner, axis) ?? corner[axis]);
        const shift: Point = isPeriodic ? [x === size[0] ? x : 0, y === size[1] ? y : 0] : [0, 0];
        const place = minus([x, y], shift);
        // Far coarser than rounding, which is all that parts the copies of a corner.
        const key = place.map((value) => Math.round(value / (100 * this.tolerance))).join();
        const junction = junctions.get(key) ?? { place, corners: [] };
        junctions.set(key, junction);
        const own = { junction, shift, outline };
        junction.corners.push(own);
        outline.corners.push(own);
      }
      return outline;
    });
  }

  get pieces(): Piece[] {
    return this.outlines
      .map((outline) => ({ grain: outline.grain, corners: this.cornersOf(outline) }))
      .filter(({ corners }) => corners.length > 2);
  }

  /** Merges each edge below a length, the shortest first. Returns whether there was any. */
  mergeBelow(length: number): boolean {
    const lengthOf = ([a, b]: Corner[]): number => distance(placeOf(a), placeOf(b));
    const isShort = (edge: Corner[]): boolean =>
      edge[0].junction !== edge[1].junction && lengthOf(edge) < length;
    const edges = this.outlines
      .flatMap(({ corners }) => corners.map((own, k) => [own, corners[(k + 1) % corners.length]]))
      .filter(isShort)
      .sort((p, q) => lengthOf(p) - lengthOf(q));
    return edges.filter((edge) => isShort(edge) && this.merge(edge[0], edge[1])).length > 0;
  }

  /** The side of the frame on which a place lies, across an axis. */
  private sideAt(place: Point, axis: number): number | undefined {
    return [0, this.size[axis]].find((side) => Math.abs(place[axis] - side) < this.tolerance);
  }

  private cornersOf({ corners }: Outline): Point[] {
    return corners
      .map(placeOf)
      .filter((own, k, all) => distance(own, all[(k + 1) % all.length]) > this.tolerance);
  }

  /** Moves both ends to their middle, or to the one that lies on more sides of the frame. */
  private merge(a: Corner, b: Corner): boolean {
    const sidesOf = (own: Corner): (number | undefined)[] =>
      [0, 1].map((axis) => this.sideAt(placeOf(own), axis));
    const covers = (p: Corner, q: Corner): boolean =>
      sidesOf(q).every((side, axis) => side === undefined || side === sidesOf(p)[axis]);
    if (!covers(a, b)) return covers(b, a) && this.merge(b, a);
    const [kept, gone] = [a.junction, b.junction];
    const outlines = [...new Set([...kept.corners, ...gone.corners].map(({ outline }) => outline))];
    const areas = outlines.map((outline) => polygonArea(this.cornersOf(outline)));
    const before = [kept.place, gone.place];
    const target = between(placeOf(a), placeOf(b), covers(b, a) ? 0.5 : 0);
    [kept.place, gone.place] = [minus(target, a.shift), minus(target, b.shift)];

    const spare = new Map(outlines.map(({ grain }) => [grain, this.spareAreas[grain]]));
    const isSound = outlines.every((outline, k) => {
      const corners = this.cornersOf(outline);
      spare.set(outline.grain, (spare.get(outline.grain) ?? 0) + polygonArea(corners) - areas[k]);
      return corners.length < 3 || isStarShaped(corners);
    });
    if (!isSound || Math.min(...spare.values()) < 0) {
      [kept.place, gone.place] = before;
      return false;
    }
    spare.forEach((area, grain) => (this.spareAreas[grain] = area));
    const offset = minus(b.shift, a.shift);
    for (const own of gone.corners) {
      [own.junction, own.shift] = [kept, minus(own.shift, offset)];
      kept.corners.push(own);
    }
    return true;
  }
}

/** An edge stays where merging would fold a grain, or take half of it. */
export function withoutShortEdges(
  pieces: readonly Piece[],
  size: Point,
  isPeriodic: boolean,
  shortest: number,
): Piece[] {
  const tessellation = new Tessellation(pieces, size, isPeriodic);
  while (tessellation.mergeBelow(shortest));
  return tessellation.pieces;
}
