/** Damage whose energy is relaxed at every quadrature point, as a material of `solid`. */
import {
  brief,
  briefPoint,
  InputError,
  requireChoice,
  requireKnownKeys,
  requireWithin,
} from '../../../errors.ts';
import { ruleFor } from '../../../fem/quadrature.ts';
import { diagonal } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { locate } from '../../../mesh/locate.ts';
import { outputs } from '../../../run/outputs.ts';
import { requireBoolean } from '../../../stepping/options.ts';
import type { Body } from '../../solid/body.ts';
import type { Stepper } from '../../solid/inelasticity.ts';
import type { Material } from '../../solid/materials.ts';
import { SolidState } from '../../solid/state.ts';
import { DAMAGE_OPTIONS, damageLaw, type DamageOptions } from '../damage-energy.ts';
import { EnergyDescent } from './descent.ts';
import type { Laminate } from './laminate.ts';
import { rowLayout, rowVariables, storedExpansion } from './point-row.ts';
import {
  type Descent,
  DESCENTS,
  LaminatePoints,
  type RelaxedLaw,
  rowOffsets,
  storedLaminate,
} from './points.ts';
import { LAMINATE_OPTIONS, type LaminateOptions, laminateSetup } from './setup.ts';

export interface RelaxedDamageOptions extends DamageOptions, LaminateOptions {
  /** The levels of layers, up to 6. The default is 3, and 0 leaves the energy unrelaxed. */
  depth?: number;
  /** The samples along a line. The phases are refined afterwards, so the default is only 200. */
  samples?: number;
  /** The default is 1e-6. */
  leastGain?: number;
  /** Whether a point prefers the directions that it has. The default is true. */
  continuity?: boolean;
  /**
   * The default, `'newton'`, has the laminate's exact tangent. `'mean'` has the mean of its
   * phases' tangents, and `'steepest'` the stiffness at rest.
   */
  descent?: Descent;
}

/** A laminate starts with a thin far phase and a near one next to F, which coarse samples miss. */
const ZOOM = 64;

/** By the material's list of variables, which is all that results know of it. */
const laws = new WeakMap<object, RelaxedLaw>();

function pointsOf(body: Body): LaminatePoints[] {
  if (body.kinematics.analysis === 'planeStress' || body.isMixed)
    throw new InputError("relaxedDamage works neither in 'planeStress' nor with lockingFree.");
  return body.parts.flatMap((part) => {
    const law = laws.get(part.material.inelasticity?.variables ?? []);
    if (law && part.material.isThermal) throw new InputError('relaxedDamage cannot be expanding.');
    if (law && law.energy.rows === 3 && body.kinematics.analysis === 'planeStrain')
      throw new InputError('In plane strain, relaxedDamage needs dimension: 2.');
    return law ? [new LaminatePoints(body, part, law)] : [];
  });
}

const stepper: Stepper = {
  defaults: { tolerance: 1e-6, maxIterations: 500 },
  modelFor(body) {
    const parts = pointsOf(body);
    let hasWarned = false;
    return {
      advice: 'The load may be more than the damaged body can carry. Try to prescribe its motion.',
      solveStep(equations, gap, options, { to }) {
        const result = new EnergyDescent(equations, parts).solve(gap, options);
        for (const part of result.fault ? [] : parts) {
          const [reach, { radius }] = [part.commit(equations.latest), part.law.setup];
          if (hasWarned || reach <= radius) continue;
          hasWarned = true;
          outputs.warn(
            `At t = ${brief(to)} a phase has an entry of ${brief(reach)}, outside the box of radius ${brief(radius)}, so laminates may be missed. Take a larger radius.`,
          );
        }
        return result;
      },
    };
  },
};

/**
 * Isotropic damage at finite strain. Where it would soften, a point forms a laminate of weakly and
 * strongly damaged phases, so that the result does not depend on the mesh.
 * @example
 * const material = relaxedDamage({
 *   elastic: 'mu/2 * (F:F - 3) - mu*log(J) + lambda/2 * log(J)^2',
 *   constants: { mu: 0.9, lambda: 0.4 },
 *   damage: { limit: 0.9, scale: 0.3 },
 *   dimension: 2,
 *   radius: 5,
 * });
 */
export function relaxedDamage(options: RelaxedDamageOptions): Material {
  const keys = [...DAMAGE_OPTIONS, ...LAMINATE_OPTIONS, 'continuity', 'descent'];
  requireKnownKeys('relaxedDamage', options, keys);
  outputs.usesMethod('envelope-hroc');
  const { energy, advance } = damageLaw(options);
  const { samples = 200, leastGain = 1e-6 } = options;
  const continuity = requireBoolean('continuity', options.continuity ?? true);
  const depth = requireWithin('depth', options.depth ?? 3, 0, 6);
  const setup = { ...laminateSetup(energy, { ...options, samples, depth, leastGain }), zoom: ZOOM };
  const descent = requireChoice('descent', options.descent ?? 'newton', DESCENTS);
  const atRest = energy.flatten(diagonal(range(energy.rows).map(() => 1)));
  const stiffness = energy.withDerivatives((derivatives) => {
    derivatives.compute(atRest);
    return derivatives.tangent.slice();
  });
  const variables = rowVariables(energy.rows, stiffness, advance([options.alpha ?? 0, ...atRest]));
  const layout = rowLayout(setup);
  laws.set(variables, { energy, advance, setup, continuity, descent });
  return {
    strain: 'finite',
    isPlanar: energy.rows === 2,
    energy: (kinematic, place) => storedExpansion(variables, stiffness, kinematic, place),
    inelasticity: {
      variables,
      isVariational: true,
      evolve: ({ latest }) => ({ next: latest }),
      spareWidth: layout.width - layout.trees,
      stepper,
    },
  };
}

/**
 * The laminate at the quadrature point nearest to a place of the undeformed body.
 * @example const { grid, fields } = laminateAt(state, [0, 0.35]).cell();
 */
export function laminateAt(state: SolidState, place: readonly number[]): Laminate {
  if (!(state instanceof SolidState))
    throw new InputError('laminateAt needs the state of a solid.');
  const { body, solution } = state;
  const { cell, reference } = locate(body.mesh, place);
  const law = laws.get(body.parts[body.partOf[cell]].material.inelasticity?.variables ?? []);
  if (!law) throw new InputError(`The material at ${briefPoint(place)} is no relaxedDamage.`);
  const rule = ruleFor(body.mesh.topology.reference(cell).type, body.space.history.accuracy);
  const distances = rule.map((own) =>
    Math.hypot(...own.point.map((x, axis) => x - reference[axis])),
  );
  const offset = rowOffsets(body, cell)[distances.indexOf(Math.min(...distances))];
  return storedLaminate(law, solution.history.subarray(offset));
}
