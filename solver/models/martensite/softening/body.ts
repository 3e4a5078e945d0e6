/** A meshed body of the softening material, apart from supports and loads. */
import { requireCount, requireKnownKeys, requirePositive, requireWithin } from '../../../errors.ts';
import type { Term } from '../../../fem/assembler.ts';
import { checkBody } from '../../../fem/body-check.ts';
import { cellDomain } from '../../../fem/domain.ts';
import { energyForm } from '../../../fem/form.ts';
import { PlaceFormulas } from '../../../fem/place-formula.ts';
import { Sampler } from '../../../fem/sampler.ts';
import { Space } from '../../../fem/space.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import { add, apply, isConstant, mul, type Scalar, sum, times } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import type { Tensor } from '../../../formula/tensor.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { range } from '../../../linalg/vector.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { requireBoolean, seedOf } from '../../../stepping/options.ts';
import { VOIGT_PAIRS } from '../../crystal/elasticity.ts';
import { assignGrains, type GrainOptions, type Grains } from '../../crystal/grains.ts';
import { type Nucleus, nucleusSites, readNuclei } from '../../crystal/nuclei.ts';
import { chooseAnalysis } from '../../solid/analysis.ts';
import { kinematicsOf } from '../../solid/kinematics.ts';
import type { Names, TransformingBody } from '../state.ts';
import { TEMPERATURE } from '../transforming.ts';
import { type Material, readMaterial, type SofteningMaterial } from './material.ts';
import { type Lattice, latticeOf, layOutRow, PointLaw, type Row } from './point-law.ts';

const ANALYSES = ['3d', 'planeStrain', 'planeStress'] as const;

export interface SofteningOptions extends SofteningMaterial, GrainOptions {
  /** For a 2D mesh the default is `'planeStrain'`. */
  analysis?: (typeof ANALYSES)[number];
  /** Of a plane body. The default is 1. */
  thickness?: number;
  /** Each takes the cells whose centres it holds. */
  nuclei?: readonly Nucleus[];
  /** More nuclei of one cell each, at places drawn from `seed`. The default variant is 1. */
  randomNuclei?: { count: number; variant?: number };
  /** By default nuclei fit into the body. With `false`, their transformation strain stresses it. */
  stressFreeNuclei?: boolean;
  /** Each cell's thresholds are off by a random share of at most this. The default is 0. */
  scatter?: number;
  /** The temperature until one is given. The default is 0. */
  initialTemperature?: number;
  /** Named numbers for all formulas. */
  constants?: Constants;
}

export const BODY_OPTIONS = [
  'analysis',
  'thickness',
  'nuclei',
  'randomNuclei',
  'stressFreeNuclei',
  'scatter',
  'initialTemperature',
  'constants',
];

export interface Body extends TransformingBody {
  readonly material: Material;
  readonly grains: Grains;
  readonly lattices: readonly Lattice[];
  readonly law: PointLaw;
  readonly term: Term;
  /** The fractions of all phases in each cell at the start. */
  readonly start: Float64Array;
}

function startFractions(mesh: Mesh, options: SofteningOptions, phaseCount: number): Float64Array {
  const { bodyCells, cellCount } = mesh.topology;
  const start = new Float64Array(cellCount * phaseCount);
  const transform = (cell: number, variant: number, fraction: number): void => {
    const own = start.subarray(cell * phaseCount, (cell + 1) * phaseCount).fill(0);
    [own[0], own[variant + 1]] = [1 - fraction, fraction];
  };
  for (const cell of bodyCells) transform(cell, 0, 0);
  const nuclei = readNuclei(options.nuclei, phaseCount - 1, mesh);
  nucleusSites(mesh, nuclei, 'cell').forEach((cells, k) => {
    for (const cell of cells) transform(cell, nuclei[k].variant, nuclei[k].fraction);
  });
  if (options.randomNuclei === undefined) return start;
  requireKnownKeys('randomNuclei', options.randomNuclei, ['count', 'variant']);
  const { count, variant = 1 } = options.randomNuclei;
  const whole = (name: string, value: number, most: number): number =>
    requireWithin(name, requireCount(name, value), 1, most);
  whole('The count of randomNuclei', count, bodyCells.length);
  whole('The variant of randomNuclei', variant, phaseCount - 1);
  const random = seededRandom(seedOf(options) + 1);
  const chosen = new Set<number>();
  while (chosen.size < count) chosen.add(bodyCells[Math.floor(random() * bodyCells.length)]);
  for (const cell of chosen) transform(cell, variant - 1, 1);
  return start;
}

const fromVoigt = (entries: readonly Scalar[]): Tensor =>
  T.matrix(3, 3, (i, j) => entries[i === j ? i : 6 - i - j]);

/** What formulas of results may name. */
function resultNames(space: Space, material: Material, row: Row, strain: Tensor): Names {
  const { old } = space.history;
  const [displacement, temperature] = space.fields;
  const phases = range(material.variants.length + 1);
  const variants = phases.slice(1);
  const c = sum(variants.map((i) => old[i]));
  const coefficient = (place: number): Scalar => material.coefficients[place].expression;
  const mixing = variants.flatMap((i) =>
    variants.map((j) =>
      mul(coefficient(material.interactions[i * phases.length + j]), mul(old[i], old[j])),
    ),
  );
  const scalars = {
    c,
    T: temperature.value[0],
    W: old[row.elasticEnergy],
    Wthermal: mul(c, coefficient(material.thermalEnergy)),
    Winteraction: sum([mul(coefficient(material.interaction), mul(c, old[0])), ...mixing]),
    D: old[row.dissipated],
    ...Object.fromEntries(phases.map((i) => [`c${i}`, old[i]])),
    ...Object.fromEntries(variants.map((i) => [`X${i}`, old[row.forces + i - 1]])),
  };
  return {
    ...Object.fromEntries(Object.entries(scalars).map(([name, own]) => [name, T.scalar(own)])),
    u: T.vector(displacement.value),
    eps: strain,
    sigma: fromVoigt(old.slice(row.stress)),
  };
}

/** An energy whose derivatives are the stress and the tangent that the law has written. */
function linearizedEnergy(
  latest: readonly Scalar[],
  row: Row,
  components: readonly number[],
  strains: readonly Scalar[],
): Scalar {
  const changes = strains.map((strain) => apply('variation', strain));
  let place = row.tangent;
  return sum(
    components.flatMap((component, k) => [
      mul(latest[row.stress + component], strains[k]),
      ...range(k + 1).map((l) =>
        times(k === l ? 0.5 : 1, mul(latest[place++], mul(changes[k], changes[l]))),
      ),
    ]),
  );
}

export function buildBody(given: Mesh, options: SofteningOptions): Body {
  const { mesh } = checkBody(given);
  const { bodyCells, cellCount } = mesh.topology;
  const analysis = chooseAnalysis(mesh, options, ANALYSES);
  const components = mesh.dimension === 3 ? range(6) : [0, 1, 5];
  const phaseCount = (options.variants?.length ?? 0) + 1;
  const row = layOutRow(phaseCount - 1, components.length);
  const space = new Space(
    mesh,
    [{ name: 'displacement', components: mesh.dimension, interpolation: 'mesh' }, TEMPERATURE],
    { width: row.width, accuracy: 'stiffness' },
  );
  const formulas = new PlaceFormulas(space, options.constants);
  const scope = { T: T.scalar(space.fields[1].value[0]), ...formulas.scope };
  const material = readMaterial(options, (name, value) => formulas.scalar(name, value, scope));
  const thickness = requirePositive('thickness', options.thickness ?? 1);
  const kinematics = kinematicsOf(space, analysis, thickness);
  const grains = assignGrains(mesh, options);
  const isPlaneStress = analysis === 'planeStress';
  const lattices = grains.grains.map(({ rotation }) =>
    latticeOf(material, rotation, components, isPlaneStress),
  );
  const start = startFractions(mesh, options, phaseCount);
  const isStressFree = requireBoolean('stressFreeNuclei', options.stressFreeNuclei ?? true);
  const scatter = requireWithin('scatter', options.scatter ?? 0, 0, 1);
  const random = seededRandom(seedOf(options) + 2);
  const factors = new Float64Array(cellCount).map(() => 1 + scatter * (2 * random() - 1));

  const H = kinematics.displacementGradient;
  const strains = components
    .map((k) => VOIGT_PAIRS[k])
    .map(([i, j]) => (i === j ? T.entryAt(H, i, i) : add(T.entryAt(H, i, j), T.entryAt(H, j, i))));
  const varying = range(material.coefficients.length).filter(
    (k) => !isConstant(material.coefficients[k].expression),
  );
  const problem = { parameters: [formulas.time], accuracy: 'stiffness' } as const;
  const domain = cellDomain(mesh, bodyCells);
  const inputs = new Sampler(space, domain, problem, [
    ...strains,
    ...varying.map((k) => material.coefficients[k].expression),
  ]);
  const law = new PointLaw(material, row, components);
  const { latest, old, firstPoint } = space.history;
  const energy = linearizedEnergy(latest, row, components, strains);
  const term: Term = {
    label: 'the material',
    domain,
    form: energyForm(space, mul(kinematics.weight, energy), problem),
    refresh(snapshot, next) {
      if (law.isCurrent) return;
      inputs.forEachBatch(snapshot, ({ batch, rule, data }) => {
        let source = 0;
        for (const cell of batch.cells) {
          const lattice = lattices[grains.grainOf[cell]];
          law.thresholdFactor = factors[cell];
          for (let i = 0; isStressFree && i < phaseCount; i++)
            law.stressFree[i] = start[cell * phaseCount + i];
          for (let point = firstPoint[cell]; point < firstPoint[cell] + rule.length; point++) {
            source++;
            for (const k of components) law.strain[k] = data[source++];
            for (const k of varying) law.coefficients[k] = data[source++];
            law.update(lattice, snapshot.history, next, point * row.width);
          }
        }
      });
    },
  };

  const { entries } = T.symmetricPart(H);
  const strain = T.tensor([3, 3], (k) => (k === 8 && isPlaneStress ? old[row.across] : entries[k]));
  return {
    mesh,
    space,
    formulas,
    kinematics,
    isFinite: false,
    stiffness: Math.max(...material.stiffness.flat()),
    parts: [{ cells: bodyCells, problem, names: resultNames(space, material, row, strain) }],
    samplers: new Map(),
    material,
    grains,
    lattices,
    law,
    term,
    start,
  };
}
