import {
  InputError,
  listNames,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import type { Value } from '../../../fem/place-formula.ts';
import type { Matrix } from '../../../linalg/small-matrix.ts';
import { type Elasticity, stiffnessOf } from '../../crystal/elasticity.ts';
import { GRAIN_OPTIONS, type GrainOptions } from '../../crystal/grains.ts';
import { type SlipSystem, slipSystems, type SlipTable } from '../../crystal/slip-systems.ts';
import type { SolidOptions } from '../../solid/body.ts';

export interface CrystalFractureOptions
  extends GrainOptions, Pick<SolidOptions, 'analysis' | 'thickness' | 'lockingFree' | 'constants'> {
  /** In the lattice's axes: isotropic, cubic or any other constants. */
  elasticity: Elasticity;
  /** The default is `'fcc'`. */
  slipSystems?: SlipTable;
  /** Y₀, the first resistance to slip: for all systems, or by their `family`. */
  yieldStress: number | Readonly<Record<string, number>>;
  /** H₀, by which a system's resistance grows for each unit of its slip. The default is 0. */
  hardening?: number;
  /** ρ, the share of that by which the other systems harden: from 0, the default, to 1. */
  latentRatio?: number;
  /** q, at least 2. The slip rate grows with the power q − 1 of the stress. */
  exponent: number;
  /** d₀, a stress for each unit of time: at its resistance Y, a system slips at the rate d₀/Y. */
  flowRate: number;
  /** Gc, the energy of a unit of crack area. */
  toughness: number;
  /** l, half the ℓ of the brittle model. Cells on the crack's path should be about l/2 long. */
  length: number;
  /** The accumulated slip at which the degradation is s². */
  criticalSlip: number;
  /** β, which resists the rate of s. The default is 0. */
  viscosity?: number;
  /** Formulas of the place. The integrity s is 1 by default, and the accumulated slip 0. */
  initial?: { integrity?: Value; accumulatedSlip?: Value };
  /** Regions of nodes, edges or faces where s is held at 0. */
  cracks?: readonly string[];
}

export interface Crystal {
  readonly stiffness: Matrix;
  readonly systems: readonly SlipSystem[];
  /** For each system. */
  readonly yieldStresses: readonly number[];
  readonly hardening: number;
  readonly latentRatio: number;
  readonly exponent: number;
  readonly flowRate: number;
  readonly toughness: number;
  readonly length: number;
  readonly criticalSlip: number;
  readonly viscosity: number;
}

const OPTIONS = [
  'elasticity',
  'slipSystems',
  'yieldStress',
  'hardening',
  'latentRatio',
  'exponent',
  'flowRate',
  'toughness',
  'length',
  'criticalSlip',
  'viscosity',
  'initial',
  'cracks',
  'analysis',
  'thickness',
  'lockingFree',
  'constants',
  ...GRAIN_OPTIONS,
];

const MOST_SYSTEMS = 48;
const LARGEST_EXPONENT = 1000;

function yieldStressesOf(
  systems: readonly SlipSystem[],
  given: CrystalFractureOptions['yieldStress'],
): number[] {
  if (typeof given !== 'object') return systems.map(() => requirePositive('yieldStress', given));
  const families = systems.flatMap(({ family }) => family ?? []);
  requireKnownKeys('yieldStress', given, families);
  return systems.map(({ family }, index) => {
    if (family !== undefined && Object.hasOwn(given, family))
      return requirePositive(`The yieldStress of '${family}'`, given[family]);
    throw new InputError(
      `yieldStress has no value for slip system ${index + 1}. The families are ${listNames(families)}.`,
    );
  });
}

export function readCrystal(options: CrystalFractureOptions): Crystal {
  requireKnownKeys('crystalFracture', options, OPTIONS);
  requireKnownKeys('initial', options.initial ?? {}, ['integrity', 'accumulatedSlip']);
  if (!Array.isArray(options.cracks ?? []))
    throw new InputError("cracks needs a list of regions, such as ['notch'].");
  const systems = slipSystems(options.slipSystems ?? 'fcc');
  requireWithin('The number of slip systems', systems.length, 1, MOST_SYSTEMS);
  return {
    stiffness: stiffnessOf(options.elasticity),
    systems,
    yieldStresses: yieldStressesOf(systems, options.yieldStress),
    hardening: requireNonNegative('hardening', options.hardening ?? 0),
    latentRatio: requireWithin('latentRatio', options.latentRatio ?? 0, 0, 1),
    exponent: requireWithin('exponent', options.exponent, 2, LARGEST_EXPONENT),
    flowRate: requirePositive('flowRate', options.flowRate),
    toughness: requirePositive('toughness', options.toughness),
    length: requirePositive('length', options.length),
    criticalSlip: requirePositive('criticalSlip', options.criticalSlip),
    viscosity: requireNonNegative('viscosity', options.viscosity ?? 0),
  };
}
