/** What slip does to a lattice, and what a stress does to slip. */
import { type Scalar, sum, times } from '../../formula/scalar.ts';
import { matrix, type Tensor } from '../../formula/tensor.ts';
import { withoutRoundOff } from '../../linalg/lists.ts';
import {
  combined,
  distanceBetween,
  dyad,
  IDENTITY,
  type Matrix,
  rotated,
  symmetrized,
} from '../../linalg/small-matrix.ts';
import { rotatedStiffness } from './elasticity.ts';
import { latticeRotation, type Orientation } from './orientation.ts';
import {
  schmidFactor,
  schmidTensor,
  type SlipSystem,
  slipSystems,
  type SlipTable,
  turnSlipSystem,
} from './slip-systems.ts';

/**
 * The resolved shear stress on each system, under a unit tension along a direction of the body.
 * @example schmidFactors('fcc', [0, 1, 0], { zyz: [20, 30, 40] })
 */
export function schmidFactors(
  table: SlipTable,
  load: readonly number[],
  orientation?: Orientation,
): number[] {
  const rotation = latticeRotation(orientation);
  return slipSystems(table).map((system) => schmidFactor(turnSlipSystem(system, rotation), load));
}

/** Σ amount · tensor: with Schmid tensors and slips, the plastic distortion or strain. */
export const slipDistortion = (tensors: readonly Matrix[], amounts: readonly Scalar[]): Tensor =>
  matrix(3, 3, (i, j) => sum(amounts.map((amount, k) => times(tensors[k][i][j], amount))));

/** Systems that always slip by the same amount, up to its sign. */
export interface SlipMode {
  readonly members: readonly { readonly index: number; readonly sign: number }[];
  /** The strain of all members together, for each unit of slip. */
  readonly strain: Matrix;
}

const ROUND_OFF = 1e-12;
const isSame = (a: Matrix, b: Matrix): boolean => distanceBetween(a, b) < ROUND_OFF;
const strainOf = (system: SlipSystem): Matrix => symmetrized(schmidTensor(system));
const scaled = (factor: number, a: Matrix): Matrix => combined(a, factor - 1, a);

/** Each system with its image in a mirror, if all have one. */
function mirrorImages(
  systems: readonly SlipSystem[],
  mirror: Matrix,
): SlipMode['members'][] | undefined {
  const strains = systems.map(strainOf);
  const groups: SlipMode['members'][] = [];
  const left = new Set(systems.keys());
  for (const index of left) {
    const image = rotated(strains[index], mirror);
    const twin = [...left]
      .filter((other) => systems[other].family === systems[index].family)
      .flatMap((other) => [1, -1].map((sign) => ({ index: other, sign })))
      .find((other) => isSame(image, scaled(other.sign, strains[other.index])));
    if (!twin) return undefined;
    groups.push(twin.index === index ? [{ index, sign: 1 }] : [{ index, sign: 1 }, twin]);
    left.delete(index);
    left.delete(twin.index);
  }
  return groups;
}

/**
 * The independent slips. `normals` are the normal of a plane body in the lattice axes of each of
 * its grains. If that is one mirror of the systems and the stiffness, the images slip alike, which
 * halves the unknowns of a cubic crystal.
 */
export function slipModes(
  systems: readonly SlipSystem[],
  stiffness: Matrix,
  normals: readonly (readonly number[])[],
): SlipMode[] {
  const mirrors = normals.map((normal) => combined(IDENTITY, -2, dyad(normal, normal)));
  const relative = scaled(1 / stiffness[0][0], stiffness);
  const isSymmetric =
    mirrors.length > 0 &&
    mirrors.every((mirror) => isSame(mirror, mirrors[0])) &&
    isSame(rotatedStiffness(relative, mirrors[0]), relative);
  const pairs = isSymmetric ? mirrorImages(systems, mirrors[0]) : undefined;
  return (pairs ?? systems.map((_, index) => [{ index, sign: 1 }])).map((members) => ({
    members,
    strain: withoutRoundOff(
      members
        .map(({ index, sign }) => scaled(sign, strainOf(systems[index])))
        .reduce((a, b) => combined(a, 1, b)),
      ROUND_OFF,
    ),
  }));
}
