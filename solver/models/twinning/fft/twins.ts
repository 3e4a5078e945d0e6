/** The twin variants: their shear, the energy and mobility of their boundaries, and their start. */
import {
  briefPoint,
  InputError,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import { scaled } from '../../../linalg/lists.ts';
import { crossProduct, dyad, type Matrix } from '../../../linalg/small-matrix.ts';
import { requireVector } from '../../../mesh/transforms.ts';
import { requireBoolean } from '../../../stepping/options.ts';
import { nucleusPhase } from '../../crystal/nuclei.ts';
import { unitSystem } from '../../crystal/slip-systems.ts';
import { paint, SHAPE_KEYS, type VoxelGrid, type VoxelShape } from './shapes.ts';

/** The boundary of a twin has either `barrier` and `gradient`, or `energy` and `width`. */
export interface TwinBoundary {
  /** A, in the well 2A φ²(1 − φ)². */
  barrier?: number;
  /** κ, in the gradient energy κ |∇φ|². */
  gradient?: number;
  /** For each unit of area. */
  energy?: number;
  /** The distance over which φ rises from 5% to 95%. */
  width?: number;
  /** M₀. The default is 1. */
  mobility?: number;
  /** M = M₀ (1 + Σ a n²), where n is the boundary's normal in the variant's own axes. */
  anisotropy?: { lateral?: number; shear?: number; normal?: number };
}

/** It shears by `shear` along `direction`, on the plane with `normal`; both in the cell's axes. */
export interface TwinVariant extends TwinBoundary {
  direction: readonly number[];
  normal: readonly number[];
  shear: number;
  /** φ at the start, besides the nuclei: a function of the place, or a number for each voxel. */
  initial?: ((x: number, y: number, z: number) => number) | ArrayLike<number>;
}

export type TwinNucleus = VoxelShape & {
  /** Counted from 1, which is the default. */
  variant?: number;
  /** How far it has transformed. The default is 1. */
  fraction?: number;
};

/** What is said of the boundary here holds for each variant that does not say otherwise. */
export interface TwinOptions extends TwinBoundary {
  variants: readonly TwinVariant[];
  /** B, in the energy B φₚ²φ_q² of two variants in one place. Several variants need it. */
  penalty?: number;
  /** Where they overlap, the later one counts. */
  nuclei?: readonly TwinNucleus[];
  /** Takes κ and M as measured in the deformed body. */
  pullBack?: boolean;
}

export interface Variant {
  /** γ s ⊗ m */
  readonly shear: Matrix;
  /** The lateral direction, that of the shear, and the normal. */
  readonly axes: Matrix;
  /** 2A */
  readonly well: number;
  readonly kappa: number;
  readonly mobility: number;
  readonly anisotropy: readonly number[];
  readonly largestMobility: number;
}

export interface Twins {
  readonly variants: readonly Variant[];
  readonly penalty: number;
  readonly pullBack: boolean;
}

const BOUNDARY_KEYS = ['barrier', 'gradient', 'energy', 'width', 'mobility', 'anisotropy'];
const OWN_AXES = ['lateral', 'shear', 'normal'] as const;
/** φ = 1 / (1 + exp(−x/ℓ)), with ℓ = √(κ/2A), rises from 5% to 95% over this many ℓ. */
const WIDTH_IN_LENGTHS = 2 * Math.log(19);

export const widthOf = ({ well, kappa }: Variant): number =>
  WIDTH_IN_LENGTHS * Math.sqrt(kappa / well);

function readWell(name: string, own: TwinBoundary, common: TwinBoundary): [number, number] {
  const hasCoefficients = (given: TwinBoundary): boolean =>
    (given.barrier ?? given.gradient) !== undefined;
  const hasMeasures = (given: TwinBoundary): boolean => (given.energy ?? given.width) !== undefined;
  const deciding = hasCoefficients(own) || hasMeasures(own) ? own : common;
  if (hasCoefficients(deciding) === hasMeasures(deciding))
    throw new InputError(
      `The boundary of ${name} needs either barrier and gradient, or energy and width.`,
    );
  const read = (key: 'barrier' | 'gradient' | 'energy' | 'width'): number =>
    requirePositive(`${key} of ${name}`, own[key] ?? common[key]);
  if (hasCoefficients(deciding)) return [2 * read('barrier'), read('gradient')];
  // The energy is √(2Aκ) / 3.
  const [root, length] = [3 * read('energy'), read('width') / WIDTH_IN_LENGTHS];
  return [root / length, root * length];
}

function readVariant(name: string, own: TwinVariant, common: TwinBoundary): Variant {
  requireKnownKeys(`The ${name}`, own, [
    'direction',
    'normal',
    'shear',
    'initial',
    ...BOUNDARY_KEYS,
  ]);
  const { direction, normal } = unitSystem(`Twin ${name}`, {
    direction: requireVector(`The direction of ${name}`, own.direction),
    normal: requireVector(`The normal of ${name}`, own.normal),
  });
  const shear = requireFinite(`The shear of ${name}`, own.shear);
  const [well, kappa] = readWell(name, own, common);
  const mobility = requirePositive(`The mobility of ${name}`, own.mobility ?? common.mobility ?? 1);
  const weights = own.anisotropy ?? common.anisotropy ?? {};
  requireKnownKeys('anisotropy', weights, OWN_AXES);
  const anisotropy = OWN_AXES.map((key) => requireFinite(`anisotropy.${key}`, weights[key] ?? 0));
  if (Math.min(...anisotropy) < -1)
    throw new InputError(`An anisotropy below -1 would make the mobility of ${name} negative.`);
  return {
    shear: dyad(scaled(shear, direction), normal),
    axes: [crossProduct(direction, normal), direction, normal],
    well,
    kappa,
    mobility,
    anisotropy,
    largestMobility: mobility * (1 + Math.max(0, ...anisotropy)),
  };
}

export function readTwins(options?: TwinOptions): Twins {
  if (options === undefined) return { variants: [], penalty: 0, pullBack: false };
  requireKnownKeys('twins', options, [
    'variants',
    'penalty',
    'nuclei',
    'pullBack',
    ...BOUNDARY_KEYS,
  ]);
  const { variants, penalty } = options;
  if (!Array.isArray(variants) || variants.length === 0)
    throw new InputError('twins needs a list of variants, each with direction, normal and shear.');
  if (variants.length > 1 && penalty === undefined)
    throw new InputError(
      'Several variants need a penalty, which keeps them apart. Try 6 times the barrier.',
    );
  return {
    variants: variants.map((own, k) => readVariant(`variant ${k + 1}`, own, options)),
    penalty: requireNonNegative('penalty', penalty ?? 0),
    pullBack: requireBoolean('pullBack', options.pullBack ?? false),
  };
}

function initialFractions(grid: VoxelGrid, name: string, { initial }: TwinVariant): Float64Array {
  const fractions = new Float64Array(grid.count);
  if (initial === undefined) return fractions;
  if (typeof initial !== 'function') grid.requireData(name, initial);
  return fractions.map((_, voxel) => {
    const value = typeof initial === 'function' ? initial(...grid.centreOf(voxel)) : initial[voxel];
    return value >= 0 && value <= 1
      ? value
      : requireWithin(`${name} at ${briefPoint(grid.centreOf(voxel))}`, value, 0, 1);
  });
}

/** φ of each variant at the start. */
export function startFractions(grid: VoxelGrid, options?: TwinOptions): Float64Array[] {
  const { variants = [], nuclei = [] } = options ?? {};
  if (!Array.isArray(nuclei)) throw new InputError('nuclei must be a list.');
  const fractions = variants.map((own, k) =>
    initialFractions(grid, `initial of variant ${k + 1}`, own),
  );
  nuclei.forEach((nucleus: TwinNucleus, k) => {
    const name = `nucleus ${k + 1}`;
    requireKnownKeys(`Nucleus ${k + 1}`, nucleus, [...SHAPE_KEYS, 'variant', 'fraction']);
    const { variant: _, fraction: __, ...shape } = nucleus;
    const { variant, fraction } = nucleusPhase(name, nucleus, variants.length);
    fractions.forEach((own, p) => paint(grid, name, shape, own, p === variant ? fraction : 0));
  });
  return fractions;
}
