import {
  brief,
  InputError,
  requireChoice,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
} from '../../../errors.ts';
import type { Value } from '../../../fem/place-formula.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import { type Matrix, tabulate } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { requireBoolean } from '../../../stepping/options.ts';
import {
  type Elasticity,
  phaseStiffnesses,
  type VariantElasticity,
} from '../../crystal/elasticity.ts';
import { GRAIN_OPTIONS, type GrainOptions } from '../../crystal/grains.ts';
import type { Nucleus } from '../../crystal/nuclei.ts';
import { readVariants, type VariantTensor } from '../../crystal/variants.ts';
import type { MicromorphicState } from './state.ts';

/** One number for all phases, or one for austenite and then for each variant. */
export type PhaseValues = number | readonly number[];

/**
 * One number for all interfaces; one between austenite and a variant and one between variants; or
 * a symmetric table with austenite first, whose diagonal is not read.
 */
export type PairValues = number | { austenite: number; variants: number } | Matrix;

export interface MicromorphicOptions extends GrainOptions {
  /** Each variant's deformation gradient Fᵗ in the austenite's lattice. It need not be symmetric. */
  variants: readonly VariantTensor[];
  /** Of the austenite, and of variants that have none of their own. */
  elasticity: Elasticity;
  /** One for all variants, or one for each. By default they have that of the austenite. */
  variantElasticity?: VariantElasticity | readonly VariantElasticity[];
  /** γ, for each unit of area. */
  interfaceEnergy: PairValues;
  /** ℓ. An interface is πℓ wide. */
  interfaceLength: PairValues;
  /** m, the rate of an order parameter for each unit of driving force. */
  mobility: PhaseValues;
  /** κ, the rate-independent resistance. With 0, the default, dissipation is viscous alone. */
  threshold?: PhaseValues;
  /** The chemical energy of martensite less that of austenite: a number or a formula of `t`. */
  chemicalEnergy?: Value | readonly Value[];
  /** `'micromorphic'`, the default, keeps η at the Gauss points; `'conventional'` at the nodes. */
  formulation?: 'micromorphic' | 'conventional';
  /** Takes the small-strain, double-well model of two phases. */
  prototype?: boolean;
  /** εμ, which ties η to χ. By default 40 times the highest barrier 4γ/(πℓ). */
  couplingPenalty?: PhaseValues;
  /** εη, which keeps η from being negative. By default 8000 times the highest barrier. */
  boundPenalty?: number;
  /** ϱκ² of the augmented Lagrangian, a stress. It affects only how Newton's method converges. */
  augmentation?: number;
  /**
   * The variants' fractions at the start; by default there is austenite alone. With `'random'`,
   * each point takes variants 1 and 2, or 3 and 4 and so on, the first between 0.4 and 0.6.
   */
  initial?:
    | readonly number[]
    | 'random'
    | ((x: number, y: number, z: number) => readonly number[])
    | MicromorphicState;
  nuclei?: readonly Nucleus[];
  /** Named numbers for formulas. */
  constants?: Constants;
}

/** The checked material. Lists by phase begin with austenite. */
export interface Alloy {
  readonly variantCount: number;
  readonly variants: readonly Matrix[];
  readonly stiffnesses: readonly Matrix[];
  readonly interfaceEnergy: Matrix;
  readonly interfaceLength: Matrix;
  readonly leastLength: number;
  /** The highest 4γ/(πℓ). */
  readonly barrier: number;
  readonly mobility: readonly number[];
  /** Undefined where dissipation is viscous alone. */
  readonly threshold?: readonly number[];
  readonly couplingPenalty: readonly number[];
  readonly boundPenalty: number;
  readonly augmentation?: number;
  readonly isMicromorphic: boolean;
  readonly isPrototype: boolean;
}

const KEYS = [
  'variants',
  'elasticity',
  'variantElasticity',
  'interfaceEnergy',
  'interfaceLength',
  'mobility',
  'threshold',
  'chemicalEnergy',
  'formulation',
  'prototype',
  'couplingPenalty',
  'boundPenalty',
  'augmentation',
  'initial',
  'nuclei',
  'constants',
  ...GRAIN_OPTIONS,
];

function byPhase(
  name: string,
  given: PhaseValues,
  count: number,
  check = requirePositive,
): number[] {
  if (!Array.isArray(given)) return range(count).map(() => check(name, given));
  if (given.length !== count)
    throw new InputError(`${name} needs one number, or ${count}: for austenite and each variant.`);
  return given.map((value) => check(name, value));
}

function byPair(name: string, given: PairValues, count: number): Matrix {
  if (typeof given !== 'object') return tabulate(count, () => requirePositive(name, given));
  if (!Array.isArray(given)) {
    requireKnownKeys(name, given, ['austenite', 'variants']);
    const named = given as Record<string, number>;
    return tabulate(count, (i, j) => {
      const key = i > 0 && j > 0 && i !== j ? 'variants' : 'austenite';
      return requirePositive(`${name}.${key}`, named[key]);
    });
  }
  const table = given as Matrix;
  if (table.length !== count || !table.every((row) => row?.length === count))
    throw new InputError(`A table of ${name} needs ${count} rows of ${count}, austenite first.`);
  return tabulate(count, (i, j) => {
    if (i === j) return NaN;
    const value = requirePositive(`${name} between phases ${i} and ${j}`, table[i][j]);
    if (value === table[j][i]) return value;
    throw new InputError(`${name} must be symmetric, but is not for phases ${i} and ${j}.`);
  });
}

function readThreshold(given: PhaseValues, count: number): number[] | undefined {
  const threshold = byPhase('threshold', given, count, requireNonNegative);
  const zeros = threshold.filter((value) => value === 0).length;
  if (zeros === count) return undefined;
  if (zeros <= 1) return threshold;
  throw new InputError('threshold must be 0 for all phases, or for one at most.');
}

/** The numbers of all pairs of different phases. */
export const phasePairs = (count: number): [number, number][] =>
  range(count).flatMap((j) => range(j).map((i): [number, number] => [i, j]));

export function readAlloy(options: MicromorphicOptions): Alloy {
  requireKnownKeys('micromorphicMartensite', options, KEYS);
  const variants = readVariants(options.variants, 'deformation');
  const count = variants.length + 1;
  const isPrototype = requireBoolean('prototype', options.prototype ?? false);
  if (isPrototype && count !== 2)
    throw new InputError(`The prototype has one variant, but ${count - 1} are given.`);
  const interfaceEnergy = byPair('interfaceEnergy', options.interfaceEnergy, count);
  const interfaceLength = byPair('interfaceLength', options.interfaceLength, count);
  const pairs = phasePairs(count);
  const barrier = Math.max(
    ...pairs.map(([i, j]) => (4 * interfaceEnergy[i][j]) / (Math.PI * interfaceLength[i][j])),
  );
  const formulation = requireChoice('formulation', options.formulation ?? 'micromorphic', [
    'micromorphic',
    'conventional',
  ]);
  const couplingPenalty = byPhase(
    'couplingPenalty',
    options.couplingPenalty ?? 40 * barrier,
    count,
  );
  const boundPenalty = requireFinite('boundPenalty', options.boundPenalty ?? 8000 * barrier);
  // The double well is at its most concave halfway, with a curvature of 6γ/ℓ.
  const concavity = isPrototype ? 1.5 * Math.PI * barrier : barrier;
  if (formulation === 'micromorphic' && Math.min(...couplingPenalty) <= concavity)
    throw new InputError(
      `couplingPenalty must exceed ${brief(concavity)}, or the barrier tears η away from χ.`,
    );
  if (boundPenalty <= 10 * barrier)
    throw new InputError(`boundPenalty must be far above the barrier, ${brief(barrier)}.`);
  const { augmentation } = options;
  return {
    variantCount: variants.length,
    variants,
    stiffnesses: phaseStiffnesses(options.elasticity, options.variantElasticity, variants.length),
    interfaceEnergy,
    interfaceLength,
    leastLength: Math.min(...pairs.map(([i, j]) => interfaceLength[i][j])),
    barrier,
    mobility: byPhase('mobility', options.mobility, count),
    threshold: readThreshold(options.threshold ?? 0, count),
    couplingPenalty,
    boundPenalty,
    augmentation:
      augmentation === undefined ? undefined : requirePositive('augmentation', augmentation),
    isMicromorphic: formulation === 'micromorphic',
    isPrototype,
  };
}
