import { gradient, jacobian } from '../formula/differentiate.ts';
import { dependsOn, reachable, type Scalar, thaw, ZERO } from '../formula/scalar.ts';
import { consistentTangent, type LocalSystem, type Sensitivities } from './local-system.ts';
import type { Accuracy } from './quadrature.ts';
import { type Field, slotsOf, type Space } from './space.ts';

/** What kernels need to know about expressions at a quadrature point. */
export interface PointProblem {
  /** Variables that the caller gives values for, such as time. */
  readonly parameters: readonly Scalar[];
  readonly local?: LocalSystem;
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
export interface Form extends FormOptions {
  readonly slots: readonly Slot[];
  readonly flux: readonly Scalar[];
  /** ∂flux[i]/∂slots[j] */
  readonly tangent: readonly (readonly Scalar[])[];
  readonly symmetric: boolean;
  /** Whether the tangent never changes. */
  readonly linear: boolean;
  /** @internal Whether it changes only with given fields, parameters and the history. */
  readonly linearInSought: boolean;
  /** What the tangent needs of the local system. */
  readonly sensitivities?: Sensitivities;
}

export interface FormOptions extends PointProblem {
  /** Must stay positive, as a volume ratio must. */
  readonly admissible?: Scalar;
  /** For variables of `space.history.old`, their values at the end of the step. */
  readonly updates?: ReadonlyMap<Scalar, Scalar>;
}

/** A form from the flux that goes with each tested variable. `hasPotential` promises symmetry. */
export function residualForm(
  space: Space,
  fluxes: ReadonlyMap<Scalar, Scalar>,
  options: FormOptions,
  hasPotential = false,
): Form {
  const { local, parameters } = options;
  const used = new Set(reachable([...fluxes.values(), ...(local?.residuals ?? [])]));
  const fluxOf = ({ variable }: Slot): Scalar => fluxes.get(variable) ?? ZERO;
  const slots = allSlots(space).filter(
    (slot) => !slot.field.isGiven && (fluxOf(slot) !== ZERO || used.has(slot.variable)),
  );
  const variables = slots.map((slot) => slot.variable);
  const flux = slots.map(fluxOf);
  const consistent = local && consistentTangent(flux, variables, local);
  let tangent = consistent?.tangent ?? jacobian(flux, variables);
  if (hasPotential)
    tangent = tangent.map((row, i) => row.map((entry, j) => (j < i ? tangent[j][i] : entry)));
  const entries = thaw(tangent.flat());
  const changing = [
    ...allSlots(space).map((slot) => slot.variable),
    ...parameters,
    ...(local?.unknowns ?? []),
    ...(consistent?.sensitivities.variables.flat() ?? []),
    ...space.history.old,
    ...space.history.latest,
  ];
  return {
    ...options,
    slots,
    flux,
    tangent,
    sensitivities: consistent?.sensitivities,
    symmetric: tangent.every((row, i) => row.every((entry, j) => entry === tangent[j][i])),
    linear: !dependsOn(entries, changing),
    linearInSought: !local && !dependsOn(entries, variables),
  };
}

/**
 * The form that makes the integral of an energy density stationary. With a local system, the flux
 * is the derivative at fixed local unknowns, and the tangent is taken to be symmetric.
 */
export function energyForm(space: Space, density: Scalar, options: FormOptions): Form {
  const variables = allSlots(space).map((slot) => slot.variable);
  const fluxes = gradient(density, variables).map((flux, k) => [variables[k], flux] as const);
  return residualForm(space, new Map(fluxes), options, true);
}
