/** A cavity that holds a rod by the penalty μ/2 ∫ (|y − centre|_D − 1)₊². */
import { requireChoice, requireKnownKeys, requirePositive } from '../../../errors.ts';
import { range } from '../../../linalg/vector.ts';
import { requireVector } from '../../../mesh/transforms.ts';
import type { Overlay } from '../../../run/events.ts';
import type { Density } from '../energy/point-energy.ts';
import type { Springs } from '../flow/problem.ts';

/** The axes of each seminorm |·|_D. A box is three slabs. */
const SEMINORMS = {
  ellipsoid: [[0, 1, 2]],
  'cylinder-x': [[1, 2]],
  'cylinder-y': [[0, 2]],
  'cylinder-z': [[0, 1]],
  box: [[0], [1], [2]],
};
type ContainerShape = keyof typeof SEMINORMS;

export interface ContainerOptions {
  shape: ContainerShape;
  /** The half widths along x, y and z, or one for all. */
  radius: number | readonly number[];
  centre?: readonly number[];
  /** The strength of the wall. The default is ten times the bending stiffness. */
  mu?: number;
}

export class Container {
  private readonly shape: ContainerShape;
  private readonly radii: readonly number[];
  private readonly centre: readonly number[];
  private readonly mu: number;

  constructor(options: ContainerOptions, bending: number) {
    requireKnownKeys('confine', options, ['shape', 'radius', 'centre', 'mu']);
    const { shape, radius, centre = [0, 0, 0], mu = 10 * bending } = options;
    this.shape = requireChoice('shape', shape, Object.keys(SEMINORMS) as ContainerShape[]);
    this.radii = range(3).map((k) =>
      requirePositive('radius', typeof radius === 'object' ? radius[k] : radius),
    );
    this.centre = requireVector('centre', centre);
    this.mu = requirePositive('mu', mu);
  }

  get density(): Density {
    const excesses = SEMINORMS[this.shape].map((axes) => {
      const squares = axes.map((k) => `((y.${'xyz'[k]} - m.${'xyz'[k]}) / R.${'xyz'[k]})^2`);
      return `(sqrt(max(${squares.join(' + ')}, 1)) - 1)^2`;
    });
    return {
      formula: `mu / 2 * (${excesses.join(' + ')})`,
      constants: { mu: this.mu, m: this.centre, R: this.radii },
    };
  }

  /** The quadratic part, which is taken implicitly. What is left is concave. */
  springs(weights: Float64Array): Springs {
    const axes = SEMINORMS[this.shape].flat();
    const dofs = Int32Array.from(
      range(axes.length * weights.length),
      (k) => 2 * Math.floor(k / axes.length),
    );
    const vectors = new Float64Array(3 * dofs.length);
    dofs.forEach((dof, k) => {
      const axis = axes[k % axes.length];
      vectors[3 * k + axis] = Math.sqrt(this.mu * weights[dof / 2]) / this.radii[axis];
    });
    return { dofs, vectors };
  }

  /** How far a place lies outside, as a share of the radius. */
  penetration(place: readonly number[]): number {
    const scaled = place.map((value, k) => (value - this.centre[k]) / this.radii[k]);
    const norms = SEMINORMS[this.shape].map((axes) => Math.hypot(...axes.map((k) => scaled[k])));
    return Math.max(1, ...norms) - 1;
  }

  /** A cylinder is drawn as long as its radius along the axis says. */
  get overlays(): Overlay[] {
    const { shape, radii, centre } = this;
    const shifted = (by: (axis: number) => number): number[] =>
      centre.map((value, k) => value + by(k) * radii[k]);
    if (shape === 'box')
      return [{ shape, min: shifted(() => -1), max: shifted(() => 1), container: true }];
    const [axes] = SEMINORMS[shape];
    const radius = radii[axes[0]];
    const ends = [-1, 1].map((side) => (k: number) => (axes.includes(k) ? 0 : side));
    if (axes.every((k) => radii[k] === radius))
      return shape === 'ellipsoid'
        ? [{ shape: 'sphere', centre, radius, container: true }]
        : [
            {
              shape: 'cylinder',
              from: shifted(ends[0]),
              to: shifted(ends[1]),
              radius,
              container: true,
            },
          ];
    const ellipse = (a: number, b: number, offset: (axis: number) => number): Overlay => ({
      shape: 'profile',
      container: true,
      points: range(49)
        .map((k) => (Math.PI * k) / 24)
        .map((angle) =>
          shifted((k) => (k === a ? Math.cos(angle) : k === b ? Math.sin(angle) : offset(k))),
        ),
    });
    return shape === 'ellipsoid'
      ? axes.map((k) => ellipse(k, (k + 1) % 3, () => 0))
      : ends.map((end) => ellipse(axes[0], axes[1], end));
  }
}
