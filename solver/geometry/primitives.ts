/** The shapes that scripts start from. */
import { InputError, requireFinite, requireKnownKeys, requirePositive } from '../errors.ts';
import { arrange } from './arrangement.ts';
import * as curves from './curves.ts';
import { outlineProblems } from './outline-check.ts';
import { distance, GeometryError, type Point, requirePoint } from './plane.ts';
import { requireName, Shape } from './shape.ts';
import { splineThrough } from './splines.ts';

type Place = readonly number[];
type Piece = { curve: curves.Curve; name?: string };

function enclosedBy(pieces: readonly Piece[]): Shape {
  const loop = {};
  const strokes = pieces.map(({ curve, name }) => ({
    curve,
    loop,
    name: name === undefined ? name : requireName(name),
  }));
  const [problem] = outlineProblems(arrange(strokes));
  if (problem) throw problem;
  return new Shape({ strokes, contains: (loops) => loops.has(loop), regions: [], points: [] });
}

/** An outline under way. Each step may name its edge. */
export class Outline {
  private readonly start: Point;
  private readonly end: Point;
  private readonly pieces: readonly Piece[];

  /** @internal */
  constructor(start: Point, pieces: readonly Piece[] = []) {
    this.start = start;
    this.end = pieces.at(-1)?.curve.at(1) ?? start;
    this.pieces = pieces;
  }

  lineTo(to: Place, name?: string): Outline {
    return this.with(curves.line(this.end, requirePoint('The end', to)), name);
  }

  /** An arc through a point, or the shorter one with a radius: anticlockwise if that is positive. */
  arcTo(to: Place, by: { through: Place } | { radius: number }, name?: string): Outline {
    requireKnownKeys('arcTo', by, ['through', 'radius']);
    const end = requirePoint('The end', to);
    const degrees =
      'through' in by
        ? curves.turnThrough(this.end, requirePoint('through', by.through), end)
        : Math.sign(requireFinite('radius', by.radius)) *
          curves.turnOfRadius(this.end, end, Math.abs(by.radius));
    if (!(Math.abs(degrees) < 359.999)) throw new GeometryError('No such arc reaches its end', end);
    return this.with(curves.arc(this.end, end, degrees), name);
  }

  /** A cubic spline from here through the points. */
  splineThrough(points: readonly Place[], name?: string): Outline {
    return this.with(
      splineThrough([this.end, ...points.map((point) => requirePoint('A point', point))]),
      name,
    );
  }

  /** Returns to the start in a straight line, if it is not there yet. */
  close(name?: string): Shape {
    return enclosedBy(
      distance(this.start, this.end) === 0 ? this.pieces : this.lineTo(this.start, name).pieces,
    );
  }

  private with(curve: curves.Curve, name?: string): Outline {
    return new Outline(this.start, [...this.pieces, { curve, name }]);
  }
}

function polygon(
  corners: readonly Place[],
  edges?: string | readonly (string | undefined)[],
): Shape {
  if (!Array.isArray(corners) || corners.length < 3)
    throw new InputError('A polygon needs a list of at least 3 corners.');
  const points = corners.map((corner) => requirePoint('A corner', corner));
  return enclosedBy(
    points.map((from, k) => ({
      curve: curves.line(from, points[(k + 1) % points.length]),
      name: typeof edges === 'string' ? edges : edges?.[k],
    })),
  );
}

export function requireSides(size: number | Place): Point {
  const [width, height] = typeof size === 'number' ? [size, size] : requirePoint('size', size);
  return [requirePositive('The width', width), requirePositive('The height', height)];
}

/**
 * Plane shapes, to combine and mesh.
 * @example
 * const mesh = shape.rectangle({ size: [100, 40] })
 *   .subtract(shape.circle({ centre: [50, 20], radius: 5, edge: 'hole' }))
 *   .mesh({ size: 4 });
 */
export const shape = {
  /** Its edges are `x0`, `x1`, `y0` and `y1`, unless `edge` gives all of them one name. */
  rectangle(options: { size: number | Place; origin?: Place; edge?: string }): Shape {
    requireKnownKeys('shape.rectangle', options, ['size', 'origin', 'edge']);
    const [[x, y], [width, height]] = [
      requirePoint('origin', options.origin ?? [0, 0]),
      requireSides(options.size),
    ];
    return polygon(
      [
        [x, y],
        [x + width, y],
        [x + width, y + height],
        [x, y + height],
      ],
      options.edge ?? ['y0', 'x1', 'y1', 'x0'],
    );
  },

  circle(options: { radius: number; centre?: Place; edge?: string }): Shape {
    requireKnownKeys('shape.circle', options, ['radius', 'centre', 'edge']);
    const { radius, ...rest } = options;
    return shape.ellipse({ ...rest, radii: [requirePositive('radius', radius), radius] });
  },

  /** `angle` turns the first radius from the x axis, in degrees. */
  ellipse(options: { radii: Place; centre?: Place; angle?: number; edge?: string }): Shape {
    requireKnownKeys('shape.ellipse', options, ['radii', 'centre', 'angle', 'edge']);
    const radii = requirePoint('radii', options.radii);
    for (const radius of radii) requirePositive('A radius', radius);
    const curve = curves.ellipse(
      requirePoint('centre', options.centre ?? [0, 0]),
      radii,
      requireFinite('angle', options.angle ?? 0),
    );
    return enclosedBy([{ curve, name: options.edge }]);
  },

  /** `edges` is one name for all, or a name for the edge that starts at each corner. */
  polygon,

  /** A closed cubic spline through the points. */
  spline(through: readonly Place[], edge?: string): Shape {
    return enclosedBy([
      {
        curve: splineThrough(
          through.map((point) => requirePoint('A point', point)),
          true,
        ),
        name: edge,
      },
    ]);
  },

  /**
   * Starts an outline of lines, arcs and splines.
   * @example shape.outline([0, 0]).lineTo([2, 0], 'base').arcTo([0, 2], { radius: 2 }).close()
   */
  outline: (start: Place): Outline => new Outline(requirePoint('The start', start)),
};
