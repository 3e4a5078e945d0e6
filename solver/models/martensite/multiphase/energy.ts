/** The free energy of Basak and Levitas (2019), for each unit of undeformed volume. */
import {
  add,
  apply,
  constant,
  mul,
  neg,
  ONE,
  type Scalar,
  sub,
  sum,
  times,
  ZERO,
} from '../../../formula/scalar.ts';
import { square } from '../../../formula/squares.ts';
import * as T from '../../../formula/tensor.ts';
import type { Tensor } from '../../../formula/tensor.ts';
import { withoutRoundOff } from '../../../linalg/lists.ts';
import {
  combined,
  diagonal,
  distanceBetween,
  dyad,
  IDENTITY,
  type Matrix,
  matrixFunction,
  rotated,
  symmetricEigen,
  symmetrized,
} from '../../../linalg/small-matrix.ts';
import { rotatedStiffness } from '../../crystal/elasticity.ts';
import {
  constantTensor,
  exponential,
  greenStrain,
  mixture,
  quadraticEnergy,
} from '../../crystal/energies.ts';
import type { Material } from './material.ts';

/** The variables at a point. */
export interface Point {
  readonly F: Tensor;
  /** η₀ and then every ηᵢ, and their gradients in the undeformed body. */
  readonly order: readonly Scalar[];
  readonly gradients: readonly Tensor[];
  readonly temperature: Scalar;
  /** The share of the transformation strain that acts: 1, except while a start is ramped up. */
  readonly ramp: Scalar;
}

export interface Energy {
  readonly elastic: Scalar;
  /** The barriers and the gradient terms. They alone give the structural stress. */
  readonly interface: Scalar;
  readonly thermal: Scalar;
  readonly penalty: Scalar;
  /** Ft⁻¹ and det Ft. */
  readonly inverseStretch: Tensor;
  readonly volumeRatio: Scalar;
}

const ROUND_OFF = 1e-13;

const squares = (factors: readonly Scalar[]): Scalar => square(factors.reduce(mul, ONE));

/** (2.14), which is (2.5) without a floor: it rises from `floor` to 1, and is flat at both ends. */
function rise(eta: Scalar, a: number, floor = 0): Scalar {
  const span = 1 - floor;
  const inner = add(constant(4 * span - 2 * a), times(a - 3 * span, eta));
  return add(constant(floor), mul(square(eta), add(constant(a), mul(eta, inner))));
}

const tidy = (a: Matrix): Matrix => withoutRoundOff(symmetrized(a), ROUND_OFF);

/** Axes, as rows, in which all the tensors are diagonal. */
function commonAxes(tensors: readonly Matrix[]): Matrix | undefined {
  // Irrational weights keep the eigenvalues of the sum apart, unless those of all agree.
  const blend = tensors.reduce((total, own, k) => combined(total, Math.exp(1 / (k + 1)), own));
  const { vectors } = symmetricEigen(blend);
  const isDiagonal = (a: Matrix): boolean =>
    distanceBetween(a, diagonal(a.map((row, i) => row[i]))) < ROUND_OFF;
  return tensors.every((own) => isDiagonal(rotated(own, vectors))) ? vectors : undefined;
}

/** (2.4) and (2.6) */
function transformation(
  mixing: Material['mixing'],
  stretches: readonly Matrix[],
  weights: readonly Scalar[],
): Pick<Energy, 'inverseStretch' | 'volumeRatio'> {
  if (mixing === 'linear') {
    const strains = stretches.map((stretch) => tidy(combined(stretch, -1, IDENTITY)));
    const stretch = T.plus(T.identity(3), mixture(weights, strains));
    return { inverseStretch: T.inverse(stretch), volumeRatio: T.determinant(stretch) };
  }
  const logarithms = stretches.map((stretch) => tidy(matrixFunction(stretch, Math.log)));
  const volumeRatio = apply('exp', T.trace(mixture(weights, logarithms)));
  const axes = commonAxes(logarithms);
  if (!axes)
    return { inverseStretch: exponential(mixture(weights.map(neg), logarithms)), volumeRatio };
  const principal = mixture(
    weights.map(neg),
    logarithms.map((own) => rotated(own, axes)),
  );
  const inverseStretch = mixture(
    axes.map((_, k) => apply('exp', T.entryAt(principal, k, k))),
    axes.map((axis) => tidy(dyad(axis, axis))),
  );
  return { inverseStretch, volumeRatio };
}

/** (2.9). With up to two variants the weights add up to 1, so equal moduli stay constant. */
function mixedStiffness(moduli: readonly Matrix[], rise0: Scalar, shares: Scalar[]): Tensor {
  if (shares.length <= 2 && moduli.every((own) => distanceBetween(own, moduli[0]) === 0))
    return constantTensor(moduli[0]);
  return mixture([sub(ONE, rise0), ...shares.map((share) => mul(rise0, share))], moduli);
}

/** (2.10) and (2.13), for each unit of deformed volume. */
function interfaceEnergy(material: Material, point: Point, thermalGap: Scalar): Scalar {
  const { interface: own, twinBoundaries, interpolation: a } = material;
  const [eta0, ...etas] = point.order;
  const [gradient0, ...gradients] = point.gradients;
  const toDeformed = material.interfaceStress ? T.transpose(T.inverse(point.F)) : T.identity(3);
  const steepness = (gradient: Tensor): Scalar =>
    sum(T.product(toDeformed, gradient).entries.map(square));
  const height = add(constant(own.barrier), times(a.thermal - 3, thermalGap));
  const twinBarrier = twinBoundaries.map(({ pair, barrier }) =>
    times(barrier, squares(pair.map((i) => etas[i]))),
  );
  const twinGradient = twinBoundaries.map(({ pair: [i, j], gradient }) =>
    times(gradient / 8, steepness(T.minus(gradients[i], gradients[j]))),
  );
  return sum([
    mul(height, squares([eta0, sub(ONE, eta0)])),
    times(own.gradient / 2, steepness(gradient0)),
    mul(rise(eta0, a.barrier), sum(twinBarrier)),
    mul(rise(eta0, a.gradient, a.floor), sum(twinGradient)),
  ]);
}

/** (2.12) */
function penaltyEnergy({ penalties, interpolation }: Material, order: Point['order']): Scalar {
  const [eta0, ...etas] = order;
  const family = (name: keyof Material['penalties']): Scalar =>
    sum(
      penalties[name].map(({ group, value }) => {
        const own = group.map((i) => etas[i]);
        return times(value, squares(name === 'path' ? [...own, sub(sum(own), ONE)] : own));
      }),
    );
  const nearAustenite = mul(sub(ONE, rise(eta0, interpolation.penalty)), square(eta0));
  return sum([
    family('path'),
    family('triple'),
    family('quadruple'),
    mul(nearAustenite, add(family('austeniteTriple'), family('austeniteQuadruple'))),
  ]);
}

/** (2.7), in a grain whose lattice axes are the columns of `rotation`. */
export function freeEnergy(material: Material, rotation: Matrix, point: Point): Energy {
  const { F, order, temperature, ramp } = point;
  const { interpolation, stiffnesses } = material;
  const [eta0, ...etas] = order;
  const shares = etas.map((eta) => rise(eta, 3));
  const transformed = mul(ramp, rise(eta0, interpolation.strain));
  const { inverseStretch, volumeRatio } = transformation(
    material.mixing,
    material.variants.map((stretch) => rotated(stretch, rotation)),
    shares.map((share) => mul(transformed, share)),
  );
  const moduli = stiffnesses?.map((own) => rotatedStiffness(own, rotation));
  const stored = moduli
    ? quadraticEnergy(
        greenStrain(T.product(F, inverseStretch)),
        mixedStiffness(moduli, rise(eta0, interpolation.stiffness), shares),
      )
    : ZERO;
  const undercooling = sub(constant(material.equilibriumTemperature), temperature);
  const thermalGap = times(material.entropyChange, undercooling);
  const J = material.interfaceStress ? T.determinant(F) : ONE;
  return {
    elastic: mul(volumeRatio, stored),
    interface: mul(J, interfaceEnergy(material, point, thermalGap)),
    thermal: mul(rise(eta0, 3), thermalGap),
    penalty: penaltyEnergy(material, order),
    inverseStretch,
    volumeRatio,
  };
}
