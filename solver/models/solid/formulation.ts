import { energyForm, type Form } from '../../fem/form.ts';
import type { LocalSystem } from '../../fem/local-system.ts';
import type { PlaceFormulas } from '../../fem/place-formula.ts';
import type { Field, FieldDefinition, Space } from '../../fem/space.ts';
import { gradient } from '../../formula/differentiate.ts';
import {
  add,
  apply,
  constant,
  div,
  min,
  mul,
  neg,
  ONE,
  pow,
  type Scalar,
  sub,
  substitute,
  thaw,
  times,
  variable,
  ZERO,
} from '../../formula/scalar.ts';
import {
  determinant,
  identity,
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
} from '../../formula/tensor.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import type { Kinematics } from './kinematics.ts';
import type { Material } from './materials.ts';

/** One material's equations at a quadrature point. */
export interface Formulation {
  readonly form: Form;
  /** For each unit of undeformed volume. */
  readonly energy: Scalar;
  readonly displacementGradient: Tensor;
  /** Cauchy's stress. */
  readonly stress: Tensor;
  /** The bulk modulus over the shear modulus, at no strain. */
  readonly bulkRatio: number;
}

/**
 * The fields that free a body from volumetric locking. They are constant on linear quads and
 * bricks, and else linear and continuous within each material.
 */
export function volumetricFields(mesh: Mesh, materialOf: Int32Array): FieldDefinition[] {
  const { topology } = mesh;
  const isQ1 = topology.bodyCells.every((cell) =>
    ['quad', 'hexahedron'].includes(topology.reference(cell).type),
  );
  const interpolation = isQ1 ? 'constant' : 'linear';
  return ['dilatation', 'mean stress'].map((name) => ({
    name,
    components: 1,
    interpolation,
    parts: materialOf,
  }));
}

const I = identity(3);
const withLastEntry = (a: Tensor, last: Scalar): Tensor =>
  tensor([3, 3], (k) => (k === 8 ? last : a.entries[k]));

export interface FormulationContext {
  readonly space: Space;
  readonly formulas: PlaceFormulas;
  readonly kinematics: Kinematics;
  readonly cellSize: number;
  /** Whether the second and third fields are the volumetric ones. */
  readonly isMixed: boolean;
  /** If any material depends on it. */
  readonly temperature?: { readonly field: Field; readonly initial: number };
}

/** The shear and bulk moduli at no strain, at one place. */
function initialModuli(
  { space, formulas, temperature }: FormulationContext,
  energy: Scalar,
  kinematic: Tensor,
  isFinite: boolean,
  place: number[],
): { shear: number; bulk: number } {
  const { entries } = kinematic;
  const second = (i: number, j: number): Scalar =>
    gradient(gradient(energy, [entries[i]])[0], [entries[j]])[0];
  const [shear, normal, lateral] = substitute(
    thaw([second(1, 1), second(0, 0), second(0, 4)]),
    [...entries, formulas.time, ...space.position, ...(temperature?.field.value ?? [])],
    [
      ...I.entries.map((entry) => (isFinite ? entry : ZERO)),
      ZERO,
      ...place.map(constant),
      ...(temperature ? [constant(temperature.initial)] : []),
    ],
  ).map((modulus) => modulus.value);
  return { shear: shear > 0 && shear < Infinity ? shear : 1, bulk: (normal + 2 * lateral) / 3 };
}

/**
 * Simo, Taylor and Pister's three-field energy, W(F̄) + p (J − θ) with F̄ = (θ/J)^⅓ F.
 * The unknowns are scaled to lengths, so that all residuals are forces.
 */
function threeFieldEnergy(
  { space, cellSize }: FormulationContext,
  energy: Scalar,
  kinematic: Tensor,
  isFinite: boolean,
  shear: number,
): { stored: Scalar; total: Scalar; dilatation: Scalar } {
  const [, theta, p] = space.fields;
  const change = times(1 / cellSize, theta.value[0]);
  const dilatation = add(ONE, change);
  const meanStress = (slot: Scalar): Scalar => times(shear / cellSize, slot);
  const J = determinant(kinematic);
  const excess = isFinite ? sub(J, dilatation) : sub(trace(kinematic), change);
  const modified = isFinite
    ? scale(pow(div(dilatation, J), constant(1 / 3)), kinematic)
    : plus(kinematic, scale(times(-1 / 3, excess), I));
  const [stored] = substitute([energy], kinematic.entries, modified.entries);
  let total = add(stored, mul(meanStress(p.value[0]), excess));
  const { topology } = space.mesh;
  if (p.interpolation === 'linear' && topology.reference(topology.bodyCells[0]).order === 1) {
    // Equal orders are unstable without Dohrmann and Bochev's projection term.
    const wobble = meanStress(sub(p.value[0], p.centre[0]));
    total = sub(total, times(0.5 / shear, mul(wobble, wobble)));
  }
  return { stored, total, dilatation };
}

/** `place` is any place within the material. */
export function formulate(
  context: FormulationContext,
  material: Material,
  place: number[],
): Formulation {
  const { space, formulas, kinematics } = context;
  const isFinite = material.strain === 'finite';
  const { isMixed, temperature } = context;
  const kinematic = variables([3, 3]);
  const plain = material.energy(kinematic, {
    ...(temperature && { T: scalar(temperature.field.value[0]) }),
    ...formulas.scope,
  });
  const { shear, bulk } = initialModuli(
    context,
    plain,
    kinematic,
    isFinite,
    place.slice(0, space.dimension),
  );
  const { stored, total, dilatation } = isMixed
    ? threeFieldEnergy(context, plain, kinematic, isFinite, shear)
    : { stored: plain, total: plain, dilatation: ONE };

  // In plane stress, the (logarithmic) strain across the sheet makes the energy stationary.
  let H = kinematics.displacementGradient;
  const across = kinematics.analysis === 'planeStress' ? variable() : undefined;
  const inPlaneRatio = determinant(plus(I, H));
  if (across) H = withLastEntry(H, isFinite ? sub(apply('exp', across), ONE) : across);
  const F = plus(I, H);
  const actual = (expressions: readonly Scalar[]): Scalar[] =>
    substitute(expressions, kinematic.entries, (isFinite ? F : H).entries);
  const [energy, density] = actual([stored, total]);
  const local: LocalSystem | undefined = across && {
    unknowns: [across],
    start: [isFinite ? neg(apply('log', inPlaneRatio)) : ZERO],
    residuals: gradient(density, [across]),
    stepLimit: isFinite ? 0.3 : Infinity,
  };

  const J = determinant(F);
  const P = { shape: [3, 3], entries: actual(gradient(total, kinematic.entries)) };
  const stress = symmetricPart(isFinite ? scale(div(ONE, J), product(P, transpose(F))) : P);
  const hoopStretch = kinematics.analysis === 'axisymmetric' ? F.entries[8] : ONE;
  const isRich =
    kinematics.analysis === 'axisymmetric' || space.fields.at(1)?.interpolation === 'linear';
  const form = energyForm(space, mul(kinematics.weight, density), {
    parameters: [formulas.time],
    accuracy: isRich ? 'mass' : 'stiffness',
    local,
    admissible: isFinite
      ? [hoopStretch, dilatation].reduce(min, across ? inPlaneRatio : J)
      : undefined,
  });
  return { form, energy, stress, displacementGradient: H, bulkRatio: bulk / shear };
}
