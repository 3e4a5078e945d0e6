import {
  InputError,
  requireChoice,
  requireKnownKeys,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import { regionCells } from '../../../fem/domain.ts';
import { linearMesh } from '../../../fem/linear-mesh.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import { maximumNorm } from '../../../linalg/vector.ts';
import { refineLocally } from '../../../mesh/bisection.ts';
import { Mesh } from '../../../mesh/mesh.ts';
import { Simplices } from '../../../mesh/simplices.ts';
import { outputs } from '../../../run/outputs.ts';
import { curve } from '../../../run/reporting.ts';
import { show } from '../../../run/showing.ts';
import { requireCountOrZero } from '../../../stepping/options.ts';
import {
  discretise,
  ELEMENTS,
  type SideTerms,
  type Units,
  type VariationElement,
  type VariationProblem,
} from './discretisation.ts';
import { BOUNDED_AT, type BoundedAt, boundError, markCells } from './error-bound.ts';
import {
  DEFAULT_TOLERANCE,
  ITERATION_OPTIONS,
  type IterationOptions,
  minimise,
} from './minimise.ts';
import { project, type Projection, type ScalarData } from './projection.ts';
import type { HeldSides } from './spaces.ts';
import { VariationState } from './state.ts';

export interface TotalVariationOptions {
  /** The g of |Dz| + α/2 ‖z − g‖². */
  data: ScalarData;
  alpha: number;
  /** The default is `'P1'`. `'RT'` solves the dual problem. */
  element?: VariationElement;
  /** Where z is held at zero: `'free'` for nowhere, the default; `'zero'`; or a list of regions. */
  boundary?: 'free' | 'zero' | readonly string[];
  /** For the element `'dG'`. */
  sides?: SideTerms;
  /** Named numbers for formulas. */
  constants?: Constants;
}

export interface VariationSolveOptions extends IterationOptions {
  /**
   * Bounds the error of `'P1'` by the duality gap. The dual field is sought with |p| ≤ 1 at the
   * cells' `'corners'`, as with `true`; or at their `'centres'`. Either is then scaled to fit.
   */
  errorBound?: boolean | BoundedAt;
  /** How often the cells with the largest indicators are refined, and the problem solved again. */
  refinements?: number;
  /** The share of the gap that the refined cells hold. The default is 0.5. */
  share?: number;
  /** Is called with the solution on each mesh. */
  onMesh?: (state: VariationState) => unknown;
  /** The time of the first frame. Each refinement adds 1. */
  time?: number;
}

function heldSides(simplices: Simplices, boundary: TotalVariationOptions['boundary']): HeldSides {
  const { sides, mesh, corners, nodes } = simplices;
  const outer = Uint8Array.from(sides.areas, (_, side) => Number(sides.opposite[2 * side + 1] < 0));
  if (typeof boundary !== 'object')
    return requireChoice('boundary', boundary ?? 'free', ['free', 'zero']) === 'zero'
      ? outer
      : outer.fill(0);
  const keyOf = (own: Int32Array): string => own.toSorted().join();
  const request = { dimensions: [mesh.dimension - 1], purpose: 'A boundary value' };
  const named = new Set(
    boundary.flatMap((region) =>
      Array.from(regionCells(mesh, region, request), (cell) => keyOf(mesh.topology.nodesOf(cell))),
    ),
  );
  const held = outer.map((isOuter, side) => {
    if (!isOuter) return 0;
    const [corner, a] = [sides.opposite[2 * side], sides.opposite[2 * side] % corners];
    const own = nodes.subarray(corner - a, corner - a + corners).filter((_, k) => k !== a);
    return Number(named.delete(keyOf(own)));
  });
  if (named.size > 0)
    throw new InputError(`boundary names ${named.size} sides that lie inside the body.`);
  return held;
}

function unitsOf(simplices: Simplices, data: Projection, held: HeldSides): Units {
  const means = simplices.means(data.atCorners);
  const level = held.includes(1) ? 0 : means.reduce((a, b) => Math.min(a, b));
  return {
    length: simplices.volume ** (1 / simplices.dimension) / 2,
    height: maximumNorm(means.map((mean) => mean - level)) || 1,
  };
}

function sideTermsOf(given: SideTerms, meshSize: number, units: Units): Required<SideTerms> {
  requireKnownKeys('sides', given, [
    'jumpScale',
    'jumpExponent',
    'averageScale',
    'averageExponent',
  ]);
  const r = requireWithin('jumpExponent', given.jumpExponent ?? 2, 1, 10);
  // The error estimate asks for α_S^r' ≤ c h².
  const scale = (units.height * (meshSize / units.length) ** 2) ** (1 - 1 / r);
  return {
    jumpExponent: r,
    jumpScale: requirePositive('jumpScale', given.jumpScale ?? scale),
    averageExponent: requireWithin('averageExponent', given.averageExponent ?? 2, 1, 10),
    averageScale: requireWithin('averageScale', given.averageScale ?? 0, 0, Infinity),
  };
}

/** The problem of minimising |Dz| + α/2 ‖z − g‖² on triangles or tetrahedra. */
export class TotalVariation {
  private readonly options: TotalVariationOptions;
  private readonly element: VariationElement;
  private readonly problem: VariationProblem;

  /** @internal */
  constructor(mesh: Mesh, options: TotalVariationOptions) {
    this.options = options;
    this.element = requireChoice('element', options.element ?? 'P1', ELEMENTS);
    if (options.sides && this.element !== 'dG')
      throw new InputError(`sides belongs to the element 'dG', not to '${this.element}'.`);
    this.problem = this.on(linearMesh(mesh));
  }

  /**
   * Iterates to the minimiser, and throws if it is not reached.
   * @example const state = await problem.solve({ solver: 'primalDual', refinements: 4 });
   */
  async solve(options: VariationSolveOptions = {}): Promise<VariationState> {
    const own = ['errorBound', 'refinements', 'share', 'onMesh', 'time'];
    requireKnownKeys('solve', options, [...ITERATION_OPTIONS, ...own]);
    const { element } = this;
    const { refinements = 0, errorBound = refinements > 0, time = 0 } = options;
    requireCountOrZero('refinements', refinements);
    const share = requireWithin('share', options.share ?? 0.5, 0.01, 1);
    const boundedAt =
      errorBound === false
        ? undefined
        : requireChoice('errorBound', errorBound === true ? 'corners' : errorBound, BOUNDED_AT);
    this.requireBoundable(boundedAt, refinements);
    if (outputs.host.endPreview) {
      outputs.frame(this.problem.simplices.mesh, 0, () => []);
      await outputs.host.endPreview();
    }
    outputs.usesMethod('damage-fracture');
    outputs.view({ field: 'solution' }, true);
    if (element === 'P0')
      outputs.warn(
        "The element 'P0' measures a jump along the cells' sides, and so converges to a wrong solution.",
      );

    for (let level = 0, { problem } = this; ; level++) {
      const discrete = discretise(element, problem);
      const found = await minimise(element, problem, discrete, options);
      const state = new VariationState(element, problem, discrete, found, this.options.constants);
      const { mesh } = state;
      if (boundedAt)
        state.bound = await boundError(problem, state.atCorners, boundedAt, {
          // Any dual field gives a bound, and the last digits of the best one cost most.
          tolerance: Math.min(0.1, 100 * (options.tolerance ?? DEFAULT_TOLERANCE)),
          maxIterations: options.maxIterations,
        });
      await show(mesh, { time: time + level, fields: state.fields() });
      if (state.bound && refinements > 0) {
        const chart = curve('Refinement', { x: 'Unknowns', y: 'L² error', log: 'xy' });
        chart.add(state.unknowns, { bound: state.bound.error });
      }
      await options.onMesh?.(state);
      if (level === refinements || !state.bound) return state;
      const marked = markCells(state.bound, share).map((cell) => mesh.topology.bodyCells[cell]);
      problem = this.on(new Mesh(refineLocally(mesh, mesh.topology, marked)));
    }
  }

  private requireBoundable(boundedAt: BoundedAt | undefined, refinements: number): void {
    if (boundedAt && this.element !== 'P1')
      throw new InputError(
        `The error bound, and refinement by it, need the continuous element 'P1', not '${this.element}'.`,
      );
    if (refinements > 0 && !boundedAt) throw new InputError('refinements need the errorBound.');
    if (refinements > 0 && typeof this.options.data === 'object')
      throw new InputError('To be refined, a problem needs its data as a formula or a function.');
  }

  private on(mesh: Mesh): VariationProblem {
    const { data, alpha, boundary, sides = {}, constants } = this.options;
    const simplices = new Simplices('totalVariation', mesh);
    const [projected, held] = [
      project('data', simplices, data, constants),
      heldSides(simplices, boundary),
    ];
    const units = unitsOf(simplices, projected, held);
    return {
      simplices,
      units,
      held,
      alpha: requirePositive('alpha', alpha),
      data: projected,
      sideTerms: sideTermsOf(sides, simplices.diameter, units),
    };
  }
}

/**
 * The function z that minimises |Dz| + α/2 ‖z − g‖². It follows the data g, and keeps its jumps sharp.
 * @example
 * const disc = totalVariation(mesh, { data: 'x^2 + y^2 < 0.25', alpha: 10, boundary: 'zero' });
 * const state = await disc.solve({ errorBound: true });
 */
export function totalVariation(mesh: Mesh, options: TotalVariationOptions): TotalVariation {
  const keys = ['data', 'alpha', 'element', 'boundary', 'sides', 'constants'];
  requireKnownKeys('totalVariation', options, keys);
  return new TotalVariation(mesh, options);
}
