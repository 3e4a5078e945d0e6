import { InputError, requirePositive } from '../errors.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { arrange, type Stroke } from './arrangement.ts';
import { bodyOf, type Mark, type MarkedPoint, namedPlaces } from './body.ts';
import { line, tangent } from './curves.ts';
import { roundCorner } from './fillet.ts';
import { meshBody } from './mesher/mesher.ts';
import type { MeshOptions } from './mesher/options.ts';
import { DEGREE, distance, plus, type Point, requirePoint, turn } from './plane.ts';

/** Says, from the closed outlines around a face, whether the face belongs to something. */
type Membership = (loops: ReadonlySet<object>) => boolean;

export interface ShapeData {
  readonly strokes: readonly Stroke[];
  readonly contains: Membership;
  /** Where regions overlap, the later one counts. */
  readonly regions: readonly { readonly name: string; readonly contains: Membership }[];
  readonly points: readonly MarkedPoint[];
  readonly periodic?: MeshOptions['periodic'];
}

export function requireName(name: string): string {
  if (typeof name === 'string' && name !== '') return name;
  throw new InputError(`A name must be text, but is ${JSON.stringify(name)}.`);
}

/** A plane body with named edges, regions and points. Its methods return a new shape. */
export class Shape {
  private readonly data: ShapeData;

  /** @internal */
  constructor(data: ShapeData) {
    this.data = data;
  }

  /** Adds shapes. Those that are `named` stay regions of their own, with matching nodes. */
  union(...others: Shape[]): Shape {
    return this.combine(others, true, (own, theirs) => own || theirs.includes(true));
  }

  /** Cuts shapes out. The new edges keep the names that they had on those. */
  subtract(...others: Shape[]): Shape {
    return this.combine(others, false, (own, theirs) => own && !theirs.includes(true));
  }

  intersect(...others: Shape[]): Shape {
    return this.combine(others, true, (own, theirs) => own && !theirs.includes(false));
  }

  /**
   * Makes the whole shape a region, such as one material.
   * @example plate.named('matrix').union(fibre.named('fibre'))
   */
  named(name: string): Shape {
    return new Shape({
      ...this.data,
      regions: [{ name: requireName(name), contains: this.data.contains }],
    });
  }

  /** Puts a node at a place, and names it. */
  point(name: string, place: readonly number[]): Shape {
    const point = { name: requireName(name), place: requirePoint('The place', place) };
    return new Shape({ ...this.data, points: [...this.data.points, point] });
  }

  /** Cuts along straight lines through the points. The two faces get separate nodes, and one name. */
  slit(name: string, ...through: (readonly number[])[]): Shape {
    if (through.length < 2) throw new InputError('A slit needs a name and at least two points.');
    const points = through.map((point) => requirePoint('A point of the slit', point));
    const strokes = points
      .slice(1)
      .map((to, k) => ({ curve: line(points[k], to), name: requireName(name), isSlit: true }));
    return new Shape({ ...this.data, strokes: [...this.data.strokes, ...strokes] });
  }

  /** Rounds the corner of the outline nearest to a place, or without a place all corners. */
  fillet(radius: number, near?: readonly number[], name?: string): Shape {
    requirePositive('The radius', radius);
    const { strokes, contains, regions } = this.data;
    const { edges, faces, vertices } = arrange(strokes.filter(({ isSlit }) => !isSlit));
    const loop = {};
    const border = edges.filter(
      ({ sides }) =>
        sides.filter((face) => faces[face] && contains(faces[face].loops)).length === 1,
    );
    const legs = Map.groupBy(
      border.flatMap(({ curve, ends }) =>
        ends.map((vertex, t) => ({ vertex, along: plus([0, 0], tangent(curve, t), 1 - 2 * t) })),
      ),
      ({ vertex }) => vertex,
    );
    let corners = [...legs]
      .filter(
        ([, own]) =>
          own.length === 2 && Math.abs(turn(own[0].along, own[1].along)) < 179.9 * DEGREE,
      )
      .map(([vertex]) => vertices.places[vertex]);
    if (corners.length === 0) throw new InputError('The shape has no corner to round.');
    const target: Point | undefined = near && requirePoint('The place', near);
    if (target)
      corners = [corners.reduce((a, b) => (distance(b, target) < distance(a, target) ? b : a))];
    const outline = corners.reduce(
      (all, corner) =>
        roundCorner(all, corner, radius, vertices.tolerance, (curve, [a, b]) => ({
          curve,
          loop,
          name: name ?? (a.name === b.name ? a.name : undefined),
        })),
      border.map(({ curve, origins }): Stroke => ({
        curve,
        loop,
        name: origins.find(({ stroke }) => stroke.name)?.stroke.name,
      })),
    );
    const inside: Membership = (loops) => loops.has(loop);
    // The old strokes stay only where regions need them. A region that filled the shape still does.
    const kept = regions.map((region) =>
      region.contains === contains ? { ...region, contains: inside } : region,
    );
    const needsStrokes = kept.some((region) => region.contains !== inside);
    const others = strokes.filter(({ isSlit }) => isSlit || needsStrokes);
    return new Shape({
      ...this.data,
      strokes: [...outline, ...others],
      contains: inside,
      regions: kept,
    });
  }

  /**
   * Fills the shape with triangles or quads. All cells are in the region `body`.
   * @example plate.subtract(hole).mesh({ size: 5, sizes: { hole: 0.5 } })
   */
  mesh(options: MeshOptions = {}): Mesh {
    const { strokes, contains, regions, points, periodic } = this.data;
    const arrangement = arrange(strokes, namedPlaces(points));
    const fills = new Map<string | undefined, Mark>(
      [undefined, ...regions.map(({ name }) => name)].map((name) => [name, { name }]),
    );
    const fillOf = (loops: ReadonlySet<object>): Mark | undefined =>
      contains(loops)
        ? fills.get(regions.findLast((region) => region.contains(loops))?.name)
        : undefined;
    return meshBody(
      bodyOf(
        arrangement,
        arrangement.faces.map(({ loops }) => fillOf(loops)),
        points,
      ),
      { periodic, ...options },
    );
  }

  private combine(
    shapes: Shape[],
    keepsRegions: boolean,
    rule: (own: boolean, theirs: boolean[]) => boolean,
  ): Shape {
    if (!shapes.every((other) => other instanceof Shape))
      throw new InputError('Only shapes can be combined; a mesh cannot.');
    const others = shapes.map(({ data }) => data);
    const all = [this.data, ...others];
    return new Shape({
      ...this.data,
      strokes: [...new Set(all.flatMap(({ strokes }) => strokes))],
      contains: (loops) =>
        rule(
          this.data.contains(loops),
          others.map(({ contains }) => contains(loops)),
        ),
      regions: keepsRegions ? all.flatMap(({ regions }) => regions) : this.data.regions,
      points: [...new Set(all.flatMap(({ points }) => points))],
    });
  }
}
