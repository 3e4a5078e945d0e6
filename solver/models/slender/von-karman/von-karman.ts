import {
  InputError,
  requireCount,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import { largest, total } from '../../../linalg/lists.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { maximumNorm, range } from '../../../linalg/vector.ts';
import { Arena, withArena } from '../../../linalg/wasm/heap.ts';
import type { MeshData } from '../../../mesh/mesh-data.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { scalarField, tensorField, vectorField } from '../../../run/frame-fields.ts';
import { outputs } from '../../../run/outputs.ts';
import { requireBoolean, requireCountOrZero, seedOf } from '../../../stepping/options.ts';
import { type GivenField, GivenFields, triplesAt } from '../energy/given-fields.ts';
import { createWorkspace, pointKernel } from '../energy/point-energy.ts';
import type { Points } from '../energy/points.ts';
import { Relaxation, type Scene } from '../flow/relaxation.ts';
import { RECORD_KEYS, type RecordOptions, recordSettings } from '../flow/settings.ts';
import { Triangulation } from '../plate/triangulation.ts';
import { VonKarmanEnergy, type VonKarmanLaw, VonKarmanPoints } from './energy.ts';
import { type StepRule, VonKarmanFlow } from './flow.ts';
import {
  assign,
  indexOf,
  PART_NAMES,
  restrain,
  unknownsOf,
  vectorsOf,
  type VonKarmanValues,
} from './unknowns.ts';

export interface VonKarmanOptions {
  /** The thickness over √3. The energy is then the dimensionless one. */
  gamma?: number;
  /** In its place. Energies, loads and reactions are then physical. */
  thickness?: number;
  young?: number;
  /** The default is 0. */
  poisson?: number;
  /** The tensor X that is added to twice the strain. */
  prestrain?: GivenField;
  /** The default is flat and at rest. */
  start?: VonKarmanValues;
  constants?: Constants;
}

export interface VonKarmanSolveOptions extends RecordOptions, Partial<StepRule> {
  /** The most steps to take. The default is 1000. */
  steps?: number;
  /** The height of a random deflection, which moves the start off the flat state. */
  imperfection?: number;
  seed?: number;
}

export interface VonKarmanState {
  readonly converged: boolean;
  readonly steps: number;
  readonly startEnergy: number;
  readonly energy: number;
  readonly parts: Readonly<Record<string, number>>;
  /** The last step, and how many were halved. */
  readonly tau: number;
  readonly rejected: number;
  /** The most by which a step's energy and dissipation together exceeded the energy before it. */
  readonly breach: number;
  /** The largest |w| at a vertex. */
  readonly largestDeflection: number;
  /** The in-plane displacement as x and y, and the deflection as z. */
  displacement(place: readonly number[]): { x: number; y: number; z: number };
  /** The force that the supports of a region exert. */
  reaction(region: string): { x: number; y: number; z: number };
  /** ‖D_h²(Iw − w_h)‖ and ‖ε̃(Iu − u_h)‖ against a known solution. */
  error(exact: VonKarmanValues): { w: number; u: number };
}

// prettier-ignore
const SOLVE_KEYS = ['tau', 'largestTau', 'adaptive', 'tolerance', 'newtonTolerance', 'maxIterations', 'steps', 'imperfection', 'seed', ...RECORD_KEYS];
/** The model takes sin θ for θ. At this slope it is 5 % off in the membrane strain. */
const MODERATE_SLOPE = 0.45;

function stepRule(options: VonKarmanSolveOptions): StepRule {
  const adaptive = requireBoolean('adaptive', options.adaptive ?? true);
  return {
    adaptive,
    tau: requirePositive('tau', options.tau ?? 1),
    largestTau: requirePositive('largestTau', options.largestTau ?? 1e5),
    tolerance: requireNonNegative('tolerance', options.tolerance ?? 1e-9),
    newtonTolerance: requirePositive('newtonTolerance', options.newtonTolerance ?? 1e-5),
    maxIterations: requireCount('maxIterations', options.maxIterations ?? (adaptive ? 5 : 50)),
  };
}

function constantsOf(options: VonKarmanOptions): Pick<VonKarmanLaw, 'gamma' | 'ratio' | 'scale'> {
  const { gamma, thickness, young } = options;
  const poisson = requireWithin('poisson', options.poisson ?? 0, -0.99, 0.5);
  const ratio = poisson / (1 - poisson);
  if (gamma === undefined ? thickness === undefined : (thickness ?? young) !== undefined)
    throw new InputError('Give either gamma, or thickness and young.');
  if (gamma !== undefined) return { gamma: requirePositive('gamma', gamma), ratio, scale: 1 };
  const t = requirePositive('thickness', thickness);
  return {
    gamma: t / Math.sqrt(3),
    ratio,
    scale: (requirePositive('young', young) * t) / 4 / (1 + poisson),
  };
}

export class VonKarmanPlate {
  private readonly body: { grid: Triangulation; given: GivenFields };
  private readonly points: VonKarmanPoints;
  private readonly drawing: MeshData;
  private readonly law: VonKarmanLaw;
  private readonly isPhysical: boolean;
  private readonly values: Float64Array;
  private readonly isHeld: Uint8Array;
  private readonly relaxation = new Relaxation();

  constructor(mesh: Mesh, options: VonKarmanOptions) {
    // prettier-ignore
    requireKnownKeys('vonKarmanPlate', options, ['gamma', 'thickness', 'young', 'poisson', 'prestrain', 'start', 'constants']);
    const { prestrain = 0, start = {} } = options;
    const [grid, given] = [new Triangulation(mesh), new GivenFields(2, options.constants)];
    this.body = { grid, given };
    this.values = new Float64Array(5 * grid.vertexCount);
    this.isHeld = new Uint8Array(this.values.length);
    this.isPhysical = options.gamma === undefined;
    this.law = {
      ...constantsOf(options),
      prestrain: given.at('prestrain', prestrain, [2, 2], triplesAt(grid.places, grid.triangles))
        .values,
      forces: new Float64Array(this.values.length),
    };
    requireKnownKeys('start', start, PART_NAMES);
    assign(this.values, this.body, range(grid.vertexCount), start, true);
    [this.points, this.drawing] = [new VonKarmanPoints(grid), grid.drawing()];
  }

  /**
   * Holds some of `u`, `ux`, `uy`, `w`, `slope`, `wx` and `wy`: as they are, or at given values.
   * @example sheet.fix('boundary', 'u w').fix('tip', { w: 0.1 })
   */
  fix(region: string, parts: string | VonKarmanValues): this {
    const { grid } = this.body;
    const vertices = grid.verticesIn(region);
    if (typeof parts !== 'string') {
      requireKnownKeys('fix', parts, PART_NAMES);
      assign(this.values, this.body, vertices, parts, false);
    }
    const names = typeof parts === 'string' ? parts.trim().split(/\s+/) : Object.keys(parts);
    for (const unknown of names.flatMap(unknownsOf))
      for (const vertex of vertices) this.isHeld[indexOf(grid, vertex, unknown)] = 1;
    return this;
  }

  /** Holds everything: as it is, or at given values. A given `w` brings its slope. */
  clamp(region: string, parts: VonKarmanValues = {}): this {
    requireKnownKeys('clamp', parts, PART_NAMES);
    assign(this.values, this.body, this.body.grid.verticesIn(region), parts, true);
    return this.fix(region, 'u w slope');
  }

  /** Adds a force per area: g along x and y, and f along z. */
  bodyForce(force: GivenField): this {
    const { grid, given } = this.body;
    const { values } = given.at('The body force', force, [3], grid.places);
    grid.lumpedAreas.forEach((area, vertex) =>
      [3, 4, 0].forEach((unknown, c) => {
        this.law.forces[indexOf(grid, vertex, unknown)] +=
          (area * values[3 * vertex + c]) / this.law.scale;
      }),
    );
    return this;
  }

  /** Lets the plate relax from where it is. */
  async solve(options: VonKarmanSolveOptions = {}): Promise<VonKarmanState> {
    requireKnownKeys('solve', options, SOLVE_KEYS);
    const { values, law } = this;
    const { grid } = this.body;
    const rule = stepRule(options);
    const limits = {
      ...rule,
      ...recordSettings(options),
      steps: requireCountOrZero('steps', options.steps ?? 1000),
    };
    const imperfection = requireNonNegative('imperfection', options.imperfection ?? 0);
    const random = seededRandom(seedOf(options));
    const [isHeld, split] = [this.isHeld.slice(), 3 * grid.vertexCount];
    restrain(grid, isHeld, {
      w: law.forces.subarray(0, split).some(Boolean),
      u: law.forces.subarray(split).some(Boolean),
    });
    outputs.usesMethod('plate-von-karman');
    return this.relaxation.alone(values, async () => {
      const arena = new Arena();
      let flow: VonKarmanFlow | undefined;
      try {
        const energy = new VonKarmanEnergy(arena, this.points, law);
        flow = new VonKarmanFlow(energy, values, isHeld, rule);
        if (imperfection > 0) flow.disturb(imperfection, random);
        flow.measure();
        const startEnergy = flow.tally.energy;
        const ending = await this.relaxation.run(flow, this.scene(energy), limits);
        if (
          flow.parts.membrane > 0 &&
          flow.tally.steps > 1 &&
          !values.subarray(0, split).some(Boolean)
        )
          outputs.warn(
            'The plate is exactly flat, which may be a saddle. To let it buckle, give solve an imperfection.',
          );
        const reactions = energy.work.gradient.map((force, k) => isHeld[k] * law.scale * force);
        return this.stateOf(flow, reactions, { converged: ending === 'converged', startEnergy });
      } finally {
        flow?.dispose();
        arena.dispose();
      }
    });
  }

  private scene(energy: VonKarmanEnergy): Scene {
    const { grid } = this.body;
    const atVertices = (value: (vertex: number) => number): Float64Array =>
      Float64Array.from(range(grid.vertexCount), value);
    const watchSlope = (values: Float64Array): string | undefined => {
      const slopes = atVertices((k) => Math.hypot(values[3 * k + 1], values[3 * k + 2]));
      const steepest = largest(slopes);
      if (steepest < MODERATE_SLOPE) return undefined;
      return `the slope is ${steepest.toFixed(2)} at ${grid.describe(slopes.indexOf(steepest))}. The model holds for moderate rotations only.`;
    };
    return {
      mesh: this.drawing,
      view: { field: 'curvature', warp: 1, from: [0.9, -1.5, 0.95] },
      fields(values) {
        const strains = ['xx', 'yy', 'xy'].map((component) => energy.strains(component));
        const tensors = new Float64Array(4 * grid.areas.length).map((_, k) =>
          k % 4 === 2 ? 0 : strains[Math.min(k % 4, 2)][Math.floor(k / 4)],
        );
        return [
          scalarField('curvature', energy.curvatures(), 'cell'),
          scalarField(
            'deflection',
            atVertices((k) => values[3 * k]),
          ),
          vectorField('displacement', vectorsOf(grid, values)),
          tensorField('membrane strain', tensors, 2, 'cell'),
        ];
      },
      // The dimensionless problem may be a rescaled one, whose slopes mean nothing.
      watches: this.isPhysical ? [watchSlope] : [],
    };
  }

  private stateOf(
    { tally, parts }: VonKarmanFlow,
    reactions: Float64Array,
    outcome: { converged: boolean; startEnergy: number },
  ): VonKarmanState {
    const { grid } = this.body;
    const values = this.values.slice();
    const [displacements, forces] = [values, reactions].map((own) => vectorsOf(grid, own));
    const named = ([x, y, z]: number[]): Record<'x' | 'y' | 'z', number> => ({ x, y, z });
    const norm = (points: Points, formula: string, own: Float64Array): number =>
      withArena((arena) => {
        const work = createWorkspace(arena, own.length, 1);
        work.values.set(own);
        return Math.sqrt(total(pointKernel(work, points, { formula })()));
      });
    const { steps, energy, tau, rejected, breach } = tally;
    return {
      ...outcome,
      steps,
      energy,
      parts,
      tau,
      rejected,
      breach,
      largestDeflection: maximumNorm(displacements.filter((_, k) => k % 3 === 2)),
      displacement: (place) => named(grid.interpolate(displacements, 3, place)),
      reaction: (region) =>
        named(
          range(3).map((c) =>
            total(grid.verticesIn(region).map((vertex) => forces[3 * vertex + c])),
          ),
        ),
      error: (exact) => {
        requireKnownKeys('error', exact, PART_NAMES);
        const wanted = new Float64Array(values.length);
        assign(wanted, this.body, range(grid.vertexCount), exact, true);
        const errors = wanted.map((value, k) => value - values[k]);
        return {
          w: norm(this.points.bending, 'y11^2 + y12^2 + y21^2 + y22^2', errors),
          u: norm(
            this.points.strain,
            'exx^2 + eyy^2 + 2 * exy^2',
            errors.subarray(3 * grid.vertexCount),
          ),
        };
      },
    };
  }
}

/**
 * A thin sheet that stretches and bends at moderate deflection, after Föppl and von Kármán.
 * @example await vonKarmanPlate(mesh, { gamma: 0.01 }).clamp('x0', { u: '[0, -y/10]' }).solve({ imperfection: 0.01 })
 */
export const vonKarmanPlate = (mesh: Mesh, options: VonKarmanOptions): VonKarmanPlate =>
  new VonKarmanPlate(mesh, options);
