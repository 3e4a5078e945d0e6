/** Inelastic laws that a script writes as formulas. */
import { InputError, listNames, requireChoice, requireKnownKeys } from '../../errors.ts';
import { withConstants } from '../../fem/place-formula.ts';
import { gradient } from '../../formula/differentiate.ts';
import {
  type Constants,
  evaluate,
  type Numeric,
  numericTensor,
  type Scope,
} from '../../formula/evaluate.ts';
import { dependsOn, substitute, variable } from '../../formula/scalar.ts';
import {
  asScalar,
  sameShape,
  scalar,
  symmetricPart,
  type Tensor,
  transpose,
  variables,
} from '../../formula/tensor.ts';
import { range } from '../../linalg/vector.ts';
import {
  type Inelasticity,
  type InternalVariable,
  packed,
  unpackedAll,
  VARIABLE_KINDS,
  type VariableKind,
  widthOf,
} from './inelasticity.ts';
import { kinematicScope, type Material, trialPlace } from './materials.ts';

export interface InelasticOptions {
  /** The default is `'small'`, with the strain `eps`. `'finite'` has `F`, `C` and `J`. */
  strain?: 'small' | 'finite';
  /** What each point remembers: scalars, and symmetric or general 3×3 tensors. */
  variables: Readonly<Record<string, VariableKind>>;
  /** Their values at the start. The default is 0. */
  initial?: Readonly<Record<string, Numeric>>;
  /** The stored energy. Its derivative by the strain is the stress. */
  energy: string;
  /**
   * For each variable, a formula of its shape that is zero at the end of a step. It may also use
   * the step's length `dt`, the stress `sigma` (at finite strain `P`), and each variable at the
   * step's start, as `name_old`. Scale it like the variable.
   */
  evolution: Readonly<Record<string, string>>;
  constants?: Constants;
}

const RESERVED = ['eps', 'sigma', 'F', 'C', 'J', 'P', 'I', 'T', 'W', 'X', 'dt', 'pi', ...'tuxyz'];
const shapeOf = (kind: VariableKind): number[] => (kind === 'scalar' ? [] : [3, 3]);

function readVariables({ variables: given, initial = {} }: InelasticOptions): InternalVariable[] {
  const names = Object.keys(given ?? {});
  if (names.length === 0)
    throw new InputError("inelastic needs variables, such as { ep: 'symmetric' }.");
  requireKnownKeys('initial', initial, names);
  return names.map((name) => {
    if (RESERVED.includes(name) || !/^\p{L}[\p{L}\d_]*$/u.test(name))
      throw new InputError(
        `A variable cannot be called '${name}'. Take a plain word other than ${listNames(RESERVED)}.`,
      );
    const kind = requireChoice(`The kind of '${name}'`, given[name], VARIABLE_KINDS);
    if (!Object.hasOwn(initial, name)) return { name, kind, label: name };
    const start = numericTensor(`The initial '${name}'`, initial[name]);
    const fits =
      sameShape(start.shape, shapeOf(kind)) &&
      (kind !== 'symmetric' || transpose(start).entries.every((a, k) => a === start.entries[k]));
    if (!fits) throw new InputError(`The initial '${name}' must be ${kind}, as the variable is.`);
    return { name, kind, label: name, initial: packed(kind, start).map(({ value }) => value) };
  });
}

/**
 * A material with a memory, from its energy and an implicit step of its internal variables. Each
 * point solves that step by Newton's method, and the consistent tangent follows.
 * @example
 * const maxwell = inelastic({
 *   variables: { ev: 'symmetric' },
 *   energy: 'e = dev(eps) - ev; K/2 * tr(eps)^2 + mu * e:e',
 *   evolution: { ev: 'ev - ev_old - dt * dev(sigma) / (2*eta)' },
 *   constants: { K: 100, mu: 30, eta: 5 },
 * });
 */
export function inelastic(options: InelasticOptions): Material {
  const keys = ['strain', 'variables', 'initial', 'energy', 'evolution', 'constants'];
  requireKnownKeys('inelastic', options, keys);
  const strain = requireChoice('strain', options.strain ?? 'small', ['small', 'finite']);
  const internal = readVariables(options);
  const names = internal.map(({ name }) => name);
  requireKnownKeys('evolution', options.evolution, names);
  const missing = names.find((name) => options.evolution[name] === undefined);
  if (missing) throw new InputError(`evolution has no formula for '${missing}'.`);

  const scopeOf = (kinematic: Tensor, place: Scope, own: Scope): Scope => ({
    ...kinematicScope(strain, kinematic, place, {}),
    ...withConstants(own, options.constants ?? {}),
  });
  const energy: Material['energy'] = (kinematic, place) => {
    const own = Object.fromEntries(names.map((name) => [name, place[name]]));
    return asScalar(evaluate(options.energy, scopeOf(kinematic, place, own), []));
  };
  const evolve: Inelasticity['evolve'] = ({ kinematic, place, old, duration }) => {
    const unknowns = range(widthOf(internal)).map(variable);
    const next = unpackedAll(internal, unknowns);
    const free = variables([3, 3]);
    const derivative = gradient(energy(free, { ...place, ...next }), free.entries);
    const P = { shape: [3, 3], entries: substitute(derivative, free.entries, kinematic.entries) };
    const scope = scopeOf(kinematic, place, {
      ...next,
      ...Object.fromEntries(names.map((name) => [`${name}_old`, old[name]])),
      ...(strain === 'finite' ? { P } : { sigma: symmetricPart(P) }),
      dt: scalar(duration),
    });
    const residuals = internal.flatMap(({ name, kind }) => {
      const residual = evaluate(options.evolution[name], scope, shapeOf(kind));
      return packed(kind, kind === 'symmetric' ? symmetricPart(residual) : residual);
    });
    const start = internal.flatMap(({ name, kind }) => packed(kind, old[name] as Tensor));
    return { next, local: { unknowns, start, residuals } };
  };

  // Reading the formulas now reports a mistake at the line that made it.
  const [kinematic, place] = [variables([3, 3]), trialPlace()];
  const old = unpackedAll(internal, range(widthOf(internal)).map(variable));
  const { local } = evolve({
    kinematic,
    place,
    old,
    latest: old,
    duration: variable(),
    fields: [],
  });
  const all = [energy(kinematic, { ...place, ...old }), ...(local?.residuals ?? [])];
  return {
    strain,
    energy,
    isThermal: dependsOn(all, place.T.entries),
    inelasticity: { variables: internal, isVariational: false, evolve },
  };
}
