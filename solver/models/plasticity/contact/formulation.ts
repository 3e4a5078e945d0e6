/** One material's equations at a quadrature point, for a step from the last accepted state. */
import { allSlots, energyForm, type Form, residualForm } from '../../../fem/form.ts';
import type { LocalSystem } from '../../../fem/local-system.ts';
import { type Field, slotsOf, type Space } from '../../../fem/space.ts';
import { gradient } from '../../../formula/differentiate.ts';
import {
  add,
  apply,
  constant,
  div,
  min,
  mul,
  ONE,
  type Scalar,
  sub,
  substitute,
  sum,
  times,
  variable,
  ZERO,
} from '../../../formula/scalar.ts';
import { square } from '../../../formula/squares.ts';
import {
  cofactor,
  determinant,
  deviator,
  identity,
  inner,
  inverse,
  minus,
  plus,
  product,
  scalar,
  scale,
  symmetricPart,
  type Tensor,
  tensor,
  trace,
  transpose,
  variables,
} from '../../../formula/tensor.ts';
import { type InternalVariable, packedAll, unpackedAll } from '../../solid/inelasticity.ts';
import type { Kinematics } from '../../solid/kinematics.ts';
import type { PointResults } from '../../solid/studied-body.ts';
import type { Thermoplastic } from './material.ts';
import { integrate, splitIncrement } from './stress-update.ts';

/** The deviator of B_e, and the logarithms of the elastic volume ratio and of a sheet's thickness. */
export const POINT_VARIABLES: readonly InternalVariable[] = [
  { name: 'b', kind: 'symmetric' },
  { name: 'q', kind: 'scalar', label: 'plastic strain', isNonNegative: true },
  { name: 'v', kind: 'scalar' },
  { name: 'across', kind: 'scalar' },
];

/** A field, and its given copy from the start of the step. */
export interface Stepped {
  readonly now: Field;
  readonly old: Field;
}

export interface PointContext {
  readonly space: Space;
  readonly kinematics: Kinematics;
  readonly displacement: Stepped;
  readonly temperature: Stepped;
  /** With `lockingFree`: v times the cell size, so that its residual is a force. */
  readonly volume?: Stepped;
  readonly cellSize: number;
  readonly substeps: number;
  readonly mayYield: Scalar;
}

export interface PointEquations extends PointResults {
  /** With the consistent tangent, or with the elastic matrix at the start of the step. */
  readonly forms: { readonly tangent: Form; readonly constant: Form };
  /** The shear modulus, the bulk modulus and the yield stress of the accepted state. */
  readonly stiffnesses: readonly Scalar[];
}

/** Up to here the series for ln U is exact to 1e-5. */
const LARGEST_STEP_STRAIN = 0.5;

const I = identity(3);
const plusAtLast = (a: Tensor, last: Scalar): Tensor =>
  tensor([3, 3], (k) => (k === 8 ? add(a.entries[k], last) : a.entries[k]));
const symbolsOf = (field: Field): Scalar[] => field.value.flatMap((_, c) => slotsOf(field, c));

function cauchyStress(material: Thermoplastic, b: Tensor, v: Scalar, T: Scalar): Tensor {
  const { meanStress, shearModulus } = material.elasticity(v, T);
  return plus(scale(meanStress, I), scale(times(2, shearModulus), b));
}

/** The tangent moduli for a rate of deformation. */
function moduliOf(material: Thermoplastic, v: Scalar, T: Scalar): { shear: Scalar; bulk: Scalar } {
  const free = variable();
  const { meanStress, shearModulus, squaredStretch } = material.elasticity(free, T);
  const own = [mul(shearModulus, squaredStretch), ...gradient(meanStress, [free])];
  const [shear, bulk] = substitute(own, [free], [v]);
  return { shear, bulk };
}

/** Adds plane stress's equation, which holds at every point, to those of plastic flow. */
function withThinning(
  thinning: Scalar,
  start: Scalar,
  stress: Scalar,
  flow?: LocalSystem,
): LocalSystem {
  return {
    unknowns: [thinning, ...(flow?.unknowns ?? [])],
    start: [start, ...(flow?.start ?? [])],
    residuals: [stress, ...(flow?.residuals ?? [])],
    stepLimit: LARGEST_STEP_STRAIN,
  };
}

/** What an accepted step has stored gives these, and nothing is solved again. */
function resultsOf(context: PointContext, material: Thermoplastic): PointResults {
  const { space, kinematics, temperature } = context;
  const internal = unpackedAll(POINT_VARIABLES, space.history.old);
  const [v, T] = [internal.v.entries[0], temperature.now.value[0]];
  const stress = cauchyStress(material, internal.b, v, T);
  const thickening = sub(apply('exp', internal.across.entries[0]), ONE);
  const H = plusAtLast(kinematics.displacementGradient, thickening);
  const elasticStrain = plus(
    internal.b,
    scale(times(1 / 3, material.elasticity(v, T).dilatation), I),
  );
  return {
    sampling: { parameters: [], accuracy: space.history.accuracy },
    internal: { ...internal, T: scalar(T) },
    stress,
    displacementGradient: H,
    energy: mul(times(0.5, determinant(plus(I, H))), inner(stress, elasticStrain)),
  };
}

export function formulate(context: PointContext, material: Thermoplastic): PointEquations {
  const { space, kinematics, displacement, temperature, volume, cellSize, mayYield } = context;
  const old = unpackedAll(POINT_VARIABLES, space.history.old);
  const [oldQ, oldAcross] = [old.q.entries[0], old.across.entries[0]];
  const [oldT, T] = [temperature.old.value[0], temperature.now.value[0]];
  const inStrain = (value: Scalar): Scalar => times(1 / cellSize, value);
  const oldV = volume ? inStrain(volume.old.value[0]) : old.v.entries[0];

  // The step's deformation gradient is f = F·F_old⁻¹, written so that no step gives exactly I.
  const H = kinematics.displacementGradient;
  const oldH = tensor(
    [3, 3],
    (k) => substitute([H.entries[k]], symbolsOf(displacement.now), symbolsOf(displacement.old))[0],
  );
  const stepH = product(minus(H, oldH), inverse(plus(I, oldH)));
  const f = plus(I, stepH);
  const { rotation, strain, volume: swelling } = splitIncrement(f, space.dimension);
  const isSheet = kinematics.analysis === 'planeStress';
  const thinning = isSheet ? variable() : ZERO;
  const heating = times(3, sub(material.thermalStrain(T), material.thermalStrain(oldT)));
  const kinematicV = sub(sum([oldV, swelling, thinning]), heating);
  const v = volume ? inStrain(volume.now.value[0]) : kinematicV;

  const path = {
    b: old.b,
    q: oldQ,
    strain: deviator(plusAtLast(strain, thinning)),
    volumes: [oldV, v],
    temperatures: [oldT, T],
    mayYield,
  } as const;
  const { b: unrotated, q, local: flow } = integrate(material, path, context.substeps);
  const b = symmetricPart(product(product(rotation, unrotated), transpose(rotation)));
  const stress = cauchyStress(material, b, v, T);
  const across = add(oldAcross, thinning);

  // Cauchy's stress on the present body, pulled back: P = T·cof F.
  const F = plus(I, isSheet ? plusAtLast(H, sub(apply('exp', across), ONE)) : H);
  const free = variables([3, 3]);
  const slots = allSlots(space).map((slot) => slot.variable);
  const pulled = substitute(
    gradient(mul(kinematics.weight, inner(free, H)), slots),
    free.entries,
    product(stress, cofactor(F)).entries,
  );
  const fluxes = new Map(slots.map((key, k) => [key, pulled[k]]));

  const { shear, bulk } = moduliOf(material, oldV, oldT);
  const oldVolume = mul(
    mul(kinematics.weight, determinant(plus(I, oldH))),
    isSheet ? apply('exp', oldAcross) : ONE,
  );
  const { meanStress } = material.elasticity(v, T);
  const strength = material.strength?.(q, T, meanStress);
  const stepStrain = symmetricPart(stepH);
  let elastic = mul(shear, inner(deviator(stepStrain), deviator(stepStrain)));
  if (volume) {
    const wobbleOf = ({ value, centre }: Field): Scalar =>
      volume.now.interpolation === 'linear' ? inStrain(sub(value[0], centre[0])) : ZERO;
    const [wobble, change] = [
      wobbleOf(volume.now),
      sub(wobbleOf(volume.now), wobbleOf(volume.old)),
    ];
    // Dohrmann and Bochev's term, with the compliance of the step: elastic, and plastic if it flows.
    const creep = strength ? div(times(3, mul(wobble, sub(q, oldQ))), strength) : ZERO;
    const relief = mul(bulk, add(div(change, shear), creep));
    const weight = inStrain(mul(oldVolume, bulk));
    fluxes.set(volume.now.value[0], mul(weight, sub(sub(kinematicV, v), relief)));
    fluxes.set(volume.now.centre[0], mul(weight, relief));
    const work = sub(mul(trace(stepStrain), sub(v, oldV)), times(0.5, square(sub(v, oldV))));
    elastic = sub(add(elastic, mul(bulk, work)), div(square(mul(bulk, change)), times(2, shear)));
  } else {
    // A sheet thins freely, which takes this part of the stiffness away.
    const normal = sub(bulk, times(2 / 3, shear));
    const eased = isSheet ? div(square(normal), add(normal, times(2, shear))) : ZERO;
    elastic = add(elastic, times(0.5, mul(sub(bulk, eased), square(trace(stepStrain)))));
  }

  const next = { b, q: scalar(q), v: scalar(v), across: scalar(across) };
  const updates = packedAll(POINT_VARIABLES, next);
  const moduli = moduliOf(material, v, T);
  const margins = [
    determinant(f),
    kinematics.analysis === 'axisymmetric' ? f.entries[8] : ONE,
    sub(constant(LARGEST_STEP_STRAIN ** 2), inner(strain, strain)),
    moduli.shear,
    moduli.bulk,
    strength ?? ONE,
  ];
  const problem = { parameters: [mayYield], accuracy: space.history.accuracy };
  const tangent = residualForm(space, fluxes, {
    ...problem,
    local: isSheet
      ? withThinning(thinning, sub(heating, swelling), div(stress.entries[8], shear), flow)
      : flow,
    updates: new Map(space.history.old.map((key, k) => [key, updates[k]])),
    admissible: margins.reduce(min),
  });
  const stiffness = energyForm(space, mul(oldVolume, elastic), problem);
  const places = tangent.slots.map(({ variable: key }) =>
    stiffness.slots.findIndex((slot) => slot.variable === key),
  );
  const constantMatrix = places.map((i) => places.map((j) => stiffness.tangent[i]?.[j] ?? ZERO));

  const settled = moduliOf(material, old.v.entries[0], T);
  const settledMean = material.elasticity(old.v.entries[0], T).meanStress;
  return {
    ...resultsOf(context, material),
    forms: {
      // Friction makes the matrix unsymmetric, whatever the material.
      tangent: { ...tangent, symmetric: false },
      constant: { ...tangent, tangent: constantMatrix, sensitivities: undefined, symmetric: true },
    },
    stiffnesses: [settled.shear, settled.bulk, material.strength?.(oldQ, T, settledMean) ?? ONE],
  };
}
