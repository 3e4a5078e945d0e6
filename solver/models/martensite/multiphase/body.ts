/** A meshed body of the multiphase material, apart from supports and loads. */
import { requirePositive } from '../../../errors.ts';
import type { Term } from '../../../fem/assembler.ts';
import { checkBody } from '../../../fem/body-check.ts';
import { cellDomain } from '../../../fem/domain.ts';
import { energyForm, type FormOptions } from '../../../fem/form.ts';
import { PlaceFormulas, type Value } from '../../../fem/place-formula.ts';
import { Space } from '../../../fem/space.ts';
import { gradient } from '../../../formula/differentiate.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import {
  add,
  apply,
  constant,
  mul,
  neg,
  ONE,
  type Scalar,
  sub,
  substitute,
  sum,
  times,
  variable,
  ZERO,
} from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import type { Tensor } from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { requireBoolean } from '../../../stepping/options.ts';
import { assignGrains, type Grain, type GrainOptions, type Grains } from '../../crystal/grains.ts';
import type { Nucleus } from '../../crystal/nuclei.ts';
import { chooseAnalysis } from '../../solid/analysis.ts';
import { cauchyStress } from '../../solid/stress.ts';
import type { Names, TransformingBody } from '../state.ts';
import { TEMPERATURE } from '../transforming.ts';
import { freeEnergy, type Point } from './energy.ts';
import { type Material, type MultiphaseMaterial, readMaterial } from './material.ts';

const ANALYSES = ['3d', 'planeStrain', 'generalizedPlaneStrain', 'planeStress'] as const;

export interface MultiphaseOptions extends MultiphaseMaterial, GrainOptions {
  /**
   * For a 2D mesh the default is `'planeStrain'`. In `'generalizedPlaneStrain'` the body also moves
   * along z, by an amount that depends on x and y.
   */
  analysis?: (typeof ANALYSES)[number];
  /** Of a plane body. The default is 1. */
  thickness?: number;
  /** With `false` the body does not deform, and only the order parameters evolve. */
  mechanics?: boolean;
  /**
   * `eta0`, `eta1`, … at the start: a number, a formula of place, or `'random'`. By default the body
   * is austenite, and variants that are not named share what the others leave.
   */
  initial?: Readonly<Record<string, Value>>;
  /** Each sets `eta0` at its nodes, and the variant too if it names one. */
  nuclei?: readonly Nucleus[];
  /** The temperature until one is given. The default is the `equilibriumTemperature`. */
  initialTemperature?: number;
  /** Named numbers for all formulas. */
  constants?: Constants;
}

export const BODY_OPTIONS = [
  'analysis',
  'thickness',
  'mechanics',
  'initial',
  'nuclei',
  'initialTemperature',
  'constants',
];

/** Which fields are unknown. */
export type Problem = 'mechanics' | 'order' | 'coupled';

/**
 * The space's fields are the displacement, the order parameters but the last, the values at which
 * their rate would be zero, and the temperature. Order parameters are stored times `cellSize`, so
 * that all residuals are forces.
 */
export interface Body extends TransformingBody {
  readonly material: Material;
  readonly grains: Grains;
  readonly cellSize: number;
  /** The parameter that turns a change of an order parameter into its rate. */
  readonly rateFactor: Scalar;
  /** The parameter that scales the transformation strain. */
  readonly ramp: Scalar;
  readonly spaces: Readonly<Record<Problem, Space>>;
  /** Compiled when first asked for. */
  terms(problem: Problem): readonly Term[];
}

type Setting = Pick<
  Body,
  'space' | 'formulas' | 'kinematics' | 'material' | 'cellSize' | 'rateFactor' | 'ramp'
>;

interface Part {
  readonly cells: Int32Array;
  readonly label: string;
  readonly problem: FormOptions;
  readonly energy: Scalar;
  readonly names: Names;
}

const I = T.identity(3);

/** η₀ and all ηᵢ, or their derivatives, from the stored values. The ηᵢ add up to `total`. */
function withLast({ cellSize }: Setting, stored: readonly Scalar[], total: Scalar): Scalar[] {
  const own = stored.map((value) => times(1 / cellSize, value));
  return [...own, sub(total, sum(own.slice(1)))];
}

/** The potential whose derivative is the viscosity times the rate of the order parameters. */
function ratePotential({ space, material, cellSize, rateFactor }: Setting): Scalar {
  const [, order, resting] = space.fields;
  const changes = order.value.map((value, k) => sub(value, resting.value[k]));
  const terms = material.viscosity.flatMap((row, i) =>
    row.map((entry, j) => times(entry / (2 * cellSize ** 2), mul(changes[i], changes[j]))),
  );
  return mul(rateFactor, sum(terms));
}

/** In plane stress, the last column of F makes the energy stationary. It tilts only if it must. */
function throughThickness(
  inPlane: Tensor,
  free: Tensor,
  energy: Scalar,
  inverseStretch: Tensor,
): { F: Tensor; local: FormOptions['local'] } {
  const [logStretch, ...tilts] = range(3).map(variable);
  const withColumn = (x: Scalar, y: Scalar): Tensor =>
    T.matrix(3, 3, (i, j) =>
      j < 2 ? T.entryAt(inPlane, i, j) : [x, y, apply('exp', logStretch)][i],
    );
  const shears = gradient(energy, [free.entries[2], free.entries[5]]);
  const upright = withColumn(ZERO, ZERO);
  const isUpright = substitute(shears, free.entries, upright.entries).every((own) => own === ZERO);
  const F = isUpright ? upright : withColumn(tilts[0], tilts[1]);
  const unknowns = isUpright ? [logStretch] : [logStretch, ...tilts];
  const start = [neg(apply('log', inverseStretch.entries[8])), ZERO, ZERO].slice(
    0,
    unknowns.length,
  );
  const residuals = gradient(substitute([energy], free.entries, F.entries)[0], unknowns);
  return { F, local: { unknowns, start, residuals, stepLimit: 0.3 } };
}

function formulate(setting: Setting, { name, cells, rotation }: Grain): Part {
  const { space, formulas, kinematics, material, rateFactor, ramp } = setting;
  const [displacement, order, , temperature] = space.fields;
  const slopes = range(3).map((axis) =>
    withLast(
      setting,
      order.gradient.map((row) => row[axis] ?? ZERO),
      ZERO,
    ),
  );
  const etas = withLast(setting, order.value, ONE);
  const point: Point = {
    F: T.variables([3, 3]),
    order: etas,
    gradients: etas.map((_, k) => T.vector(slopes.map((own) => own[k]))),
    temperature: temperature.value[0],
    ramp,
  };
  const parts = freeEnergy(material, rotation, point);
  const total = sum([parts.elastic, parts.interface, parts.thermal, parts.penalty]);
  const deforms = material.stiffnesses !== undefined;
  const inPlane = deforms ? T.plus(I, kinematics.displacementGradient) : I;
  const { F, local } =
    deforms && kinematics.analysis === 'planeStress'
      ? throughThickness(inPlane, point.F, total, parts.inverseStretch)
      : { F: inPlane, local: undefined };
  const actual = (...expressions: Scalar[]): Scalar[] =>
    substitute(expressions, point.F.entries, F.entries);
  const J = T.determinant(F);
  const cauchy = (energy: Scalar): Tensor => {
    const P = { shape: [3, 3], entries: actual(...gradient(energy, point.F.entries)) };
    return cauchyStress(P, F);
  };
  const [energy, W, Winterface] = actual(total, parts.elastic, parts.interface);
  const [sigmaElastic, sigmaStructural] = [parts.elastic, parts.interface].map(cauchy);
  const scalars = {
    ...Object.fromEntries(etas.map((eta, k) => [`eta${k}`, eta])),
    T: point.temperature,
    J,
    Jt: parts.volumeRatio,
    W,
    Winterface,
    Wthermal: parts.thermal,
    Wpenalty: parts.penalty,
  };
  return {
    cells,
    label: name === 'crystal' ? 'the energy' : `the energy of '${name}'`,
    problem: {
      parameters: [formulas.time, rateFactor, ramp],
      accuracy: 'mass',
      local,
      admissible: T.determinant(inPlane),
    },
    energy,
    names: {
      ...Object.fromEntries(Object.entries(scalars).map(([key, own]) => [key, T.scalar(own)])),
      u: T.vector(displacement.value),
      F,
      Ft: T.inverse(parts.inverseStretch),
      sigma: T.plus(sigmaElastic, sigmaStructural),
      sigmaElastic,
      sigmaStructural,
    },
  };
}

export function buildBody(given: Mesh, options: MultiphaseOptions): Body {
  const { mesh, cellSize } = checkBody(given);
  const analysis = chooseAnalysis(mesh, options, ANALYSES);
  const material = readMaterial(options, requireBoolean('mechanics', options.mechanics ?? true));
  const isGeneralized = analysis === 'generalizedPlaneStrain';
  const order = {
    components: material.variants.length,
    interpolation: 'mesh',
    isGiven: true,
  } as const;
  const space = new Space(mesh, [
    { name: 'displacement', components: isGeneralized ? 3 : mesh.dimension, interpolation: 'mesh' },
    { name: 'order parameter', ...order },
    { name: 'resting order parameter', ...order },
    TEMPERATURE,
  ]);
  const setting: Setting = {
    space,
    material,
    cellSize,
    formulas: new PlaceFormulas(space, options.constants),
    kinematics: {
      analysis: isGeneralized ? 'planeStrain' : analysis,
      displacementGradient: T.matrix(3, 3, (i, j) => space.fields[0].gradient[i]?.[j] ?? ZERO),
      weight: constant(requirePositive('thickness', options.thickness ?? 1)),
    },
    rateFactor: variable(),
    ramp: variable(),
  };
  const grains = assignGrains(mesh, options);
  const parts = grains.grains.map((grain) => formulate(setting, grain));
  const spaces = {
    mechanics: space,
    order: space.solvingFor('order parameter'),
    coupled: space.solvingFor('displacement', 'order parameter'),
  };
  const compile = (unknown: Problem): Term[] =>
    parts.map(({ label, cells, energy, problem }) => {
      const density = unknown === 'mechanics' ? energy : add(energy, ratePotential(setting));
      const form = energyForm(spaces[unknown], mul(setting.kinematics.weight, density), problem);
      return { label, domain: cellDomain(mesh, cells), form };
    });
  const terms: Partial<Record<Problem, Term[]>> = {};
  return {
    ...setting,
    mesh,
    isFinite: true,
    stiffness: material.stiffnesses && Math.max(...material.stiffnesses.flat(2)),
    parts,
    samplers: new Map(),
    grains,
    spaces,
    terms: (problem) => (terms[problem] ??= compile(problem)),
  };
}
