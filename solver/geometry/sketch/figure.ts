/** Works out a sketch's dimensions, into places and curves. */
import { brief, InputError, listNames, messageOf, requirePositive } from '../../errors.ts';
import { constantScope, evaluate, type Scope } from '../../formula/evaluate.ts';
import { RELATIVE_TOLERANCE, type Stroke } from '../arrangement.ts';
import type { MarkedPoint } from '../body.ts';
import { arc, type Curve, ellipse, line, turnOfRadius } from '../curves.ts';
import { roundCorner } from '../fillet.ts';
import { boxOf, distance, extentOf, GeometryError, plus, type Point, polar } from '../plane.ts';
import { nurbs, splineThrough } from '../splines.ts';
import { type Dimension, type Entity, ownerOf, type Sketch } from './sketch.ts';

export interface KeyedStroke extends Stroke {
  readonly key: string;
}

const CORNERS: Record<string, Point> = { x: [1, 0], xy: [1, 1], y: [0, 1] };
const LONGEST_CHAIN = 1000;

function problemOf(chain: readonly string[], key: string): string | undefined {
  if (chain.includes(key)) return `The points ${listNames(chain)} are measured from each other.`;
  if (chain.length > LONGEST_CHAIN)
    return `More than ${LONGEST_CHAIN} points are measured one from another.`;
  return undefined;
}

/** What cannot be worked out is left out and noted in `problems`, so that the rest can be shown. */
export class Figure {
  readonly problems: InputError[] = [];
  readonly places = new Map<string, Point>();
  /** Why points have no place, so that a long chain is refused without walking it again. */
  private readonly unplaced = new Map<string, string>();
  readonly points: MarkedPoint[] = [];
  strokes: KeyedStroke[] = [];
  private readonly sketch: Sketch;
  private readonly scope: Scope;

  constructor(sketch: Sketch) {
    this.sketch = sketch;
    this.scope = constantScope(sketch.parameters);
    for (const key of Object.keys(sketch.points)) this.about(key, () => this.place(key));
    for (const [key, entity] of Object.entries(sketch.entities))
      this.about(key, () => this.draw(key, entity));
    for (const key of Object.keys(sketch.marks)) this.about(key, () => this.markPoint(key));
  }

  value(dimension: Dimension): number {
    const value =
      typeof dimension === 'number'
        ? dimension
        : evaluate(dimension, this.scope, []).entries[0].value;
    if (Math.abs(value) < 1e30) return value;
    throw new InputError(`'${dimension}' is not a finite number below 1e30.`);
  }

  size(dimension?: Dimension): number | undefined {
    return dimension === undefined ? undefined : requirePositive('The size', this.value(dimension));
  }

  /** Does some work, and notes its mistake as one of the given point or entity. */
  about(key: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      error.message = `${key}: ${messageOf(error)}`;
      this.problems.push(error);
    }
  }

  private place(key: string, chain: readonly string[] = []): Point {
    const known = this.places.get(key);
    if (known) return known;
    const problem = this.unplaced.get(key) ?? problemOf(chain, key);
    if (problem) {
      for (const own of chain) this.unplaced.set(own, problem);
      throw new InputError(problem);
    }
    const { points, entities } = this.sketch;
    const [owner, corner] = [entities[ownerOf(key)], key.slice(ownerOf(key).length + 1)];
    let place: Point;
    if (Object.hasOwn(points, key)) {
      const point = points[key];
      const step: Point =
        'x' in point
          ? [this.value(point.x), this.value(point.y)]
          : polar(this.value(point.length), this.value(point.angle));
      place = point.from === undefined ? step : plus(this.place(point.from, [...chain, key]), step);
    } else if (owner?.type === 'rectangle' && Object.hasOwn(CORNERS, corner)) {
      const [across, up] = CORNERS[corner];
      const step: Point = [across * this.value(owner.width), up * this.value(owner.height)];
      place = plus(this.place(owner.corner, [...chain, key]), step);
    } else throw new InputError(`There is no point '${key}'.`);
    this.places.set(key, place);
    return place;
  }

  private draw(key: string, entity: Entity): void {
    const loop = entity.role === 'hole' ? entity : undefined;
    const strokes = this.curvesOf(key, entity).map(([own, curve]) => ({
      ...this.describe(own),
      curve,
      loop,
      isSlit: entity.role === 'slit',
    }));
    const [start, end] = [strokes[0].curve.at(0), strokes[strokes.length - 1].curve.at(1)];
    if (
      loop &&
      distance(start, end) > RELATIVE_TOLERANCE * distance(start, strokes[0].curve.at(0.5))
    )
      throw new GeometryError('Only a closed figure can be a hole, but this one ends', end);
    for (const stroke of strokes) this.strokes.push(stroke);
  }

  /** A part has the name and size of its entity, unless it has its own. */
  private describe(
    key: string,
    inherited = this.sketch.marks[ownerOf(key)],
  ): Omit<KeyedStroke, 'curve'> {
    const { name, size } = { ...inherited, ...this.sketch.marks[key] };
    return { key, name, size: this.size(size) };
  }

  private curvesOf(key: string, entity: Entity): [string, Curve][] {
    const length = (name: string, dimension: Dimension): number =>
      requirePositive(name, this.value(dimension));
    switch (entity.type) {
      case 'line':
        return [[key, line(...this.ends(entity))]];
      case 'arc':
        return [[key, arc(...this.ends(entity), this.turnOf(entity))]];
      case 'circle': {
        const radius = length('The radius', entity.radius);
        return [[key, ellipse(this.place(entity.centre), [radius, radius])]];
      }
      case 'ellipse': {
        const radii: Point = [length('a', entity.a), length('b', entity.b)];
        const start = this.value(entity.start ?? 0);
        const end = this.value(entity.end ?? start + 360);
        if (end === start || Math.abs(end - start) > 360)
          throw new InputError('The end must lie up to 360° from the start.');
        return [
          [key, ellipse(this.place(entity.centre), radii, this.value(entity.angle), start, end)],
        ];
      }
      case 'rectangle': {
        length('The width', entity.width);
        length('The height', entity.height);
        const keys = [entity.corner, ...Object.keys(CORNERS).map((corner) => `${key}.${corner}`)];
        const corners = keys.map((corner) => this.place(corner));
        return ['bottom', 'right', 'top', 'left'].map((side, k) => [
          `${key}.${side}`,
          line(corners[k], corners[(k + 1) % 4]),
        ]);
      }
      case 'spline':
        return [
          [
            key,
            splineThrough(
              entity.through.map((point) => this.place(point)),
              entity.closed,
            ),
          ],
        ];
      case 'nurbs':
        return nurbs(entity.degree, entity.knots, entity.controls).map((curve, k) => [
          `${key}.${k + 1}`,
          curve,
        ]);
    }
  }

  private ends({ from, to }: { from: string; to: string }): [Point, Point] {
    const [start, end] = [this.place(from), this.place(to)];
    if (distance(start, end) > 0) return [start, end];
    throw new GeometryError('Both ends lie', start);
  }

  private turnOf(entity: Entity & { type: 'arc' }): number {
    const [from, to] = this.ends(entity);
    if ('degrees' in entity) {
      const degrees = this.value(entity.degrees);
      if (Math.abs(degrees) < 360) return degrees;
      throw new GeometryError('An arc must turn by less than 360°, unlike the one', from);
    }
    const radius = requirePositive('The radius', this.value(entity.radius));
    const shorter = turnOfRadius(from, to, radius);
    if (Number.isNaN(shorter))
      throw new GeometryError(`A radius of ${brief(radius)} cannot span the arc`, from);
    return (entity.clockwise ? -1 : 1) * (entity.large ? 360 - shorter : shorter);
  }

  private markPoint(key: string): void {
    const [place, { name, size, fillet }] = [this.places.get(key), this.sketch.marks[key]];
    if (!place) return;
    if (name !== undefined || size !== undefined)
      this.points.push({ place, name, size: this.size(size) });
    const radius = this.value(fillet ?? 0);
    if (radius === 0) return;
    const tolerance = RELATIVE_TOLERANCE * extentOf(boxOf(this.places.values()));
    this.strokes = roundCorner(
      this.strokes,
      place,
      requirePositive('The fillet', radius),
      tolerance,
      (curve, [a, b]) => ({
        ...this.describe(`${key}.fillet`, a.name === b.name ? { name: a.name } : {}),
        curve,
        loop: a.loop,
      }),
    );
  }
}
