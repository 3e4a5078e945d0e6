import {
  brief,
  InputError,
  requireChoice,
  requireCount,
  requireKnownKeys,
  requirePositive,
} from '../../../errors.ts';
import { hasSmallFactors } from '../../../linalg/fourier/tile.ts';
import { IDENTITY } from '../../../linalg/small-matrix.ts';
import { Arena } from '../../../linalg/wasm/heap.ts';
import type { ModelState } from '../../../run/events.ts';
import { outputs } from '../../../run/outputs.ts';
import { march, type Schedule } from '../../../stepping/driver.ts';
import { cutBacksOf, requireAtRest, requireCountOrZero } from '../../../stepping/options.ts';
import { endOfStage } from '../../../stepping/staged-problem.ts';
import { type CellLoad, type Control, readControl } from './control.ts';
import type { Tolerances } from './equilibrium.ts';
import { requireCellMemory } from './fields.ts';
import { stableStep } from './growth.ts';
import { type PhaseOptions, readPhases, varies } from './phases.ts';
import { FrameGrid, structureFields } from './sampling.ts';
import { VoxelGrid, type VoxelGridOptions } from './shapes.ts';
import { CellStage } from './stage.ts';
import type { FftState } from './state.ts';
import { readTwins, startFractions, type TwinOptions, widthOf } from './twins.ts';
import { type CellLaw, type CellSetup, LAWS } from './voxel-law.ts';

export interface FftCellOptions extends VoxelGridOptions, PhaseOptions {
  /** The elastic energy. The default is `'stVenantKirchhoff'`. */
  law?: CellLaw;
  twins?: TwinOptions;
  /** Frames show every n-th voxel along each axis. By default they have at most 100³. */
  showEvery?: number;
}

export interface FftSolveOptions {
  /** The end of the stage. Without it, twins stay as they are, and other cells go on by 1. */
  until?: number;
  /** Equal steps. The default is 1; for twins, steps of half the stable length. */
  steps?: number;
  /** On Div P, relative to the stress. The default is 1e-7. */
  tolerance?: number;
  /** On a prescribed mean stress, relative to the stiffness. The default is 1e-12. */
  meanTolerance?: number;
  /** The sweeps that one fixed point may take. The default is 1000. */
  maxIterations?: number;
  /** How often a step may be halved. The default is 5. */
  cutBacks?: number;
  /** Keeps a frame at every n-th step and the last; with 0, none. Twins keep 20 by default. */
  saveEvery?: number;
  /** Is called after each step. */
  onStep?: (state: FftState) => unknown;
  /** Ends the stage after the first step whose state makes it true. */
  stopWhen?: (state: FftState) => boolean;
  /** Whether a resumed run calls `onStep` for the earlier steps again. That saves every step. */
  replay?: boolean;
}

// prettier-ignore
const CELL_KEYS = ['cells', 'spacing', 'origin', 'elasticity', 'orientation', 'transformation', 'inclusions', 'law', 'twins', 'showEvery'];
// prettier-ignore
const SOLVE_KEYS = ['until', 'steps', 'tolerance', 'meanTolerance', 'maxIterations', 'cutBacks', 'saveEvery', 'onStep', 'stopWhen', 'replay'];
const TWIN_FRAMES = 20;
/** A boundary that is narrower, in voxels, sticks to the grid. */
const LEAST_WIDTH = 2;

function readSetup(options: FftCellOptions): CellSetup {
  requireKnownKeys('fftCell', options, CELL_KEYS);
  const { inclusions = [], law = 'stVenantKirchhoff' } = options;
  if (!Array.isArray(inclusions)) throw new InputError('inclusions must be a list.');
  const [grid, twins] = [new VoxelGrid(options), readTwins(options.twins)];
  const hasField = [options, ...inclusions].some((own) => varies(own?.transformation));
  requireCellMemory(grid, twins.variants.length, hasField);
  const slow = grid.cells.find((count) => !hasSmallFactors(count));
  if (slow) outputs.log(`${slow} has a prime factor above 13, which slows the Fourier transform.`);
  const edge = Math.max(0, ...grid.spacing.filter((_, axis) => grid.cells[axis] > 1));
  const width = Math.min(...twins.variants.map(widthOf));
  if (width < LEAST_WIDTH * edge)
    outputs.warn(
      `A twin boundary is only ${brief(width / edge)} voxels wide, and will stick to the grid. Make it about 4.`,
    );
  return {
    grid,
    twins,
    phases: readPhases(grid, options),
    law: requireChoice('law', law, Object.keys(LAWS) as CellLaw[]),
  };
}

function readTolerances(options: FftSolveOptions): Tolerances {
  return {
    tolerance: requirePositive('tolerance', options.tolerance ?? 1e-7),
    meanTolerance: requirePositive('meanTolerance', options.meanTolerance ?? 1e-12),
    maxIterations: requireCount('maxIterations', options.maxIterations ?? 1000),
  };
}

/** A periodic cell of voxels. Each call of `solve` goes on from the last. */
export class FftCell {
  private readonly setup: CellSetup;
  private readonly shown: FrameGrid;
  private readonly initial: Float64Array[];
  private control: Control = readControl({});
  private reached?: FftState;
  private isSolving = false;

  /** @internal */
  constructor(options: FftCellOptions) {
    this.setup = readSetup(options);
    const { showEvery: every } = options;
    this.shown = new FrameGrid(
      this.setup.grid,
      every === undefined ? every : requireCount('showEvery', every),
    );
    this.initial = startFractions(this.setup.grid, options.twins);
  }

  /**
   * Sets the mean deformation or stress for the next stages, in place of any earlier load.
   * @example cell.load({ deformation: { xx: 1.02 }, others: 'free' })
   */
  load(load: CellLoad): this {
    this.control = readControl(load);
    return this;
  }

  async solve(options: FftSolveOptions = {}): Promise<FftState> {
    requireKnownKeys('solve', options, SOLVE_KEYS);
    requireAtRest(this.isSolving);
    const { setup, shown, initial } = this;
    const schedule = this.schedule(options);
    outputs.usesMethod('fft-microelasticity');
    outputs.view(initial.length > 0 ? { field: 'twin' } : { field: 'stress' }, true);
    if (outputs.host.endPreview) {
      outputs.frame(shown.grid, 0, () => structureFields(setup, initial, shown));
      await outputs.host.endPreview();
    }
    outputs.log(
      `Solving from t = ${brief(schedule.start)} to ${brief(schedule.end)}: ${setup.grid.cells.join(' × ')} voxels.`,
    );
    const arena = new Arena();
    this.isSolving = true;
    try {
      await this.runStage(arena, schedule, options);
      return this.reached as FftState;
    } finally {
      if (this.reached) this.reached.live = undefined;
      arena.dispose();
      this.isSolving = false;
    }
  }

  private schedule(options: FftSolveOptions): Schedule {
    const hasTwins = this.initial.length > 0;
    const start = this.reached?.time ?? 0;
    const end = hasTwins && options.until === undefined ? start : endOfStage(start, options.until);
    if (end === start && options.steps !== undefined)
      throw new InputError('Twins grow in time: give until with steps.');
    const stable = stableStep(this.setup.twins);
    const steps = requireCount(
      'steps',
      options.steps ?? Math.max(1, Math.ceil((2 * (end - start)) / stable)),
    );
    if ((end - start) / steps > stable * (1 + 1e-9))
      outputs.warn(
        `Steps of ${brief((end - start) / steps)} are longer than the stable ${brief(stable)}, so the twins may oscillate. Take at least ${Math.ceil((end - start) / stable)} steps.`,
      );
    const saveEvery = options.saveEvery ?? (hasTwins ? Math.ceil(steps / TWIN_FRAMES) : 1);
    return {
      start,
      end,
      steps,
      cutBacks: cutBacksOf(options, 5),
      saveEvery: requireCountOrZero('saveEvery', saveEvery) || steps,
      replays: options.replay ?? options.onStep !== undefined,
    };
  }

  /** The arrays to begin a stage with. */
  private startState(): ModelState {
    if (this.reached) return this.reached.saved;
    const own: ModelState = {
      mean: Float64Array.from(IDENTITY.flat()),
      ...Object.fromEntries(this.initial.map((values, p) => [`fraction${p + 1}`, values])),
      cells: Float64Array.of(...this.setup.grid.cells, this.initial.length),
    };
    const given = outputs.takeStart();
    if (!given) return own;
    if (given.state.cells?.join() === own.cells.join()) return given.state;
    throw new InputError(
      `The final state of ${given.source} does not fit this cell and its twins.`,
    );
  }

  private async runStage(
    arena: Arena,
    schedule: Schedule,
    options: FftSolveOptions,
  ): Promise<void> {
    const { setup, control } = this;
    const { start, end, steps } = schedule;
    const [hasTwins, isFirst] = [this.initial.length > 0, !this.reached];
    const plan = {
      setup,
      control,
      start,
      end,
      tolerances: readTolerances(options),
      hasCurves: hasTwins || steps > 1 || !isFirst,
      shown: options.saveEvery === 0 ? undefined : this.shown,
      stopWhen: options.stopWhen,
      onCommit: async (state: FftState) => {
        this.reached = state;
        if (state.time > start) await options.onStep?.(state);
      },
    };
    const stage = new CellStage(arena, plan, this.startState());
    if (hasTwins) stage.settle();
    if (hasTwins || (isFirst && plan.hasCurves)) await stage.commit(start);
    if (hasTwins && (isFirst || end === start)) stage.emitFrame();
    if (end > start) await march(stage, schedule);
    else await outputs.host.flush?.();
  }
}

/**
 * A periodic cell of voxels at finite strain, solved with Fourier transforms: the stress around
 * misfitting inclusions, and the growth of deformation twins. After Jogi.
 * @example
 * const sphere = { shape: { centre: [16, 16, 16], radius: 6 }, transformation: 1.04 };
 * const cell = fftCell({ cells: 32, elasticity: { young: 65, poisson: 0.3 }, inclusions: [sphere] });
 * const state = await cell.load({ others: 'free' }).solve();
 */
export const fftCell = (options: FftCellOptions): FftCell => new FftCell(options);
