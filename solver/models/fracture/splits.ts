/** Tension–compression splits: which part of a linear material's energy a crack can release. */
import { InputError } from '../../errors.ts';
import { gradient } from '../../formula/differentiate.ts';
import {
  add,
  apply,
  constant,
  div,
  isConstant,
  less,
  mul,
  type Scalar,
  select,
  sub,
  substitute,
  times,
  variable,
  ZERO,
} from '../../formula/scalar.ts';
import { tensorFunction } from '../../formula/spectral.ts';
import { square } from '../../formula/squares.ts';
import {
  entryAt,
  identity,
  inner,
  matrix,
  minus,
  plus,
  scale,
  type Tensor,
  trace,
} from '../../formula/tensor.ts';
import { range } from '../../linalg/vector.ts';

export const SPLITS = ['none', 'volumetric', 'spectral'] as const;
export type Split = (typeof SPLITS)[number];

/** ½ ε : C : ε, for a symmetric 3×3 strain. */
export type StrainEnergy = (strain: Tensor) => Scalar;

/** The two parts add up to the whole. A cracked material stores w · tensile + compressive. */
export interface SplitEnergy {
  readonly tensile: Scalar;
  readonly compressive: Scalar;
}

const I = identity(3);
const positiveSquare = (a: Scalar): Scalar => select(less(a, ZERO), ZERO, square(a));

/**
 * Amor, Marigo and Maurini (2009): a loss of volume keeps its energy, K/2 ⟨tr ε⟩₋². The volume part
 * θ I is the one that is orthogonal in energy to the rest, so that any anisotropy splits exactly.
 * In isotropic and cubic materials θ = tr ε / 3.
 */
function volumetricSplit(energy: StrainEnergy, strain: Tensor): SplitEnergy {
  const swelling = variable();
  const slope = gradient(energy(plus(strain, scale(swelling, I))), [swelling]);
  const [stressTrace] = substitute(slope, [swelling], [ZERO]);
  const theta = div(stressTrace, times(2, energy(I)));
  const compressive = select(less(theta, ZERO), mul(square(theta), energy(I)), ZERO);
  return {
    tensile: select(less(theta, ZERO), energy(minus(strain, scale(theta, I))), energy(strain)),
    compressive,
  };
}

/** Σ ⟨εᵢ⟩₊² over the principal strains. */
function positivePrincipalSquares(strain: Tensor): Scalar {
  const at = (i: number, j: number): Scalar => entryAt(strain, i, j);
  if (at(0, 2) !== ZERO || at(1, 2) !== ZERO) {
    // ⟨x⟩₊² has its kink at zero, and so changes over the distance from there.
    const reach = (value: Scalar): Scalar => add(apply('abs', value), constant(1e-100));
    return trace(tensorFunction(strain, positiveSquare, reach));
  }
  // In a plane, the radius of Mohr's circle is needed only where the signs differ, so it is not 0.
  const plane = matrix(2, 2, at);
  const centre = times(0.5, trace(plane));
  const radiusSquared = add(square(times(0.5, sub(at(0, 0), at(1, 1)))), square(at(0, 1)));
  const inPlane = select(
    less(square(centre), radiusSquared),
    square(add(centre, apply('sqrt', radiusSquared))),
    select(less(centre, ZERO), ZERO, inner(plane, plane)),
  );
  return add(inPlane, positiveSquare(at(2, 2)));
}

/** Lamé's constants, if the energy is that of an isotropic material. */
function lameConstants(energy: StrainEnergy): { lambda: Scalar; mu: Scalar } {
  const mu = times(0.5, energy(matrix(3, 3, (i, j) => constant(Number(i + j === 1)))));
  const lambda = times(2 / 9, sub(energy(I), times(3, mu)));
  for (const seed of range(3)) {
    const trial = matrix(3, 3, (i, j) => constant(Math.sin(seed + 1 + 3 * (i + j) + 7 * i * j)));
    const isotropic = add(
      mul(times(0.5, lambda), square(trace(trial))),
      mul(mu, inner(trial, trial)),
    );
    const ratio = div(energy(trial), isotropic);
    if (!isConstant(mu) || !(Math.abs(ratio.value - 1) < 1e-9) || lambda.value < -1e-12 * mu.value)
      throw new InputError(
        "The spectral split needs an isotropic material with constant moduli, and a Poisson's ratio of at least 0. Take the split 'volumetric'.",
      );
  }
  return { lambda, mu };
}

/** Miehe, Hofacker and Welschinger (2010): ψ₊ = λ/2 ⟨tr ε⟩₊² + μ Σ ⟨εᵢ⟩₊². */
function spectralSplit(energy: StrainEnergy, strain: Tensor): SplitEnergy {
  const { lambda, mu } = lameConstants(energy);
  const tensile = add(
    mul(times(0.5, lambda), positiveSquare(trace(strain))),
    mul(mu, positivePrincipalSquares(strain)),
  );
  return { tensile, compressive: sub(energy(strain), tensile) };
}

/** Splits the energy at a symmetric 3×3 strain. Both parts are convex, with continuous stresses. */
export function splitEnergy(split: Split, energy: StrainEnergy, strain: Tensor): SplitEnergy {
  if (split === 'volumetric') return volumetricSplit(energy, strain);
  if (split === 'spectral') return spectralSplit(energy, strain);
  return { tensile: energy(strain), compressive: ZERO };
}
