import type { Constants } from '../../../formula/evaluate.ts';
import { locate } from '../../../mesh/locate.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import type { Simplices } from '../../../mesh/simplices.ts';
import type { FieldValues } from '../../../run/showing.ts';
import type { Discretisation, VariationElement, VariationProblem } from './discretisation.ts';
import type { ErrorBound } from './error-bound.ts';
import type { FlowAccount, Minimiser } from './minimise.ts';
import { powerEnergy } from './penalties.ts';
import { project, type ScalarData, squaredDistances } from './projection.ts';

/** A minimiser of the total variation problem on one mesh. */
export class VariationState {
  readonly mesh: Mesh;
  /** The discrete functional I_h; for the element `'RT'`, the dual one D_h. */
  readonly energy: number;
  /** The part of I_h that stands for |Dz|. The element `'RT'` has none. */
  readonly variation?: number;
  readonly unknowns: number;
  readonly iterations: number;
  readonly residual: number;
  /** With the solver `'flow'`. */
  readonly flow?: FlowAccount;
  /** With `errorBound` or `refinements`. */
  bound?: ErrorBound;
  /** @internal z at the corners of each cell. */
  readonly atCorners: Float64Array;
  private readonly element: VariationElement;
  private readonly problem: VariationProblem;
  private readonly dual?: Float64Array;
  private readonly constants?: Constants;

  /** @internal */
  constructor(
    element: VariationElement,
    problem: VariationProblem,
    discrete: Discretisation,
    { unknowns, multiplier, iterations, residual, flow }: Minimiser,
    constants?: Constants,
  ) {
    this.element = element;
    this.problem = problem;
    this.constants = constants;
    this.mesh = problem.simplices.mesh;
    this.energy = discrete.energy(unknowns);
    const [variation] = discrete.powers;
    this.variation = variation && powerEnergy(variation, unknowns);
    this.unknowns = unknowns.length;
    this.iterations = iterations;
    this.residual = residual;
    this.flow = flow;
    this.atCorners = discrete.atCorners(unknowns);
    if (element === 'RT') this.dual = discrete.penalties[0].operator.apply(unknowns);
    else if (element !== 'P0') this.dual = multiplier;
  }

  /** The mean of z on each cell. */
  means(): Float64Array {
    return this.simplices.means(this.atCorners);
  }

  /** z at each node: of `'P1'` the function itself, and otherwise the average of the means around. */
  nodalValues(): Float64Array {
    const [sums, counts] = [0, 1].map(() => new Float64Array(this.mesh.nodeCount));
    this.reported().forEach((value, corner) => {
      sums[this.simplices.nodes[corner]] += value;
      counts[this.simplices.nodes[corner]]++;
    });
    return sums.map((sum, node) => sum / (counts[node] || 1));
  }

  /** z at a place: of `'P1'` the function itself, and otherwise the mean of the cell there. */
  value(place: readonly number[]): number {
    const { cell, reference } = locate(this.mesh, place);
    const first = this.mesh.topology.bodyCells.indexOf(cell) * this.simplices.corners;
    const [own, ...others] = this.reported().subarray(first, first + this.simplices.corners);
    return others.reduce((sum, value, axis) => sum + (value - own) * reference[axis], own);
  }

  /**
   * The L² distance to a function: of `'P1'` from z itself, and otherwise from its cell means.
   * @example state.error('0.6 * (x^2 + y^2 < 0.25)')
   */
  error(exact: ScalarData): number {
    const projection = project('The exact solution', this.simplices, exact, this.constants);
    const distances = squaredDistances(this.simplices, projection, this.reported());
    return Math.sqrt(distances.reduce((a, b) => a + b));
  }

  /** @internal */
  fields(): Record<string, FieldValues> {
    const { simplices, dual, bound } = this;
    const onCells = (values: Float64Array): FieldValues => ({ values, location: 'cell' });
    return {
      ...(this.element === 'P1'
        ? {
            solution: { values: this.nodalValues(), location: 'point' },
            mean: onCells(this.means()),
          }
        : { solution: onCells(this.means()) }),
      data: onCells(simplices.means(this.problem.data.atCorners)),
      ...(dual && { dual: onCells(dual) }),
      ...(bound && { indicator: onCells(bound.indicators), excess: onCells(bound.excess) }),
    };
  }

  private get simplices(): Simplices {
    return this.problem.simplices;
  }

  /** The nonconforming functions overshoot, and it is their means that converge. */
  private reported(): Float64Array {
    if (this.element === 'P1') return this.atCorners;
    const means = this.means();
    return this.atCorners.map((_, k) => means[Math.floor(k / this.simplices.corners)]);
  }
}
