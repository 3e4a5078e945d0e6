import type { Value } from '../../../fem/place-formula.ts';
import type { Snapshot } from '../../../fem/sampler.ts';
import {
  applied,
  type Matrix,
  multiplied,
  symmetricEigen,
  transposed,
} from '../../../linalg/small-matrix.ts';
import { locate } from '../../../mesh/locate.ts';
import type { FrameField } from '../../../run/events.ts';
import { tensorComponents, vectorField } from '../../../run/frame-fields.ts';
import type { Solution } from '../../../stepping/stage-model.ts';
import { grainFields } from '../../crystal/grains.ts';
import type { Course } from '../../micromorphic/evolution.ts';
import { EvolvingState } from '../../micromorphic/evolving-state.ts';
import type { Vector } from '../../solid/deformed-state.ts';
import { type Stress, toStress } from '../../solid/stress.ts';
import type { Results } from './results.ts';
import type { Specimen } from './specimen.ts';

/** Of the whole body, for each unit of thickness. */
export interface TwinningEnergies {
  elastic: number;
  /** With the coupling penalty. */
  interface: number;
  hardening: number;
  /** Since t = 0. */
  dissipated: number;
}

/** What a state knows besides its solution. */
interface Circumstances extends Course {
  readonly results: Results;
  /** The F that a periodic cell is given. */
  readonly imposed: Matrix;
}

/** The crystal at one time. Places are those in the undeformed body. */
export class TwinningState extends EvolvingState<Specimen> {
  private readonly circumstances: Circumstances;
  private readonly snapshot: Snapshot;
  private knownTotals?: number[];
  private knownCells?: Float64Array;

  /** @internal */
  constructor(specimen: Specimen, solution: Solution, circumstances: Circumstances) {
    super(specimen, solution, circumstances);
    this.circumstances = circumstances;
    const imposed = circumstances.imposed.flat().map((x, k) => [specimen.mean[k], x] as const);
    this.snapshot = { ...solution, parameters: new Map([...solution.parameters, ...imposed]) };
  }

  /** The twins' share of the volume. */
  get twinFraction(): number {
    return this.totals[2] / this.totals[0];
  }

  /** That share in each grain, by its name. */
  get twinFractions(): Record<string, number> {
    const { grains, grainOf } = this.body.grains;
    const sums = grains.map(() => ({ twinned: 0, volume: 0 }));
    this.circumstances.results.totals.forEachPoint(this.snapshot, (outputs, cell, _, weight) => {
      sums[grainOf[cell]].twinned += weight * outputs[2];
      sums[grainOf[cell]].volume += weight;
    });
    return Object.fromEntries(
      grains.map(({ name }, k) => [name, sums[k].twinned / sums[k].volume]),
    );
  }

  /** The mean F in the plane, by rows. */
  get meanDeformation(): Matrix {
    return [3, 5].map((first) =>
      this.totals.slice(first, first + 2).map((x) => x / this.totals[0]),
    );
  }

  /** √(⅔ H : H), where H is the Hencky strain of the mean F. */
  get equivalentStrain(): number {
    const F = this.meanDeformation;
    const { values } = symmetricEigen(multiplied(transposed(F), F));
    return Math.hypot(...values.map((value) => Math.log(value))) / Math.sqrt(6);
  }

  /** Cauchy's stress, averaged over the deformed body. Its `vonMises` is the equivalent stress. */
  get meanStress(): Stress {
    return toStress(this.totals.slice(7, 11).map((x) => x / this.totals[1]));
  }

  /** The mean of the accumulated slip γ̄. */
  get slip(): number {
    return Object.values(this.slips).reduce((a, b) => a + b, 0);
  }

  /** Its parts, by family. */
  get slips(): Record<string, number> {
    const { families } = this.body.metal;
    return Object.fromEntries(
      families.map((name, k) => [name, this.totals[15 + k] / this.totals[0]]),
    );
  }

  get energies(): TwinningEnergies {
    const [elastic, surface, hardening, dissipated] = this.totals.slice(11);
    return { elastic, interface: surface, hardening, dissipated };
  }

  /** χ at a place: 0 in the matrix and 1 in a twin. */
  fractionAt(place: readonly number[]): number {
    return this.orderAt(place)[0];
  }

  /** Degrees from y clockwise to the lattice's y axis, from −45 to 135, in the cell at a place. */
  latticeAngle(place: readonly number[]): number {
    const { mesh } = this.body;
    const means = (this.knownCells ??= this.circumstances.results.frame.atCells(this.snapshot));
    const angle = means[locate(mesh, place).cell * (means.length / mesh.topology.cellCount)];
    return ((angle + 405) % 180) - 45;
  }

  override nodalDisplacements(): Float64Array {
    const values = super.nodalDisplacements();
    for (let node = 0; node < this.mesh.nodeCount; node++)
      this.imposedDisplacement(this.mesh.point(node)).forEach(
        (x, k) => (values[2 * node + k] += x),
      );
    return values;
  }

  override displacement(place: readonly number[]): Vector {
    const { x, y } = super.displacement(place);
    const [alongX, alongY] = this.imposedDisplacement(place);
    return { x: x + alongX, y: y + alongY, z: 0 };
  }

  /**
   * Integrates a formula over the undeformed body, or a region of its cells. Besides place and time
   * it may use `eta`, `chi`, `slip`, `latticeAngle`, `F`, `Fe`, and the stresses `P` and `sigma`.
   * @example state.integrate('eta * sigma.yy')
   */
  integrate(integrand: Value, region?: string): number {
    const [{ formulas }, { results }] = [this.body, this.circumstances];
    const scope = { ...results.scope, ...formulas.scope };
    return results
      .sample([formulas.scalar('The integrand', integrand, scope)], region)
      .integrals(this.snapshot)[0];
  }

  /** @internal */
  frameFields(): FrameField[] {
    const { mesh, metal, grains } = this.body;
    const fields = this.circumstances.results.frame.frameFields(
      this.snapshot,
      [
        ['lattice angle'],
        ['eta'],
        ['stress', ...tensorComponents(2)],
        ...metal.families.map((name) => [name === 'slip' ? name : `${name} slip`] as const),
      ],
      // Nodes would blur the jumps between grains.
      grains.grains.length > 1 ? 'cell' : 'point',
    );

    return [
      ...fields,
      vectorField('displacement', this.nodalDisplacements(), 2),
      ...grainFields(mesh, grains),
    ];
  }

  private imposedDisplacement([x, y]: readonly number[]): number[] {
    const moved = applied(this.circumstances.imposed, [x, y]);
    return [moved[0] - x, moved[1] - y];
  }

  private get totals(): number[] {
    return (this.knownTotals ??= this.circumstances.results.totals.integrals(this.snapshot));
  }
}
