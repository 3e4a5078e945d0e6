import {
  brief,
  InputError,
  requireChoice,
  requireCount,
  requireKnownKeys,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import type { Value } from '../../../fem/place-formula.ts';
import { SOLVER_CHOICES } from '../../../linalg/linear-solver.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { outputs } from '../../../run/outputs.ts';
import { march } from '../../../stepping/driver.ts';
import { requireAtRest, requireCountOrZero } from '../../../stepping/options.ts';
import {
  endOfStage,
  scheduleOf,
  SOLVE_OPTIONS,
  type SolveOptions,
} from '../../../stepping/staged-problem.ts';
import type { Directions, VectorValue } from '../../solid/loaded-body.ts';
import { requireSupported } from '../../solid/rigid-motion.ts';
import { SOLID_OPTIONS } from '../../solid/solid.ts';
import type { Temperature } from '../../solid/temperature.ts';
import { ContactBody, type ThermoplasticContactOptions } from './body.ts';
import {
  describeInterface,
  type Interface,
  interfaceOf,
  type InterfaceOptions,
  joins,
} from './interfaces.ts';
import { MATRICES, NESTINGS } from './iterations.ts';
import { Loading, type Order } from './loading.ts';
import { firstMoment, type Moment } from './moment.ts';
import { findPairs, type Pair } from './pairs.ts';
import { recordInterfaces } from './recording.ts';
import { remeshLimits, type RemeshOptions } from './remeshing.ts';
import { ContactStage } from './stage.ts';
import type { ContactState } from './state.ts';
import { linksOf, type StepSettings } from './stepper.ts';

export interface ContactSolveOptions extends SolveOptions<ContactState> {
  /** Newton's method, the default, or the initial-stress iteration with the elastic matrix. */
  matrix?: (typeof MATRICES)[number];
  /**
   * What each step starts from: the statuses and rates of the step before, which is the default;
   * all closed pairs sticking; or the elastic contact solution.
   */
  nesting?: (typeof NESTINGS)[number];
  /** The factor on each correction of the constant matrix. The default is 1. */
  relaxation?: number;
  /** How many earlier iterates Anderson's method mixes into it. The default is 20; the paper has 0. */
  acceleration?: number;
}

function settingsOf(options: ContactSolveOptions): StepSettings {
  const matrix = requireChoice('matrix', options.matrix ?? 'tangent', MATRICES);
  if (matrix === 'tangent' && (options.relaxation ?? options.acceleration) !== undefined)
    throw new InputError("relaxation and acceleration belong to matrix: 'constant'.");
  const { acceleration = 20 } = options;
  return {
    matrix,
    nesting: requireChoice('nesting', options.nesting ?? 'previous', NESTINGS),
    solver: requireChoice('solver', options.solver ?? 'auto', SOLVER_CHOICES),
    relaxation: requireWithin('relaxation', options.relaxation ?? 1, 0.01, 2),
    acceleration: requireCountOrZero('acceleration', acceleration),
    tolerance: requirePositive(
      'tolerance',
      options.tolerance ?? (matrix === 'tangent' ? 1e-8 : 1e-6),
    ),
    maxIterations: requireCount(
      'maxIterations',
      options.maxIterations ?? (matrix === 'tangent' ? 25 : 1000),
    ),
  };
}

/**
 * Bodies that flow, expand and touch. Each call of `solve` is a stage, and supports, loads and
 * temperatures are given as for a `solid`.
 */
export class ThermoplasticContact {
  private loading: Loading;
  private moment: Moment;
  private time = 0;
  private readonly orders: Order[] = [];
  private interfaces: readonly Interface[] = [];
  /** As they were in the last stage. */
  private solved: readonly Interface[] = [];
  private readonly options: ThermoplasticContactOptions;
  private readonly limits?: Required<RemeshOptions>;
  private isSolving = false;

  /** @internal */
  constructor(mesh: Mesh, options: ThermoplasticContactOptions) {
    this.options = options;
    this.limits = remeshLimits(options.remesh);
    this.loading = new Loading(new ContactBody(mesh, options));
    this.moment = firstMoment(this.loading.body);
  }

  /**
   * Lets two surfaces touch from the next stage on: the outsides of regions of cells, or named
   * boundaries. An overlap that they have then is closed over that stage, like a press fit.
   * @example tool.contact('ring', 'die', { friction: 0.1, gap: -0.02 })
   */
  contact(first: string, second: string, options: InterfaceOptions = {}): this {
    requireAtRest(this.isSolving);
    const own = interfaceOf(this.loading.body, [first, second], options, this.options.constants);
    const index = this.interfaces.findIndex((other) => joins(other, first, second));
    this.interfaces = index < 0 ? [...this.interfaces, own] : this.interfaces.with(index, own);
    return this;
  }

  /** Holds a region where it is, in all directions or in those named. */
  fix(region: string, directions?: Directions): this {
    return this.order((loading) => loading.fix(region, directions));
  }

  /** Prescribes the displacement of a region. Components that are left out stay free. */
  move(region: string, displacement: VectorValue): this {
    const kept = structuredClone(displacement);
    return this.order((loading) => loading.move(region, kept));
  }

  /** Applies a force for each unit of undeformed area. */
  traction(region: string, traction: VectorValue): this {
    const kept = structuredClone(traction);
    return this.order((loading) => loading.traction(region, kept));
  }

  /** Applies a pressure that follows the deformed surface. */
  pressure(region: string, pressure: Value): this {
    return this.order((loading) => loading.pressure(region, pressure));
  }

  /** Spreads a total force evenly over a region. */
  force(region: string, force: VectorValue): this {
    const kept = structuredClone(force);
    return this.order((loading) => loading.force(region, kept));
  }

  /** Applies a force for each unit of undeformed volume, to all bodies or to a region. */
  bodyForce(force: VectorValue, region?: string): this {
    const kept = structuredClone(force);
    return this.order((loading) => loading.bodyForce(kept, region));
  }

  /** Takes away a region's supports and loads. Their forces fall to zero over the next stage. */
  release(region: string): this {
    return this.order((loading) => loading.release(region));
  }

  /**
   * Sets the temperature: a number, a formula of the undeformed place and the time, or states of
   * `conduction` on any mesh of the undeformed bodies.
   */
  temperature(given: Temperature): this {
    return this.order((loading) => loading.temperature(given));
  }

  /** Solves one stage, and returns its last state. If a step finds no equilibrium, it throws. */
  async solve(options: ContactSolveOptions = {}): Promise<ContactState> {
    requireKnownKeys('solve', options, [
      ...SOLVE_OPTIONS,
      'matrix',
      'nesting',
      'relaxation',
      'acceleration',
    ]);
    outputs.usesMethod('contact-thermoplasticity');
    const span = { start: this.time, end: endOfStage(this.time, options.until) };
    const [schedule, settings] = [scheduleOf(span, options), settingsOf(options)];
    this.order((loading) => loading.holdAxis());
    if (outputs.host.endPreview) await this.loading.preview(span.end);
    const start = outputs.takeStart();
    if (start)
      throw new InputError(
        `thermoplasticContact cannot start from the state of ${start.source}. Add a stage to its script instead.`,
      );

    const { loading, orders, interfaces, limits } = this;
    const { body, conditions, held } = loading;
    const { values, forces } = this.moment;
    const pairs = findPairs(body, interfaces, values);
    const overlaps = interfaces.map((own, index) =>
      this.overlapOf(
        own,
        pairs.filter((pair) => pair.index === index),
      ),
    );
    requireSupported(
      body.mesh,
      body.kinematics.analysis,
      { supports: conditions.supports, tiedNodes: [] },
      linksOf(pairs),
    );
    outputs.view(
      { field: body.parts.some(({ law }) => law.strength) ? 'plastic strain' : 'stress', warp: 1 },
      true,
    );
    const cells = body.mesh.topology.bodyCells.length.toLocaleString('en');
    outputs.log(
      `Solving from t = ${brief(span.start)} to ${brief(span.end)}: ${cells} cells, ${pairs.length} node pairs.`,
    );

    const released = forces.map((force, index) => (held.has(index) ? 0 : force));
    const moment = {
      ...this.moment,
      startValues: values,
      rate: new Float64Array(values.length),
      released,
    };
    const stage = new ContactStage(loading, moment, {
      orders,
      interfaces,
      overlaps,
      schedule,
      settings,
      limits,
      options,
    });
    this.isSolving = true;
    try {
      if (span.start === 0) {
        stage.record();
        stage.emitFrame();
      }
      await march(stage, schedule);
      if (outputs.isRecording) recordInterfaces(stage.loading.body, stage.current, interfaces);
      return stage.current;
    } finally {
      this.isSolving = false;
      stage.dispose();
      const reached = stage.current.time;
      [this.loading, this.moment, this.time, this.solved] = [
        stage.loading,
        stage.state,
        reached,
        interfaces,
      ];
      this.order((own) => own.conditions.finish({ ...span, startValues: values }, reached));
    }
  }

  /** How deeply a new interface overlaps. It is not closed at once, but over the stage. */
  private overlapOf(own: Interface, pairs: readonly Pair[]): number {
    if (this.solved.includes(own)) return 0;
    if (pairs.length === 0)
      outputs.warn(
        `${describeInterface(own)} do not face each other anywhere yet. They are paired if they come to.`,
      );
    return pairs.reduce((deepest, { gap }) => Math.max(deepest, -gap), 0);
  }

  private order(order: Order): this {
    requireAtRest(this.isSolving);
    this.loading.follow([...this.orders, order]);
    this.orders.push(order);
    return this;
  }
}

/**
 * Bodies in frictional contact, at large plastic strain, high pressure and a given temperature.
 * @example
 * const press = thermoplasticContact(mesh, { materials: { tool, billet }, bodies: ['tool'] })
 *   .contact('tool', 'billet', { friction: 0.3 })
 *   .fix('base')
 *   .move('top', { x: 0, y: -0.5 });
 * const state = await press.solve({ steps: 20 });
 */
export function thermoplasticContact(
  mesh: Mesh,
  options: ThermoplasticContactOptions,
): ThermoplasticContact {
  requireKnownKeys('thermoplasticContact', options, [
    ...SOLID_OPTIONS,
    'bodies',
    'substeps',
    'remesh',
  ]);
  return new ThermoplasticContact(mesh, options);
}
