/** Divides the plane by curves into vertices, edges and faces. */
import { InputError } from '../errors.ts';
import { DisjointSets } from '../linalg/graph.ts';
import { range } from '../linalg/vector.ts';
import { type Curve, lengthOf, nearestOn, part, polylineOf } from './curves.ts';
import { type Cut, findCuts, Vertices } from './cuts.ts';
import {
  type Box,
  boxOf,
  direction,
  distance,
  extentOf,
  GeometryError,
  minus,
  type Point,
  polygonArea,
  polygonContains,
} from './plane.ts';

/** Points closer than this share of the drawing's extent are one. */
export const RELATIVE_TOLERANCE = 1e-6;

export const OUTSIDE = -1;

/** A curve as it was drawn. */
export interface Stroke {
  readonly curve: Curve;
  readonly name?: string;
  /** The size of cells along it. */
  readonly size?: number;
  readonly isSlit?: boolean;
  /** Stands for the closed outline that it is part of. */
  readonly loop?: object;
}

export interface Edge<S extends Stroke = Stroke> {
  readonly curve: Curve;
  readonly ends: readonly [number, number];
  /** The faces to its left and right. */
  readonly sides: [number, number];
  /** The strokes that it lies on, with their t at its two ends. */
  readonly origins: { stroke: S; start: number; end: number }[];
}

export interface Face {
  /** Its outline, and then those of what lies in it. */
  readonly outlines: Point[][];
  /** The face around the connected drawing that this one belongs to. */
  within: number;
  /** The closed outlines that it lies inside. */
  loops: ReadonlySet<object>;
}

export interface Arrangement<S extends Stroke = Stroke> {
  readonly vertices: Vertices;
  readonly edges: Edge<S>[];
  /** From the largest to the smallest. */
  readonly faces: Face[];
}

/** A closed curve with few cuts gets vertices at its quarters, where peaks tend to lie. */
function closeUp(curve: Curve, cuts: Cut[], vertices: Vertices): Cut[] {
  const start = cuts[0]?.t ?? 0;
  const all =
    cuts.length > 1
      ? cuts
      : range(4)
          .map((k) => start + k / 4)
          .map((t) => ({ t, vertex: vertices.at(curve.at(t)) }));
  return [...all, { t: all[0].t + 1, vertex: all[0].vertex }];
}

function cutIntoEdges<S extends Stroke>(
  strokes: readonly S[],
  points: readonly Point[],
  vertices: Vertices,
): Edge<S>[] {
  const byEnds = new Map<string, Edge<S>[]>();
  const add = (stroke: S, from: Cut, to: Cut): void => {
    const curve = part(stroke.curve, from.t, to.t);
    const middle = curve.at(0.5);
    if (from.vertex === to.vertex) {
      if (lengthOf(curve) <= 4 * vertices.tolerance) return;
      const halfway = { t: (from.t + to.t) / 2, vertex: vertices.at(middle) };
      if (halfway.vertex === from.vertex) return;
      add(stroke, from, halfway);
      add(stroke, halfway, to);
      return;
    }
    const key = [from.vertex, to.vertex].sort().join();
    const siblings = byEnds.get(key) ?? [];
    let edge = siblings.find(
      (other) =>
        distance(other.curve.at(nearestOn(other.curve, middle)), middle) <= 2 * vertices.tolerance,
    );
    if (!edge) {
      edge = { curve, ends: [from.vertex, to.vertex], sides: [OUTSIDE, OUTSIDE], origins: [] };
      byEnds.set(key, [...siblings, edge]);
    }
    const [start, end] = edge.ends[0] === from.vertex ? [from.t, to.t] : [to.t, from.t];
    edge.origins.push({ stroke, start, end });
  };
  findCuts(
    strokes.map(({ curve }) => curve),
    points,
    vertices,
  ).forEach((own, k) => {
    const cuts = strokes[k].curve.isClosed ? closeUp(strokes[k].curve, own, vertices) : own;
    cuts.slice(1).forEach((to, place) => add(strokes[k], cuts[place], to));
  });
  return [...byEnds.values()].flat();
}

/** Where a curve first gets a distance away from its start. */
function exitPoint(curve: Curve, radius: number): Point {
  const { steps, points } = polylineOf(curve);
  const k = points.findIndex((point) => distance(point, points[0]) >= radius);
  let [low, high] = [steps[k - 1], steps[k]];
  for (let round = 0; curve.pieces > 1 && round < 30; round++) {
    if (distance(curve.at((low + high) / 2), points[0]) < radius) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return curve.at(high);
}

/** Rounds of half-edges with a face to their left. Half-edge 2k runs along edge k, 2k + 1 back. */
function traceCycles(edges: readonly Edge[], places: readonly Point[]): number[][] {
  const leaving = places.map((): number[] => []);
  for (const half of range(2 * edges.length)) leaving[edges[half >> 1].ends[half & 1]].push(half);
  const next: number[] = [];
  for (let halves of leaving) {
    if (halves.length > 2) {
      // Curves may leave along one tangent, so they are ordered where they cross a circle.
      const curves = halves.map((half) => part(edges[half >> 1].curve, half & 1, 1 - (half & 1)));
      const radius = Math.min(...curves.map((curve) => distance(curve.at(0), curve.at(1)))) / 2;
      const angles = curves.map((curve) => direction(minus(exitPoint(curve, radius), curve.at(0))));
      halves = range(halves.length)
        .sort((a, b) => angles[a] - angles[b])
        .map((k) => halves[k]);
    }
    halves.forEach((half, k) => (next[half ^ 1] = halves[(k + halves.length - 1) % halves.length]));
  }
  const seen = new Set<number>();
  return range(next.length).flatMap((first) => {
    const cycle: number[] = [];
    for (let half = first; !seen.has(half); half = next[half]) {
      seen.add(half);
      cycle.push(half);
    }
    return cycle.length > 0 ? [cycle] : [];
  });
}

const holds = (box: Box, [x, y]: Point): boolean =>
  x >= box[0] && y >= box[1] && x <= box[2] && y <= box[3];

function findFaces(edges: readonly Edge[], places: readonly Point[]): Face[] {
  const drawings = new DisjointSets(places.length);
  for (const { ends } of edges) drawings.join(...ends);
  const cycles = traceCycles(edges, places).map((halves) => {
    const outline = halves.flatMap((half) => {
      const { points } = polylineOf(edges[half >> 1].curve);
      return (half & 1 ? points.toReversed() : points).slice(1);
    });
    const drawing = drawings.find(edges[halves[0] >> 1].ends[0]);
    return { halves, outline, drawing, area: polygonArea(outline), box: boxOf(outline) };
  });
  cycles.sort((a, b) => b.area - a.area);
  // Each connected drawing has one round on its outer side, and that has the least signed area.
  const outer = new Map(cycles.map((cycle) => [cycle.drawing, cycle]));
  const inner = cycles.filter((cycle) => outer.get(cycle.drawing) !== cycle);
  const faces = inner.map(({ outline }): Face => ({
    outlines: [outline],
    within: OUTSIDE,
    loops: new Set(),
  }));
  const assign = (halves: number[], face: number): void =>
    halves.forEach((half) => (edges[half >> 1].sides[half & 1] = face));
  const around = new Map<number, number>();
  for (const { halves, outline, drawing } of outer.values()) {
    const face = inner.findLastIndex(
      (other) =>
        other.drawing !== drawing &&
        holds(other.box, outline[0]) &&
        polygonContains(other.outline, outline[0]),
    );
    assign(halves, face);
    around.set(drawing, face);
    faces[face]?.outlines.push(outline);
  }
  inner.forEach(({ halves, drawing }, face) => {
    assign(halves, face);
    faces[face].within = around.get(drawing) ?? OUTSIDE;
  });
  return faces;
}

/** Crossing a stroke enters or leaves its loop. This needs no arithmetic, so slivers come out right. */
function markLoops(edges: readonly Edge[], faces: Face[]): void {
  const borders = Map.groupBy(range(2 * edges.length), (half) => edges[half >> 1].sides[half & 1]);
  const reached = new Map([[OUTSIDE, new Set<object>()]]);
  for (const [face, loops] of reached) {
    for (const half of borders.get(face) ?? []) {
      const { sides, origins } = edges[half >> 1];
      const beyond = sides[1 - (half & 1)];
      if (reached.has(beyond)) continue;
      const own = new Set(loops);
      for (const { stroke } of origins)
        if (stroke.loop && !own.delete(stroke.loop)) own.add(stroke.loop);
      reached.set(beyond, (faces[beyond].loops = own));
    }
  }
}

/** The given points become vertices too, and cut the edges that they lie on. */
export function arrange<S extends Stroke>(
  strokes: readonly S[],
  points: readonly Point[] = [],
): Arrangement<S> {
  if (strokes.length === 0) throw new InputError('Nothing is drawn.');
  const box = boxOf(strokes.flatMap(({ curve }) => polylineOf(curve).points));
  const [extent, reach] = [extentOf(box), Math.max(...box.map(Math.abs))];
  if (!(extent > 1e-30 && reach < 1e30))
    throw new InputError('A drawing must measure between 1e-30 and 1e30.');
  if (extent < 1e-8 * reach)
    throw new GeometryError('The drawing is too small for its distance from the origin', [
      box[0],
      box[1],
    ]);
  const vertices = new Vertices(RELATIVE_TOLERANCE * extent);
  const edges = cutIntoEdges(strokes, points, vertices);
  const faces = findFaces(edges, vertices.places);
  markLoops(edges, faces);
  return { vertices, edges, faces };
}

export function faceAt({ faces }: Arrangement, place: Point): number {
  return faces.findLastIndex(({ outlines }) => polygonContains(outlines[0], place));
}
