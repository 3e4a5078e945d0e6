/** What the mesher takes: the faces of an arrangement that hold material, and their edges. */
import { InputError } from '../errors.ts';
import { type Arrangement, type Edge, faceAt, OUTSIDE } from './arrangement.ts';
import type { Curve } from './curves.ts';
import { GeometryError, type Point, polygonArea } from './plane.ts';

/** What a face is made of, or what is said of a point. */
export interface Mark {
  readonly name?: string;
  /** The size of cells there. */
  readonly size?: number;
}

export interface MarkedPoint extends Mark {
  readonly place: Point;
}

export interface BodyEdge {
  readonly curve: Curve;
  readonly ends: readonly [number, number];
  /** The areas to its left and right, or `OUTSIDE`. */
  readonly sides: readonly [number, number];
  readonly names: readonly string[];
  readonly size: number;
  readonly isSlit: boolean;
}

export interface Body {
  readonly vertices: readonly Point[];
  readonly edges: readonly BodyEdge[];
  readonly areas: readonly (Mark & { readonly measure: number })[];
  /** A point with a name is a vertex. One with only a size may lie anywhere. */
  readonly points: readonly (MarkedPoint & { readonly vertex?: number })[];
  readonly tolerance: number;
}

export const namedPlaces = (points: readonly MarkedPoint[]): Point[] =>
  points.filter(({ name }) => name !== undefined).map(({ place }) => place);

/** `fills` says for each face what it is made of. Faces with the same fill object form one area. */
export function bodyOf(
  arrangement: Arrangement,
  fills: readonly (Mark | undefined)[],
  points: readonly MarkedPoint[],
): Body {
  const numbers = new Map<Mark, number>();
  const areas: (Mark & { measure: number })[] = [];
  const areaOf = fills.map((fill, face) => {
    if (!fill) return OUTSIDE;
    const area = numbers.get(fill) ?? areas.push({ ...fill, measure: 0 }) - 1;
    numbers.set(fill, area);
    for (const outline of arrangement.faces[face].outlines)
      areas[area].measure += polygonArea(outline);
    return area;
  });
  if (areas.length === 0) throw new InputError('The drawing encloses no material.');
  const vertices: Point[] = [];
  const renumbered = new Map<number, number>();
  const keep = (vertex: number): number => {
    if (!renumbered.has(vertex))
      renumbered.set(vertex, vertices.push(arrangement.vertices.places[vertex]) - 1);
    return renumbered.get(vertex) ?? 0;
  };
  const describe = ({ curve, ends, sides, origins }: Edge): BodyEdge[] => {
    const [left, right] = sides.map((face) => areaOf[face] ?? OUTSIDE);
    const strokes = origins.map(({ stroke }) => stroke);
    const isSlit = strokes.some((stroke) => stroke.isSlit) && left !== OUTSIDE && right !== OUTSIDE;
    if (left === right && !isSlit) return [];
    const names = [...new Set(strokes.flatMap(({ name }) => name ?? []))];
    const size = Math.min(...strokes.map((stroke) => stroke.size ?? Infinity));
    return [
      { curve, ends: [keep(ends[0]), keep(ends[1])], sides: [left, right], names, size, isSlit },
    ];
  };
  const edges = arrangement.edges.flatMap(describe);
  const placed = points.map((point) => {
    if (point.name === undefined) return point;
    const vertex = arrangement.vertices.at(point.place);
    if (renumbered.has(vertex) || fills[faceAt(arrangement, point.place)])
      return { ...point, vertex: keep(vertex) };
    throw new GeometryError(`The point '${point.name}' lies outside the body`, point.place);
  });
  return { vertices, edges, areas, points: placed, tolerance: arrangement.vertices.tolerance };
}
