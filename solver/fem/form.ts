import { gradient, jacobian } from '../formula/differentiate.ts';
import { dependsOn, div, mul, reachable, type Scalar, sub, thaw, ZERO } from '../formula/scalar.ts';
import type { Accuracy } from './quadrature.ts';
import { type Field, slotsOf, type Space } from './space.ts';

/** One scalar equation that is solved at each quadrature point. */
export interface LocalEquation {
  readonly unknown: Scalar;
  readonly start: Scalar;
  readonly residual: Scalar;
  /** The longest Newton step. */
  readonly stepLimit: number;
}

/** What kernels need to know about expressions at a quadrature point. */
export interface PointProblem {
  /** Variables that the caller gives values for, such as time. */
  readonly parameters: readonly Scalar[];
  readonly local?: LocalEquation;
  readonly accuracy: Accuracy;
}

/** A variable that a form is linear in when tested: a slot of one component of a field. */
export interface Slot {
  readonly field: Field;
  readonly component: number;
  readonly index: number;
  readonly variable: Scalar;
}

export const allSlots = (space: Space): Slot[] =>
  space.fields.flatMap((field) =>
    field.value.flatMap((_, component) =>
      slotsOf(field, component).map((variable, index) => ({ field, component, index, variable })),
    ),
  );

/** The residual ∫ Σ flux · (shape slot), and its derivative. */
export interface Form extends PointProblem {
  readonly slots: readonly Slot[];
  readonly flux: readonly Scalar[];
  /** ∂flux[i]/∂slots[j] */
  readonly tangent: readonly (readonly Scalar[])[];
  readonly symmetric: boolean;
  /** Whether the tangent never changes. */
  readonly linear: boolean;
  /** Must stay positive, as a volume ratio must. */
  readonly admissible?: Scalar;
}

export interface FormOptions extends PointProblem {
  readonly admissible?: Scalar;
}

/** A form from the flux that goes with each tested variable. */
export function residualForm(
  space: Space,
  fluxes: ReadonlyMap<Scalar, Scalar>,
  options: FormOptions,
  hasPotential = false,
): Form {
  const { local, parameters } = options;
  const used = new Set(reachable([...fluxes.values(), local?.residual ?? ZERO]));
  const fluxOf = ({ variable }: Slot): Scalar => fluxes.get(variable) ?? ZERO;
  const slots = allSlots(space).filter(
    (slot) => !slot.field.isGiven && (fluxOf(slot) !== ZERO || used.has(slot.variable)),
  );
  const variables = slots.map((slot) => slot.variable);
  const flux = slots.map(fluxOf);
  let tangent = jacobian(flux, variables);
  if (local) {
    // The implicit function theorem: dz/dv = −(∂g/∂v) / (∂g/∂z).
    const [slope, ...coupling] = gradient(local.residual, [local.unknown, ...variables]);
    const response = jacobian(flux, [local.unknown]).map(([entry]) => div(entry, slope));
    tangent = tangent.map((row, i) =>
      row.map((entry, j) => sub(entry, mul(response[i], coupling[j]))),
    );
  }
  if (hasPotential)
    tangent = tangent.map((row, i) => row.map((entry, j) => (j < i ? tangent[j][i] : entry)));
  const changing = [
    ...allSlots(space).map((slot) => slot.variable),
    ...parameters,
    ...(local ? [local.unknown] : []),
  ];
  return {
    ...options,
    slots,
    flux,
    tangent,
    symmetric: tangent.every((row, i) => row.every((entry, j) => entry === tangent[j][i])),
    linear: !dependsOn(thaw(tangent.flat()), changing),
  };
}

/** The form that makes the integral of an energy density stationary. */
export function energyForm(space: Space, density: Scalar, options: FormOptions): Form {
  const variables = allSlots(space).map((slot) => slot.variable);
  const fluxes = gradient(density, variables).map((flux, k) => [variables[k], flux] as const);
  return residualForm(space, new Map(fluxes), options, true);
}
