/** The multiphase model's material: what a script gives, and its checked form. */
import {
  InputError,
  requireChoice,
  requireFinite,
  requireKnownKeys,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import { firstDependentRow } from '../../../linalg/dense.ts';
import { inverted, type Matrix, symmetrized, tabulate } from '../../../linalg/small-matrix.ts';
import { requireBoolean } from '../../../stepping/options.ts';
import {
  type Elasticity,
  phaseStiffnesses,
  type VariantElasticity,
} from '../../crystal/elasticity.ts';
import { readVariants, type VariantTensor } from '../../crystal/variants.ts';
import { type ByVariants, describeGroup, groupsOf, valueFor } from '../groups.ts';

/** A diffuse interface, by its width and energy or by the coefficients A and β of the energy. */
export type DiffuseInterface = { mobility: number } & (
  { width: number; energy: number } | { barrier: number; gradient: number }
);

const PENALTIES = {
  /** K_ij, on leaving the straight path between two variants. */
  path: 2,
  /** K_0ij, on junctions of austenite and two variants. */
  austeniteTriple: 2,
  /** K_ijk */
  triple: 3,
  /** K_0ijk */
  austeniteQuadruple: 3,
  /** K_ijkl */
  quadruple: 4,
};

const INTERPOLATION = {
  /** a_ε */
  strain: 3,
  /** a */
  stiffness: 3,
  /** a_θ */
  thermal: 3,
  /** a_b */
  barrier: 3,
  /** a_β */
  gradient: 3,
  /** a_K */
  penalty: 3,
  /** a_c, the share of the twin boundaries' gradient energy that is left in austenite. */
  floor: 0.001,
};

export interface MultiphaseMaterial {
  /** The Bain stretch of each variant, in the lattice's axes. */
  variants: readonly VariantTensor[];
  /** Of austenite, and by default of all phases. */
  elasticity?: Elasticity;
  /** One for all variants, or one for each. By default they have that of the austenite. */
  variantElasticity?: VariantElasticity | readonly VariantElasticity[];
  /** Whether the stretches or their logarithms are mixed (KM-I, KM-II). The default is `'linear'`. */
  mixing?: 'linear' | 'logarithmic';
  /** Between austenite and martensite. */
  interface: DiffuseInterface;
  /** Between two variants. */
  twinBoundary?: ByVariants<DiffuseInterface>;
  /** The entropy of martensite less that of austenite, for each unit of volume. */
  entropyChange?: number;
  /** Where both phases have the same thermal energy. */
  equilibriumTemperature?: number;
  /** On junctions and on detours between variants. All are 0 by default. */
  penalties?: { [Name in keyof typeof PENALTIES]?: ByVariants<number> };
  /** The shapes of the interpolating polynomials. */
  interpolation?: Partial<typeof INTERPOLATION>;
  /** Whether interfaces pull on the body. The default is true. */
  interfaceStress?: boolean;
}

export const MATERIAL_OPTIONS = [
  'variants',
  'elasticity',
  'variantElasticity',
  'mixing',
  'interface',
  'twinBoundary',
  'entropyChange',
  'equilibriumTemperature',
  'penalties',
  'interpolation',
  'interfaceStress',
];

interface Coefficients {
  readonly barrier: number;
  readonly gradient: number;
  readonly mobility: number;
}

export interface Material {
  readonly variants: readonly Matrix[];
  /** Of austenite and then of each variant. Without them the body does not deform. */
  readonly stiffnesses?: readonly Matrix[];
  readonly mixing: 'linear' | 'logarithmic';
  readonly interface: Coefficients;
  readonly twinBoundaries: readonly (Coefficients & { readonly pair: readonly number[] })[];
  /** The inverse of the mobilities, for η₀ and all ηᵢ but the last. */
  readonly viscosity: Matrix;
  readonly entropyChange: number;
  readonly equilibriumTemperature: number;
  readonly penalties: Record<keyof typeof PENALTIES, { group: number[]; value: number }[]>;
  readonly interpolation: typeof INTERPOLATION;
  readonly interfaceStress: boolean;
}

/** The distance in which η goes from 0.05 to 0.95. */
export const widthOf = ({ barrier, gradient }: Coefficients): number =>
  Math.sqrt((18 * gradient) / barrier);

function readInterface(name: string, given: DiffuseInterface | undefined): Coefficients {
  const isMeasured = typeof given === 'object' && given !== null && !('barrier' in given);
  const keys = isMeasured ? ['width', 'energy', 'mobility'] : ['barrier', 'gradient', 'mobility'];
  if (!given)
    throw new InputError(`${name} is missing. Give its width, its energy and its mobility.`);
  requireKnownKeys(name, given, keys);
  const [first, second, mobility] = keys.map((key) =>
    requirePositive(`The ${key} of ${name}`, given[key as 'mobility']),
  );
  return isMeasured
    ? { barrier: (18 * second) / first, gradient: second * first, mobility }
    : { barrier: first, gradient: second, mobility };
}

/**
 * η̇ᵢ = Σⱼ Lᵢⱼ (Xᵢ − Xⱼ) is a graph's Laplacian acting on the forces Xᵢ − X_N, which are the
 * derivatives once η_N is eliminated. Its inverse makes the rate equations a symmetric system.
 */
function viscosityOf(count: number, mobility: number, twins: Material['twinBoundaries']): Matrix {
  const mobilities = tabulate(count + 1, (i, j) => (i + j === 0 ? mobility : 0));
  for (const { pair, mobility: own } of twins) {
    for (const i of pair) for (const j of pair) mobilities[i + 1][j + 1] += i === j ? own : -own;
  }
  const reduced = tabulate(count, (i, j) => mobilities[i][j]);
  if (firstDependentRow(reduced, 0) >= 0)
    throw new InputError('The mobilities differ by too many orders of magnitude.');
  return symmetrized(inverted(reduced));
}

function readStiffnesses(given: MultiphaseMaterial, count: number): Matrix[] {
  if (!given.elasticity)
    throw new InputError(
      'elasticity is missing. For a body that does not deform, set mechanics: false.',
    );
  return phaseStiffnesses(given.elasticity, given.variantElasticity, count);
}

function readPenalties(
  given: MultiphaseMaterial['penalties'] = {},
  count: number,
): Material['penalties'] {
  requireKnownKeys('penalties', given, Object.keys(PENALTIES));
  const entries = Object.entries(PENALTIES).map(([name, size]) => [
    name,
    groupsOf(count, size).map((group) => {
      const value = valueFor(given[name as keyof typeof PENALTIES] ?? 0, group);
      const label = `The penalty '${name}' of ${describeGroup(group)}`;
      return { group, value: requireWithin(label, value, 0, Infinity) };
    }),
  ]);
  return Object.fromEntries(entries) as Material['penalties'];
}

function readInterpolation(given: MultiphaseMaterial['interpolation'] = {}): typeof INTERPOLATION {
  requireKnownKeys('interpolation', given, Object.keys(INTERPOLATION));
  const all = { ...INTERPOLATION, ...given };
  // Beyond 6 the polynomials overshoot between the phases.
  for (const [name, value] of Object.entries(all))
    requireWithin(`interpolation.${name}`, value, 0, name === 'floor' ? 1 : 6);
  return all;
}

export function readMaterial(given: MultiphaseMaterial, deforms: boolean): Material {
  const variants = readVariants(given.variants, 'stretch');
  const count = variants.length;
  const own = readInterface('interface', given.interface);
  const twinBoundaries = groupsOf(count, 2).map((pair) => ({
    pair,
    ...readInterface(`twinBoundary of ${describeGroup(pair)}`, valueFor(given.twinBoundary, pair)),
  }));
  const entropyChange = requireFinite('entropyChange', given.entropyChange ?? 0);
  return {
    variants,
    stiffnesses: deforms ? readStiffnesses(given, count) : undefined,
    mixing: requireChoice('mixing', given.mixing ?? 'linear', ['linear', 'logarithmic']),
    interface: own,
    twinBoundaries,
    viscosity: viscosityOf(count, own.mobility, twinBoundaries),
    entropyChange,
    equilibriumTemperature: requireFinite(
      'equilibriumTemperature',
      given.equilibriumTemperature ?? (entropyChange === 0 ? 0 : undefined),
    ),
    penalties: readPenalties(given.penalties, count),
    interpolation: readInterpolation(given.interpolation),
    interfaceStress: requireBoolean('interfaceStress', given.interfaceStress ?? true),
  };
}
