import {
  InputError,
  requireCount,
  requireNonNegative,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import {
  determinantOf,
  diagonal,
  dyad,
  type Matrix,
  multiplied,
  transposed,
} from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { requireBoolean, requireCountOrZero } from '../../../stepping/options.ts';
import { type RankOne, type RankOneDirections, rankOneDirections } from '../directions.ts';
import type { EnergyDensity } from '../energy.ts';
import type { Kernel } from '../kernels.ts';

export interface LaminateOptions {
  /** Phases are sought where all |Fᵢⱼ| ≤ radius. It must reach the farthest phase. */
  radius: number;
  /** The samples along a line across the box. The default is 1000. */
  samples?: number;
  /** The most levels of layers within layers. The default is 10. */
  depth?: number;
  /** The default is 1: 16 directions in 2D, and 169 in 3D. */
  directions?: RankOneDirections;
  /**
   * Averages over this many rotated laminates, which restores the symmetry of the stress: any even
   * count in 2D, and 3, 12 or 24 in 3D. The default, 1, takes one laminate.
   */
  rotations?: number;
  /** A split must lower the energy by this share of W(F). The default is 1e-10. */
  leastGain?: number;
  /**
   * Dismisses lines by every eighth sample, which is several times as fast but can miss a narrower
   * well. The default is true for `damageEnergy`, which has none, and otherwise false.
   */
  screening?: boolean;
}

export const LAMINATE_OPTIONS = [
  'radius',
  'samples',
  'depth',
  'directions',
  'rotations',
  'leastGain',
  'screening',
];

/** All that a search needs. It can be posted to other threads. */
export interface LaminateSetup {
  readonly line: Kernel;
  /** The count of F's entries. */
  readonly size: number;
  readonly needsVolume: boolean;
  readonly radius: number;
  readonly samples: number;
  readonly depth: number;
  readonly leastGain: number;
  readonly screening: boolean;
  /** Above 1, a line has a further sample on each side of F, this many times as near as the next. */
  readonly zoom: number;
  readonly rotations: number;
  readonly pairs: readonly RankOne[];
  /** For each rotation Q and each pair, Qᵀ (a ⊗ n) Q, scaled so that its largest entry is 1. */
  readonly directions: Float64Array;
}

/** The rotations of a cube. The first 3 and the first 12 are groups too. */
function cubeRotations(): Matrix[] {
  const signs = range(8).map((code) => range(3).map((k) => 1 - 2 * ((code >> k) & 1)));
  const evenThenOdd = [
    ['012', '120', '201'],
    ['021', '102', '210'],
  ];
  return evenThenOdd
    .flatMap((orders) =>
      signs.flatMap((sign) => orders.map((order) => [...order].map((k) => diagonal(sign)[+k]))),
    )
    .filter((rotation) => determinantOf(rotation) > 0);
}

function rotationsFor({ rows, columns }: EnergyDensity, count: number): Matrix[] {
  if (rows === 3 && columns === 3 && [3, 12, 24].includes(count))
    return cubeRotations().slice(0, count);
  if (rows !== 2 || columns !== 2 || count % 2 === 1)
    throw new InputError(
      `rotations must be 1; or even for a 2×2 matrix; or 3, 12 or 24 for a 3×3 one. It is ${count}.`,
    );
  return range(count).map((k) => {
    const [sine, angle] = [Math.sin((Math.PI * k) / count), (Math.PI * k) / count];
    const cosine = 2 * k === count ? 0 : Math.cos(angle);
    return [
      [cosine, -sine],
      [sine, cosine],
    ];
  });
}

export function laminateSetup(energy: EnergyDensity, options: LaminateOptions): LaminateSetup {
  const { samples = 1000, depth = 10 } = options;
  requireWithin('depth', requireCountOrZero('depth', depth), 0, 16);
  const pairs = rankOneDirections(options.directions ?? 1, energy);
  const rotations = requireCount('rotations', options.rotations ?? 1);
  const plain: Matrix[] = pairs.map(([a, n]) => dyad(a, n));
  // For an isotropic energy, turning the directions is the same as turning F, and the stress back.
  const turned =
    rotations === 1
      ? plain
      : rotationsFor(energy, rotations).flatMap((Q) =>
          plain.map((R) => multiplied(transposed(Q), R, Q)),
        );
  const scaled = (entries: number[]): number[] =>
    entries.map((entry) => entry / Math.max(...entries.map(Math.abs)));
  return {
    line: energy.kernel('line'),
    size: energy.size,
    needsVolume: energy.definition.needsVolume ?? false,
    radius: requirePositive('radius', options.radius),
    samples: requireWithin('samples', requireCount('samples', samples), 4, 1e7),
    depth,
    leastGain: requireNonNegative('leastGain', options.leastGain ?? 1e-10),
    screening: requireBoolean(
      'screening',
      options.screening ?? energy.definition.isSmooth ?? false,
    ),
    zoom: 1,
    rotations,
    pairs,
    directions: Float64Array.from(turned.flatMap((R) => scaled(R.flat()))),
  };
}
