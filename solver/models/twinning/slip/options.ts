import {
  brief,
  InputError,
  requireChoice,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
} from '../../../errors.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import { scaled, withoutRoundOff } from '../../../linalg/lists.ts';
import {
  applied,
  dyad,
  type Matrix,
  matrixFunction,
  multiplied,
  rotated,
  transposed,
} from '../../../linalg/small-matrix.ts';
import { requireBoolean } from '../../../stepping/options.ts';
import { type Elasticity, rotatedStiffness, stiffnessOf } from '../../crystal/elasticity.ts';
import { GRAIN_OPTIONS, type GrainOptions } from '../../crystal/grains.ts';
import type { Nucleus } from '../../crystal/nuclei.ts';
import { latticeRotation } from '../../crystal/orientation.ts';
import {
  planeHexagonalSlipSystems,
  schmidTensor,
  type SlipSystem,
  slipSystems,
} from '../../crystal/slip-systems.ts';
import { mirror, twinKinematics, type TwinMode } from './kinematics.ts';

export interface TwinningOptions extends GrainOptions {
  /** `{ cOverA }`, or any shear in the x–y plane of the lattice. */
  twin: Exclude<TwinMode, string>;
  /** Of the matrix. Hexagonal constants have their c-axis along the lattice's y. */
  elasticity: Elasticity;
  /**
   * The critical resolved shear stresses τc, for `twin` and for each family of slip systems.
   * A mechanism that is left out does not act.
   */
  strengths: Readonly<Record<string, number>>;
  /** Of the matrix, in the x–y plane. With `cOverA` the default is one `basal` and two `pyramidal`. */
  slipSystems?: readonly SlipSystem[];
  /** H: all slip systems harden by H times the accumulated slip. The default is 0. */
  hardening?: number;
  /** γ̇₀, the rate of slip at an overstress of τc. */
  slipRate?: number;
  /** v₀, the speed of a twin boundary at an overstress of τc. */
  twinSpeed: number;
  /** Γ, for each unit of area. */
  interfaceEnergy: number;
  /** ℓ. A twin boundary is πℓ wide. */
  interfaceLength: number;
  /** εμ, which ties η to χ. By default 130 times the barrier 4Γ/(πℓ). */
  couplingPenalty?: number;
  /** `'logarithmic'`, the default, serves both conjugate twins alike; `'rankOne'` favours one. */
  mixing?: 'logarithmic' | 'rankOne';
  /** Builds rank-one mixing on the conjugate of the given system. */
  conjugate?: boolean;
  /** The default adds the rates of all mechanisms. `'multiplicative'` is for one slip system. */
  kinematics?: 'additive' | 'multiplicative';
  nuclei?: readonly Nucleus[];
  /** By default a nucleus cannot shrink. Without that, a small one is gone before the load has risen. */
  keepNuclei?: boolean;
  /** Named numbers for formulas. */
  constants?: Constants;
}

export interface Slip {
  /** s ⊗ n */
  readonly tensor: Matrix;
  readonly isInTwin: boolean;
  readonly strength: number;
  /** The index of its family. */
  readonly family: number;
}

/** The checked material, in the axes of the matrix's lattice. */
export interface Metal {
  /** G in Fᵗʷ = exp(ηG): ln U, or the shear itself. */
  readonly generator: Matrix;
  readonly twinShear: number;
  /** From the matrix's y axis clockwise to the twin's, in degrees. */
  readonly twinAngle: number;
  /** τc γ, the force that twinning must overcome. Undefined where it does not act. */
  readonly twinThreshold?: number;
  /** η̇₀ */
  readonly twinRate: number;
  /** Of the matrix and of the twin. */
  readonly stiffnesses: readonly [Matrix, Matrix];
  /** Those of the matrix come first. */
  readonly slips: readonly Slip[];
  readonly families: readonly string[];
  readonly slipRate: number;
  readonly hardening: number;
  readonly interfaceLength: number;
  /** Δf */
  readonly barrier: number;
  readonly couplingPenalty: number;
  readonly isMultiplicative: boolean;
}

const KEYS = [
  'twin',
  'elasticity',
  'strengths',
  'slipSystems',
  'hardening',
  'slipRate',
  'twinSpeed',
  'interfaceEnergy',
  'interfaceLength',
  'couplingPenalty',
  'mixing',
  'conjugate',
  'kinematics',
  'nuclei',
  'keepNuclei',
  'constants',
  ...GRAIN_OPTIONS,
];

const cleaned = (a: Matrix): Matrix => withoutRoundOff(a, 1e-14);

function requirePlane(name: string, { direction, normal }: SlipSystem): void {
  if (Math.hypot(direction[2], normal[2]) > 1e-9)
    throw new InputError(`${name} must lie in the x–y plane, since the model is in plane strain.`);
}

function readSystems({ twin, slipSystems: given }: TwinningOptions): SlipSystem[] {
  if (given === undefined) return 'cOverA' in twin ? planeHexagonalSlipSystems(twin.cOverA) : [];
  return slipSystems(given).map((system, k) => {
    requirePlane(`Slip system ${k + 1}`, system);
    if (system.family === 'twin')
      throw new InputError(`Slip system ${k + 1} needs another family than 'twin'.`);
    return { ...system, family: system.family ?? 'slip' };
  });
}

function readSlips(options: TwinningOptions, toTwin: Matrix): Pick<Metal, 'slips' | 'families'> {
  const { strengths } = options;
  const systems = readSystems(options);
  const known = [...new Set(systems.map(({ family = '' }) => family))];
  requireKnownKeys('strengths', strengths, ['twin', ...known]);
  const families = known.filter((name) => strengths[name] !== undefined);
  const inMatrix = families.flatMap((name, family) => {
    const strength = requirePositive(`strengths.${name}`, strengths[name]);
    return systems
      .filter((system) => system.family === name)
      .map((system) => ({ tensor: schmidTensor(system), isInTwin: false, strength, family }));
  });
  const inTwin = inMatrix.map((slip) => ({
    ...slip,
    tensor: cleaned(rotated(slip.tensor, toTwin)),
    isInTwin: true,
  }));
  return { slips: [...inMatrix, ...inTwin], families };
}

function readStiffness(given: Elasticity): Matrix {
  const stiffness = stiffnessOf(given);
  if (!('c33' in given)) return stiffness;
  return rotatedStiffness(stiffness, latticeRotation({ axis: [1, 0, 0], degrees: 90 }));
}

export function readMetal(options: TwinningOptions): Metal {
  requireKnownKeys('twinningCrystal', options, KEYS);
  const { systems, shear, stretch, rotation } = twinKinematics(options.twin);
  requirePlane('The twin system', systems[0]);
  const mixing = requireChoice('mixing', options.mixing ?? 'logarithmic', [
    'logarithmic',
    'rankOne',
  ]);
  const isRankOne = mixing === 'rankOne';
  const isConjugate = requireBoolean('conjugate', options.conjugate ?? false);
  const { direction, normal } = systems[isRankOne && isConjugate ? 1 : 0];
  // The twin's lattice is the mirror image; with the stretch alone, the rotation is left to Fᵉ.
  const toTwin = isRankOne ? mirror(normal) : multiplied(transposed(rotation), mirror(normal));
  const [x, y] = applied(toTwin, [0, 1, 0]);
  const { slips, families } = readSlips(options, toTwin);
  const isMultiplicative =
    requireChoice('kinematics', options.kinematics ?? 'additive', [
      'additive',
      'multiplicative',
    ]) === 'multiplicative';
  if (isMultiplicative && slips.length !== 2)
    throw new InputError(
      `Multiplicative kinematics needs one slip system with a strength, but there are ${slips.length / 2}.`,
    );
  const length = requirePositive('interfaceLength', options.interfaceLength);
  const barrier =
    (4 * requirePositive('interfaceEnergy', options.interfaceEnergy)) / (Math.PI * length);
  const couplingPenalty = requirePositive(
    'couplingPenalty',
    options.couplingPenalty ?? 130 * barrier,
  );
  if (couplingPenalty <= 2 * barrier)
    throw new InputError(
      `couplingPenalty must exceed ${brief(2 * barrier)}, or the barrier tears η away from χ.`,
    );
  const stiffness = readStiffness(options.elasticity);
  const strength = options.strengths.twin as number | undefined;
  return {
    generator: cleaned(
      isRankOne ? dyad(scaled(shear, direction), normal) : matrixFunction(stretch, Math.log),
    ),
    twinShear: shear,
    twinAngle: ((Math.atan2(x, y) * 180) / Math.PI + 360) % 180,
    twinThreshold:
      strength === undefined ? undefined : shear * requirePositive('strengths.twin', strength),
    twinRate: (Math.PI * requirePositive('twinSpeed', options.twinSpeed)) / (8 * length),
    stiffnesses: [stiffness, rotatedStiffness(stiffness, toTwin)],
    slips,
    families,
    slipRate: slips.length > 0 ? requirePositive('slipRate', options.slipRate) : 0,
    hardening: requireNonNegative('hardening', options.hardening ?? 0),
    interfaceLength: length,
    barrier,
    couplingPenalty,
    isMultiplicative,
  };
}
