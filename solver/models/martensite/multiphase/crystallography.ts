/** The twinning and habit-plane equations, solved by the construction of Ball and James (1987). */
import { InputError } from '../../../errors.ts';
import { scaled } from '../../../linalg/lists.ts';
import {
  applied,
  combined,
  crossProduct,
  determinantOf,
  distanceBetween,
  dotProduct,
  dyad,
  IDENTITY,
  inverted,
  type Matrix,
  multiplied,
  symmetricEigen,
  transposed,
  unit,
} from '../../../linalg/small-matrix.ts';
import { readTensor, type VariantTensor } from '../../crystal/variants.ts';

/** A solution of Q·U₂ − U₁ = a ⊗ n, in the parent lattice's axes. */
export interface TwinSystem {
  /** Q */
  readonly rotation: Matrix;
  /** a */
  readonly direction: number[];
  /** n, of unit length. */
  readonly normal: number[];
  /** The twinning shear, |a| |U₁⁻ᵀ n|. */
  readonly shear: number;
}

/** A solution of Q·(U₁ + ζ a ⊗ n) = I + b ⊗ m, in the parent lattice's axes. */
export interface HabitPlane {
  /** Is missing where one variant meets the parent alone. */
  readonly twin?: TwinSystem;
  /** ζ, the second variant's share of the laminate. */
  readonly fraction: number;
  /** Whether every other fraction has a habit plane too (the cofactor conditions). */
  readonly isFractionFree: boolean;
  /** Q */
  readonly rotation: Matrix;
  /** b */
  readonly direction: number[];
  /** m, of unit length. */
  readonly normal: number[];
  /** The laminate as a plane problem: x along the twin normal, and m in the x–y plane. */
  readonly section: {
    /** The lattice in those axes, for a model's option of that name. */
    readonly orientation: { axes: Matrix };
    readonly normal: number[];
    /** b ⊗ m, the mean displacement gradient of the martensite. */
    readonly gradient: Matrix;
  };
}

/** Stretches are measured to four or five digits, but equal ones are equal to round-off. */
const EXACT = 1e-8;

const squared = (F: Matrix): Matrix => multiplied(transposed(F), F);

type Connection = Pick<TwinSystem, 'rotation' | 'direction' | 'normal'>;

/** The solutions of Q·F − G = a ⊗ n. They exist if the middle stretch of F·G⁻¹ is 1. */
function rankOneConnections(F: Matrix, G: Matrix): Connection[] {
  const { values, vectors } = symmetricEigen(squared(multiplied(F, inverted(G))));
  const [low, middle, high] = [Math.min(values[0], 1), values[1], Math.max(values[2], 1)];
  if (Math.abs(middle - 1) > EXACT || high - low < EXACT) return [];
  const along = (first: number, third: number): number[] =>
    vectors[0].map((entry, i) => (first * entry + third * vectors[2][i]) / Math.sqrt(high - low));
  const [below, above] = [1 - low, high - 1].map((gap) => (gap < EXACT ? 0 : Math.sqrt(gap)));
  return (below * above > 0 ? [1, -1] : [1]).map((sign) => {
    const a = along(Math.sqrt(high) * below, sign * Math.sqrt(low) * above);
    const n = scaled(
      Math.sqrt(high) - Math.sqrt(low),
      applied(transposed(G), along(-below, sign * above)),
    );
    const rotation = multiplied(combined(G, 1, dyad(a, n)), inverted(F));
    const side = Math.sign(a.find((entry) => Math.abs(entry) > EXACT) ?? 1);
    return {
      rotation,
      direction: scaled(side * Math.hypot(...n), a),
      normal: scaled(side, unit(n)),
    };
  });
}

const readStretch = (which: string, given: VariantTensor): Matrix =>
  readTensor(`The ${which} variant`, given, 'deformation');

/**
 * The ways in which two variants meet without stress: two, or none if they are no twins.
 * @example const [first, second] = tetragonalVariants(0.922, 1.215); twinSystems(first, second)
 */
export function twinSystems(first: VariantTensor, second: VariantTensor): TwinSystem[] {
  const [U1, U2] = [readStretch('first', first), readStretch('second', second)];
  if (distanceBetween(squared(U1), squared(U2)) < EXACT)
    throw new InputError('The two variants have the same stretch, so they cannot form a twin.');
  return rankOneConnections(U2, U1).map((twin) => ({
    ...twin,
    shear:
      Math.hypot(...twin.direction) * Math.hypot(...applied(transposed(inverted(U1)), twin.normal)),
  }));
}

/** The fractions in [0, 1] at which the laminate has a stretch of 1; undefined if all have. */
function unitStretchFractions(laminate: (fraction: number) => Matrix): number[] | undefined {
  // Along a rank-one line, det(FᵀF − I) is quadratic, so three values give it exactly.
  const [start, middle, end] = [0, 0.5, 1].map((fraction) =>
    determinantOf(combined(squared(laminate(fraction)), -1, IDENTITY)),
  );
  const size = distanceBetween(squared(laminate(0)), squared(laminate(1))) ** 3;
  if (Math.max(...[start, middle, end].map(Math.abs)) < EXACT * size) return undefined;
  const [a, b] = [2 * (start + end) - 4 * middle, 4 * middle - 3 * start - end];
  const q = -(b + (b < 0 ? -1 : 1) * Math.sqrt(b * b - 4 * a * start)) / 2;
  return [...new Set([q / a, start / q])]
    .filter((root) => root > -EXACT && root < 1 + EXACT)
    .map((root) => Math.min(1, Math.max(0, root)));
}

function withSection(plane: Omit<HabitPlane, 'section'>): HabitPlane {
  const x = plane.twin?.normal ?? plane.normal;
  const side = dotProduct(x, plane.normal) < 0 ? -1 : 1;
  const [normal, direction] = [scaled(side, plane.normal), scaled(side, plane.direction)];
  const z = [normal, direction, ...IDENTITY]
    .map((inPlane) => crossProduct(x, inPlane))
    .filter((across) => Math.hypot(...across) > EXACT)
    .map(unit)[0];
  const toSection = [x, crossProduct(z, x), z];
  const section = {
    orientation: { axes: transposed(toSection).slice(0, 2) },
    normal: applied(toSection, normal),
    gradient: dyad(applied(toSection, direction), applied(toSection, normal)),
  };
  return { ...plane, normal, direction, section };
}

/**
 * The planes on which a laminate of two variants, or one variant alone, meets its parent without
 * stress. They come by rising fraction: eight for most twins that have any.
 * @example const [{ fraction, normal }] = habitPlanes(first, second);
 */
export function habitPlanes(first: VariantTensor, second?: VariantTensor): HabitPlane[] {
  const U = readStretch('first', first);
  if (second === undefined) {
    return rankOneConnections(U, IDENTITY).map((plane) =>
      withSection({ ...plane, fraction: 0, isFractionFree: false }),
    );
  }
  return twinSystems(first, second)
    .flatMap((twin) => {
      const laminate = (fraction: number): Matrix =>
        combined(U, fraction, dyad(twin.direction, twin.normal));
      const fractions = unitStretchFractions(laminate);
      return (fractions ?? [0.5]).flatMap((fraction) =>
        rankOneConnections(laminate(fraction), IDENTITY).map((plane) =>
          withSection({ ...plane, twin, fraction, isFractionFree: !fractions }),
        ),
      );
    })
    .sort((p, q) => (Math.abs(p.fraction - q.fraction) < EXACT ? 0 : p.fraction - q.fraction));
}
