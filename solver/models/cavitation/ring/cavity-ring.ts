/** A body with one flaw, in dual-parametric finite elements. After Lian and Li. */
import {
  brief,
  InputError,
  requireChoice,
  requireCount,
  requireKnownKeys,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { outputs } from '../../../run/outputs.ts';
import { warnOfThinLayer } from '../cavity.ts';
import { newtonIteration, picardIteration } from '../descent/implicit.ts';
import {
  minimise,
  MINIMISE_KEYS,
  type MinimiseOptions,
  type Minimum,
  toleranceOf,
} from '../descent/minimise.ts';
import { type PlaneEnergy, requireEnergy } from '../energy.ts';
import { type CompiledMap, type PlaneMap, readMap } from '../maps.ts';
import { RingGeometry, type RingShape } from './geometry.ts';
import { RingFunctional } from './ring-functional.ts';
import {
  layeredRing,
  mappedRing,
  PATTERNS,
  ringMesh,
  type RingMesh,
  type RingPattern,
} from './ring-mesh.ts';
import { type RingLoads, RingSpace } from './ring-space.ts';
import { RingState, RingView } from './ring-state.ts';
import { RingStarts } from './starts.ts';

export interface CavityRingOptions extends RingShape, RingLoads {
  energy: PlaneEnergy;
  /** Cells from the flaw to the rim, and around. Each has two triangles. */
  layers?: number;
  sectors?: number;
  /** The default is `'alternating'` diagonals. */
  pattern?: RingPattern;
  /** In their place: triangles between any two circles about the origin, to be mapped onto the body. */
  mesh?: Mesh;
  /** Depths go to this power, so 1 is uniform. By default, layers crowd more towards a smaller flaw. */
  grading?: number;
  /** `'straight'` is the linear triangle, which fails here. The default is `'polar'`. */
  element?: 'polar' | 'straight';
}

export interface RingSolveOptions extends MinimiseOptions {
  /** Where the rim is held. */
  boundary: PlaneMap;
  /**
   * A map, an earlier state of this ring, or a cavity's mean radius. By default, Newton's method
   * tries both a cavity and the boundary map, and Picard's iteration takes the latter.
   */
  start?: PlaneMap | RingState | { cavity: number };
  /** The default is `'newton'`. */
  solver?: 'newton' | 'picard';
  /** Picard's first Δt. The default is 1. */
  timeStep?: number;
}

// prettier-ignore
const RING_KEYS = ['energy', 'flaw', 'flawCentre', 'outer', 'layers', 'sectors', 'pattern', 'mesh', 'grading', 'element', 'bodyForce', 'traction', 'constants'];
const LEAST_SECTORS = 4;
/** The cavities that are tried for a start, as shares of the rim. */
const START_SHARES = [0.05, 0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.9];
/** Of the usual grading, as a share of the depth. */
const THINNEST_LAYER = 1e-5;
const ADVICE = 'Take more sectors or less grading, or reach the stretch from an earlier state.';

function usualGrading(flawShare: number, layers: number): number {
  const wanted = Math.min(6, 1 - 0.75 * Math.log10(flawShare));
  return Math.max(1, Math.min(wanted, -Math.log(THINNEST_LAYER) / Math.log(layers)));
}

function readMesh(options: CavityRingOptions, { flawShare }: RingGeometry): RingMesh {
  const { mesh, pattern = 'alternating', element = 'polar' } = options;
  const isPolar = requireChoice('element', element, ['polar', 'straight']) === 'polar';
  const gradingOr = (usual: number): number =>
    requireWithin('grading', options.grading ?? usual, 1, 10);
  if (mesh && (options.layers ?? options.sectors ?? options.pattern) !== undefined)
    throw new InputError('cavityRing takes either mesh, or layers and sectors.');
  if (mesh) return ringMesh(mappedRing(mesh), gradingOr(1), isPolar);
  const layers = requireCount('layers', options.layers);
  const sectors = requireCount('sectors', options.sectors);
  if (sectors < LEAST_SECTORS) throw new InputError(`sectors must be at least ${LEAST_SECTORS}.`);
  const cells = layeredRing(layers, sectors, requireChoice('pattern', pattern, PATTERNS));
  const grading = gradingOr(usualGrading(flawShare, layers));
  warnOfThinLayer(layers, grading);
  return ringMesh(cells, grading, isPolar);
}

export class CavityRing {
  /** The number of triangles. */
  readonly cellCount: number;
  private readonly geometry: RingGeometry;
  private readonly space: RingSpace;
  private readonly view: RingView;
  private readonly constants?: Constants;

  /** @internal */
  constructor(options: CavityRingOptions) {
    requireKnownKeys('cavityRing', options, RING_KEYS);
    const energy = requireEnergy(options.energy);
    this.geometry = new RingGeometry(options);
    const ring = readMesh(options, this.geometry);
    this.cellCount = ring.mesh.topology.bodyCells.length;
    this.space = new RingSpace(ring, this.geometry, energy, options);
    this.view = new RingView(this.space);
    this.constants = options.constants;
    energy.warnWithoutCavitation();
  }

  async solve(options: RingSolveOptions): Promise<RingState> {
    const keys = ['boundary', 'start', 'solver', 'timeStep', ...MINIMISE_KEYS];
    requireKnownKeys('solve', options, keys);
    requireChoice('solver', options.solver ?? 'newton', ['newton', 'picard']);
    outputs.usesMethod('cavitation-fem');
    const boundary = readMap('boundary', options.boundary, this.constants);
    const starts = new RingStarts(this.space, this.geometry, boundary);
    const candidates = this.candidates(starts, boundary, options).filter(
      (values) => this.space.energyOf(values) < Infinity,
    );
    if (candidates.length === 0)
      throw new InputError(
        'The start has det F ≤ 0 in some cell, or no finite energy. Unless a map or the mesh is folded, take more sectors or less grading.',
      );
    const functional = new RingFunctional(this.space, starts.size);
    try {
      functional.values.set(await this.lowest(functional, candidates, options));
      const minimum = await this.minimise(functional, options);
      const state = new RingState(this.view, functional.values.slice(), starts.held, minimum);
      if (state.leastDeterminant <= 0 && options.shows !== 'nothing')
        outputs.warn(
          `Between the quadrature points, det F falls to ${brief(state.leastDeterminant)}, so cells fold there. Compare with another mesh; a round cavity needs more grading.`,
        );
      return state;
    } finally {
      functional.dispose();
    }
  }

  /** A closed flaw is almost stationary, so where it starts lower, it must compete with a cavity. */
  private candidates(
    starts: RingStarts,
    boundary: CompiledMap,
    { start, solver }: RingSolveOptions,
  ): Float64Array[] {
    if (start instanceof RingState) {
      if (start.view === this.view) return [starts.continued(start.values, start.held)];
      throw new InputError('A state to start from must be one of this ring.');
    }
    if (typeof start === 'object' && start && 'cavity' in start) {
      const share = requirePositive('The cavity of the start', start.cavity) / starts.size;
      if (share < 1) return [starts.cavity(share)];
      throw new InputError(`The cavity of the start must be smaller than ${brief(starts.size)}.`);
    }
    if (start !== undefined) return [starts.mapped(readMap('start', start, this.constants))];
    if (solver === 'picard') return [starts.mapped(boundary)];
    const [closed, ...open] = [
      starts.cavity(this.geometry.flawShare),
      ...START_SHARES.map((share) => starts.cavity(share)),
    ].map((values) => ({ values, energy: this.space.energyOf(values) }));
    const best = open.reduce((a, b) => (b.energy < a.energy ? b : a));
    return best.energy < closed.energy ? [best.values] : [closed.values, best.values];
  }

  /** The start that leads to the least energy. */
  private async lowest(
    functional: RingFunctional,
    candidates: readonly Float64Array[],
    options: RingSolveOptions,
  ): Promise<Float64Array> {
    let best = { values: candidates[0], energy: Infinity };
    for (const values of candidates.length > 1 ? candidates : []) {
      functional.values.set(values);
      const { energy } = await this.minimise(functional, { ...options, shows: 'nothing' }, true);
      if (energy < best.energy) best = { values, energy };
    }
    return best.values;
  }

  private minimise(
    functional: RingFunctional,
    options: RingSolveOptions,
    isTrial = false,
  ): Promise<Minimum> {
    const isPicard = options.solver === 'picard';
    const tolerance = toleranceOf(options, isPicard ? 1e-6 : undefined);
    const firstStep = requirePositive('timeStep', options.timeStep ?? 1);
    const iteration = isPicard
      ? picardIteration(functional, firstStep)
      : newtonIteration(functional, tolerance);
    const subject = {
      isTrial,
      advice: isPicard ? "Picard's iteration is slow on fine or graded meshes." : ADVICE,
      cavityRadius: () => this.view.cavity(functional.values).radius,
      emitFrame: (time: number) => this.view.emitFrame(time, functional.values),
    };
    return minimise(iteration, subject, { ...options, tolerance });
  }
}

/**
 * Opens a small flaw into a cavity, in triangles that are straight in polar coordinates.
 * @example
 * const energy = normEnergy({ kappa: 2 / 3, p: 1.5, h: '(d - 1)^2 / 2 + 1 / d' });
 * await cavityRing({ energy, flaw: 0.01, layers: 8, sectors: 32 }).solve({ boundary: 2 });
 */
export const cavityRing = (options: CavityRingOptions): CavityRing => new CavityRing(options);
