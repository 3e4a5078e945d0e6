import {
  brief,
  InputError,
  requireChoice,
  requireCount,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
} from '../../../errors.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import { crossProduct } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { requireVector } from '../../../mesh/transforms.ts';
import { outputs } from '../../../run/outputs.ts';
import { type GivenField, GivenFields, tripleAt } from '../energy/given-fields.ts';
import { checkRepulsion } from '../energy/tangent-point.ts';
import { Relaxation } from '../flow/relaxation.ts';
import { type FlowOptions, flowSettings } from '../flow/settings.ts';
import { type FlowResult, solveFlow } from '../flow/solve.ts';
import { Centreline } from './centreline.ts';
import { Container, type ContainerOptions } from './container.ts';
import { givenDirector, twistedDirector, twistRates } from './director.ts';
import { smallestDistance } from './distances.ts';
import { hermitePoints } from './elements.ts';
import { rodModel, type RodSetup } from './problem.ts';
import { RodDrawing } from './scene.ts';

export interface RodOptions {
  /** EI, or κ. The default is 1. */
  bending?: number;
  /** GJ, less than `bending`. Without it the rod has no director, and twists freely. */
  torsion?: number;
  /** How often the director turns about the rod at the start. */
  turns?: number;
  /** In place of `turns`: a formula of the arc length `s`. */
  director?: GivenField;
  /** The penalty on y′·b is its inverse. The default is a tenth of an element, over `torsion`. */
  epsilon?: number;
  /** The weight of the tangent-point energy. With 0, the default, strands pass through each other. */
  rho?: number;
  /** Its exponent. The default is 3. */
  q?: number;
  /** How many neighbours on each side an element does not repel. The default is 1. */
  strip?: number;
  /**
   * The flow's inner product. A number r gives (v, w) + hʳ (v″, w″), or L² if it is negative. The
   * default is `'L2'`, and with torsion `'H2'`.
   */
  metric?: 'L2' | 'H2' | number;
  /** Of the tube that is drawn. */
  radius?: number;
  constants?: Constants;
}

export interface RodSolveOptions extends FlowOptions {
  /** Replaces the rod's own for this solve. */
  rho?: number;
}

export type RodEnd = 'start' | 'end';

export interface RodState extends FlowResult {
  /** The shape. It can start another rod. */
  readonly centreline: Centreline;
  /** The tangent-point energy without its weight; 0 if that is 0. */
  readonly tangentPoint: number;
  /** At each node, with torsion. */
  readonly director: number[][];
  /** How often the director turns about the rod. */
  readonly turns: number;
  /** How far the rod reaches out of its container, as a share of the radius. */
  readonly penetration: number;
  /** The force that a support exerts, if one of them has moved. */
  reaction(end: RodEnd): { x: number; y: number; z: number };
}

// prettier-ignore
const KEYS = ['bending', 'torsion', 'turns', 'director', 'epsilon', 'rho', 'q', 'strip', 'metric', 'radius', 'constants'];

function metricWeights(metric: NonNullable<RodOptions['metric']>, h: number): [number, number] {
  if (typeof metric === 'number') return [0, requireFinite('metric', metric) < 0 ? 0 : h ** metric];
  return requireChoice('metric', metric, ['L2', 'H2']) === 'L2' ? [0, 0] : [1, 1];
}

function isSqueezedStraight({ tangents, lengthError }: Centreline): boolean {
  const isParallel = (tangent: number[]): boolean =>
    Math.hypot(...crossProduct(tangent, tangents[0])) < 1e-9;
  return lengthError < -1e-9 && tangents.every(isParallel);
}

export class Rod {
  private setup: RodSetup;
  private readonly values: Float64Array;
  private readonly given: GivenFields;
  private readonly supports = new Map<number, { isClamped: boolean; speed: number }>();
  private readonly relaxation = new Relaxation();

  constructor(line: Centreline, options: RodOptions) {
    if (!(line instanceof Centreline))
      throw new InputError('rod needs a centreline, such as parametricCurve or torusKnot gives.');
    requireKnownKeys('rod', options, KEYS);
    const { turns, director, rho = 0, q = 3 } = options;
    const bending = requirePositive('bending', options.bending ?? 1);
    const torsion = requireNonNegative('torsion', options.torsion ?? 0);
    if (torsion >= bending)
      throw new InputError(
        `torsion must be less than bending, or the energy has no lower bound; they are ${torsion} and ${bending}.`,
      );
    if (torsion === 0 && (turns ?? director) !== undefined)
      throw new InputError('turns and director need a torsion stiffness.');
    if (turns !== undefined && director !== undefined)
      throw new InputError('Give turns or director, not both.');
    this.given = new GivenFields(1, options.constants);
    const normals =
      torsion === 0
        ? []
        : director === undefined
          ? twistedDirector(line, turns ?? 0)
          : givenDirector(line, this.given, director);
    this.values = Float64Array.from([...line.values, ...normals]);
    const h = line.longestElement;
    const radius = requirePositive('radius', options.radius ?? line.length / 250);
    this.setup = {
      line,
      drawing: new RodDrawing(line, this.values, radius),
      bending,
      torsion,
      epsilon: requirePositive('epsilon', options.epsilon ?? h / 10 / (torsion || 1)),
      rho,
      q,
      strip: requireCount('strip', options.strip ?? 1),
      metric: metricWeights(options.metric ?? (torsion > 0 ? 'H2' : 'L2'), h),
      forces: new Float64Array(line.values.length),
      supports: this.supports,
    };
  }

  /** Holds an end's place. It may turn. */
  fix(end: RodEnd): this {
    this.supports.set(this.nodeAt(end), { isClamped: false, speed: 0 });
    return this;
  }

  /** Holds an end's place, tangent and director. With a speed, it moves along its tangent. */
  clamp(end: RodEnd, options: { speed?: number } = {}): this {
    requireKnownKeys('clamp', options, ['speed']);
    const speed = requireFinite('speed', options.speed ?? 0);
    this.supports.set(this.nodeAt(end), { isClamped: true, speed });
    return this;
  }

  /** Adds a force on an end. */
  force(end: RodEnd, force: readonly number[]): this {
    const node = this.nodeAt(end);
    requireVector('The force', force).forEach(
      (value, c) => (this.setup.forces[6 * node + c] += value),
    );
    return this;
  }

  /** Adds a force per length, which may be a formula of the arc length `s`. */
  bodyForce(force: GivenField): this {
    const { dofs, rows, weights, places, names } = hermitePoints(this.setup.line, 7);
    const { values } = this.given.at('The body force', force, [3], places);
    weights.forEach((weight, point) => {
      for (const k of range(4))
        for (const c of range(3))
          this.setup.forces[3 * dofs[4 * point + k] + c] +=
            weight * rows[4 * names.length * point + k] * values[3 * point + c];
    });
    return this;
  }

  /** Keeps the rod in a cavity. */
  confine(options: ContainerOptions): this {
    this.setup = { ...this.setup, container: new Container(options, this.setup.bending) };
    return this;
  }

  /** Lets the rod relax from where it is. */
  async solve(options: RodSolveOptions = {}): Promise<RodState> {
    const { line, drawing, bending, container, metric } = this.setup;
    const size = line.longestElement;
    // In L², pseudo-time is a length to the fourth power over the stiffness.
    const plain = (0.1 * size * (metric[0] ? 1 : (line.length / 32) ** 3)) / bending;
    const tau = (options?.scheme ?? 'gradient') === 'gradient' ? plain : Math.sqrt(plain) / 10;
    const settings = flowSettings(options, { size, tau, keys: ['rho'] });
    const setup = { ...this.setup, rho: options.rho ?? this.setup.rho };
    const isMoved = [...this.supports.values()].some(({ speed }) => speed !== 0);
    if (isMoved && settings.scheme !== 'gradient')
      throw new InputError("Moving ends need the scheme 'gradient'.");
    this.checkStart(setup);
    outputs.usesMethod(setup.rho > 0 || container ? 'knots' : 'rod-plate-bending');
    const keepsKnot = setup.rho > 0 && line.closed;
    const before = drawing.lineOf(this.values.slice());
    const { reactions, result } = await solveFlow(this.relaxation, this.values, settings, (arena) =>
      rodModel(arena, setup, this.values),
    );
    const values = this.values.slice();
    const [centreline, director] = [drawing.lineOf(values), values.subarray(line.values.length)];
    if (keepsKnot && !settings.safe && before.determinant !== centreline.determinant)
      outputs.warn(
        `The rod has passed through itself: its determinant went from ${before.determinant} to ${centreline.determinant}. Use safe steps.`,
      );
    if (result.converged && result.steps > 1 && isSqueezedStraight(centreline))
      outputs.warn(
        'The rod is straight and compressed, which may be a saddle. Give solve an imperfection.',
      );
    const rates = director.length > 0 ? twistRates(centreline, director) : new Float64Array();
    return {
      ...result,
      centreline,
      tangentPoint: setup.rho > 0 ? result.parts.repulsion / setup.rho : 0,
      director: range(director.length / 3).map((node) => tripleAt(director, node)),
      turns: rates.reduce((sum, rate, k) => sum + rate * line.lengths[k], 0) / (2 * Math.PI),
      penetration: centreline.places.reduce(
        (most, place) => Math.max(most, container?.penetration(place) ?? 0),
        0,
      ),
      reaction: (end) => {
        if (!isMoved || !this.supports.has(this.nodeAt(end)))
          throw new InputError(
            'A reaction is known only at a support, and only if one has a speed.',
          );
        const [x, y, z] = tripleAt(reactions, 2 * this.nodeAt(end));
        return { x, y, z };
      },
    };
  }

  private checkStart({ rho, q, line, drawing, forces, container }: RodSetup): void {
    checkRepulsion(rho, q, 1);
    const clearance = rho > 0 ? smallestDistance(drawing.lineOf(this.values), 0) : Infinity;
    if (clearance < 1e-9 * line.length)
      throw new InputError(
        `The start passes through itself: two elements are ${brief(clearance)} apart. Move them apart, or set rho to 0.`,
      );
    const net = range(3).map((c) =>
      forces.reduce((sum, force, k) => sum + (k % 6 === c ? force : 0), 0),
    );
    const scale = forces.reduce((sum, force) => sum + Math.abs(force), 0);
    if (this.supports.size === 0 && !container && Math.hypot(...net) > 1e-9 * scale)
      throw new InputError('The loads would carry the rod away. Fix, clamp or confine it.');
  }

  private nodeAt(end: RodEnd): number {
    const { closed, nodeCount } = this.setup.line;
    return requireChoice('The end', end, ['start', 'end']) === 'start' || closed
      ? 0
      : nodeCount - 1;
  }
}

/**
 * An inextensible elastic rod. Its ends are free until they are held, and a closed one has none.
 * @example await rod(namedKnot('trefoil'), { rho: 0.1 }).solve({ tau: 0.05 })
 */
export const rod = (line: Centreline, options: RodOptions = {}): Rod => new Rod(line, options);
