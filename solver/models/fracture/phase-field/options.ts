import {
  InputError,
  requireChoice,
  requireKnownKeys,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import type { Value } from '../../../fem/place-formula.ts';
import { formula } from '../../../formula/formula.ts';
import type { VectorValue } from '../../solid/loaded-body.ts';
import type { Material } from '../../solid/materials.ts';
import { DEGRADING_OPTIONS, type DegradingOptions } from '../body.ts';
import { DEFAULT_DEGRADATION, Degradation } from '../degradation.ts';
import type { FractureConstants } from './energies.ts';

export interface PhaseFieldFractureOptions extends DegradingOptions {
  /** Gc, the energy of a unit of crack area: a number, or a formula of the place. */
  toughness: Value;
  /** ℓ. Cells on the crack's path should be at most half as long. */
  length: number;
  /** Gives the body inertia. Loads that do not mention `t` then act at once. */
  density?: Value;
  /** The Kelvin–Voigt tensor D: a time that multiplies the stiffness, or a material of its own. */
  damping?: number | Material;
  /** The factor on D, as a formula of `z`. By default it is `degradation`. */
  dampingDegradation?: string;
  /** M, which resists the rate of z: a number, or a formula of the step's length `tau`. The default is 0. */
  viscosity?: Value;
  /**
   * What keeps a crack from healing: a smooth penalty on the rate of z, the default with a density;
   * or the bound z ≤ its last value, the default without.
   */
  irreversibility?: 'penalty' | 'bound';
  /** A factor on the penalty's weight, which is otherwise the number of steps. */
  penalty?: number;
  /** Regions of nodes, edges or faces that are cracks from the start. */
  cracks?: readonly string[];
  /** Formulas of the place. The integrity z is 1 by default. */
  initial?: { displacement?: VectorValue; velocity?: VectorValue; integrity?: Value };
}

export interface FractureSettings extends FractureConstants {
  readonly isDynamic: boolean;
  readonly isBounded: boolean;
  readonly penalty: number;
  viscosity(tau: number): number;
}

const OPTIONS = [
  'toughness',
  'length',
  'density',
  'damping',
  'dampingDegradation',
  'viscosity',
  'irreversibility',
  'penalty',
  'cracks',
  'initial',
];

export function readOptions(options: PhaseFieldFractureOptions): FractureSettings {
  requireKnownKeys('phaseFieldFracture', options, [...DEGRADING_OPTIONS, ...OPTIONS]);
  const { density = 0, damping, viscosity = 0, constants, initial = {}, cracks = [] } = options;
  requireKnownKeys('initial', initial, ['displacement', 'velocity', 'integrity']);
  const isDynamic = density !== 0;
  if (initial.velocity !== undefined && !isDynamic)
    throw new InputError('An initial velocity needs a density.');
  if (!Array.isArray(cracks))
    throw new InputError("cracks needs a list of regions, such as ['notch'].");
  if (damping !== undefined && typeof damping !== 'object')
    requireWithin('damping', damping, 0, Infinity);
  const irreversibility = options.irreversibility ?? (isDynamic ? 'penalty' : 'bound');
  const isBounded =
    requireChoice('irreversibility', irreversibility, ['penalty', 'bound']) === 'bound';
  if (isBounded && options.penalty !== undefined)
    throw new InputError("penalty needs irreversibility: 'penalty'.");
  const { degradation = DEFAULT_DEGRADATION, dampingDegradation = degradation } = options;
  const viscosityOf = formula(String(viscosity), { inputs: { tau: [] }, constants });
  return {
    toughness: options.toughness,
    length: requirePositive('length', options.length),
    density,
    damping,
    degradation: new Degradation('degradation', degradation, constants, isBounded),
    dampingDegradation: new Degradation(
      'dampingDegradation',
      dampingDegradation,
      constants,
      isBounded,
    ),
    isDynamic,
    isBounded,
    penalty: isBounded ? 0 : requirePositive('penalty', options.penalty ?? 1),
    viscosity: (tau) => requireWithin('viscosity', viscosityOf({ tau })[0], 0, Infinity),
  };
}
