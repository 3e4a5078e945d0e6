import { allSlots, type Form, type PointProblem, residualForm } from '../../fem/form.ts';
import type { LocalSystem } from '../../fem/local-system.ts';
import type { PlaceFormulas } from '../../fem/place-formula.ts';
import type { Accuracy } from '../../fem/quadrature.ts';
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
  scalar,
  scale,
  symmetricPart,
  type Tensor,
  tensor,
  trace,
  variables,
} from '../../formula/tensor.ts';
import { range } from '../../linalg/vector.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { initialNumbers, packedAll, unpackedAll, widthOf } from './inelasticity.ts';
import type { Analysis, Kinematics } from './kinematics.ts';
import type { Material } from './materials.ts';
import { cauchyStress } from './stress.ts';

/** One material's equations at a quadrature point. */
export interface Formulation {
  readonly form: Form;
  /** What samplers of the expressions below must solve. */
  readonly sampling: PointProblem;
  /** The internal variables, by name. */
  readonly internal: Readonly<Record<string, Tensor>>;
  /** For each unit of undeformed volume. */
  readonly energy: Scalar;
  readonly displacementGradient: Tensor;
  /** Cauchy's stress. */
  readonly stress: Tensor;
  /** The bulk modulus over the shear modulus, at no strain. */
  readonly bulkRatio: number;
  readonly shearModulus: number;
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
  readonly accuracy: Accuracy;
  /** The length of the step. */
  readonly duration: Scalar;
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
): { stored: Scalar; total: Scalar; dilatation: Scalar; modified: Tensor } {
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
  return { stored, total, dilatation, modified };
}

/** How many numbers a point of a material keeps. In plane stress, the last is the strain across. */
export function historyWidth(material: Material, analysis: Analysis): number {
  const { inelasticity } = material;
  return inelasticity ? widthOf(inelasticity.variables) + Number(analysis === 'planeStress') : 0;
}

/** Adds plane stress's equation, which holds at every point, to a material's own. */
function joined(across: LocalSystem, own?: LocalSystem): LocalSystem {
  if (!own) return across;
  return {
    unknowns: [...across.unknowns, ...own.unknowns],
    start: [...across.start, ...substitute(own.start, across.unknowns, across.start)],
    residuals: [...across.residuals, ...own.residuals],
    stepLimit: across.stepLimit,
  };
}

/** `place` is any place within the material. */
export function formulate(
  context: FormulationContext,
  material: Material,
  place: number[],
): Formulation {
  const { space, formulas, kinematics, isMixed, temperature, accuracy, duration } = context;
  const isFinite = material.strain === 'finite';
  const { inelasticity } = material;
  const remembered = inelasticity?.variables ?? [];
  // Stresses are derivatives at fixed internal variables, so those are free until then.
  const [kinematic, fixed] = [variables([3, 3]), range(widthOf(remembered)).map(variable)];
  const scope = {
    ...(temperature && { T: scalar(temperature.field.value[0]) }),
    ...formulas.scope,
  };
  const plain = material.energy(kinematic, { ...scope, ...unpackedAll(remembered, fixed) });
  const [virgin] = substitute([plain], fixed, initialNumbers(remembered).map(constant));
  const { shear, bulk } = initialModuli(
    context,
    virgin,
    kinematic,
    isFinite,
    place.slice(0, space.dimension),
  );
  const { stored, total, dilatation, modified } = isMixed
    ? threeFieldEnergy(context, plain, kinematic, isFinite, shear)
    : { stored: plain, total: plain, dilatation: ONE, modified: kinematic };

  // In plane stress, the (logarithmic) strain across the sheet makes the energy stationary.
  let H = kinematics.displacementGradient;
  const across = kinematics.analysis === 'planeStress' ? variable() : undefined;
  const inPlaneRatio = determinant(plus(I, H));
  if (across) H = withLastEntry(H, isFinite ? sub(apply('exp', across), ONE) : across);
  const F = plus(I, H);
  const actual = (expressions: readonly Scalar[]): Scalar[] =>
    substitute(expressions, kinematic.entries, (isFinite ? F : H).entries);
  const [energy, density] = actual([stored, total]);

  const old = space.history.old.slice(0, historyWidth(material, kinematics.analysis));
  const internal = unpackedAll(remembered, old);
  const evolution = inelasticity?.evolve({
    kinematic: { shape: [3, 3], entries: actual(modified.entries) },
    place: scope,
    old: internal,
    duration,
    latest: unpackedAll(remembered, space.history.latest),
    fields: space.fields,
  });
  const next = evolution ? packedAll(remembered, evolution.next) : [];
  const evolved = (expressions: readonly Scalar[]): Scalar[] =>
    substitute(expressions, fixed, next);
  const thinning: LocalSystem | undefined = across && {
    unknowns: [across],
    start: [old.at(-1) ?? (isFinite ? neg(apply('log', inPlaneRatio)) : ZERO)],
    residuals: evolved(gradient(times(1 / shear, density), [across])),
    stepLimit: isFinite ? 0.3 : Infinity,
  };

  const J = determinant(F);
  const hoopStretch = kinematics.analysis === 'axisymmetric' ? F.entries[8] : ONE;
  const slots = allSlots(space).map((slot) => slot.variable);
  const fluxes = evolved(gradient(mul(kinematics.weight, density), slots)).map((flux, k) =>
    add(flux, mul(kinematics.weight, evolution?.fluxes?.get(slots[k]) ?? ZERO)),
  );
  const solved = across ? [...next, across] : next;
  const options = {
    parameters: [formulas.time, duration],
    accuracy,
    local: thinning ? joined(thinning, evolution?.local) : evolution?.local,
    updates: new Map(old.map((key, k) => [key, solved[k]])),
    admissible: isFinite
      ? [hoopStretch, dilatation].reduce(min, across ? inPlaneRatio : J)
      : undefined,
  };
  const form = residualForm(
    space,
    new Map(slots.map((key, k) => [key, fluxes[k]])),
    options,
    inelasticity?.isVariational ?? true,
  );

  // Results read what an accepted step has stored, and so solve nothing again.
  const unsolved = inelasticity && across ? [...fixed, across] : fixed;
  const settled = ({ shape, entries }: Tensor): Tensor => ({
    shape,
    entries: substitute(entries, unsolved, old),
  });
  const P = { shape: [3, 3], entries: actual(gradient(total, kinematic.entries)) };
  return {
    form,
    sampling: { parameters: [formulas.time], accuracy, local: inelasticity ? undefined : thinning },
    internal,
    energy: settled(scalar(energy)).entries[0],
    stress: settled(isFinite ? cauchyStress(P, F) : symmetricPart(P)),
    displacementGradient: settled(H),
    bulkRatio: bulk / shear,
    shearModulus: shear,
  };
}
