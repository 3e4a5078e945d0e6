/** What can be read from a deformed ring. */
import type { Sampler } from '../../../fem/sampler.ts';
import { evaluate } from '../../../formula/evaluate.ts';
import { mul } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import type { MeshData } from '../../../mesh/mesh-data.ts';
import { basisOf } from '../../../mesh/shape-functions.ts';
import { outputs } from '../../../run/outputs.ts';
import { type Cavity, cavityOf } from '../cavity.ts';
import type { Minimum } from '../descent/minimise.ts';
import { emitBody, MEASURE_COUNT } from '../frames.ts';
import { type RingSpace, snapshotOf } from './ring-space.ts';

export class RingView {
  readonly space: RingSpace;
  /** The nodes on the flaw, anticlockwise. */
  private readonly flawNodes: readonly number[];
  private body?: MeshData;
  private measures?: Sampler;
  private between?: Sampler;

  constructor(space: RingSpace) {
    this.space = space;
    const { mesh, originals } = space.ring;
    const turn = (node: number): number => this.angleOf(node) % (2 * Math.PI);
    this.flawNodes = [...originals]
      .filter((node) => mesh.points[3 * node] === 0)
      .sort((a, b) => turn(a) - turn(b));
  }

  cavity(values: Float64Array): Cavity {
    const { places } = this.space;
    const outline = (own: Float64Array): number[][] =>
      this.flawNodes.map((node) => [own[2 * node], own[2 * node + 1]]);
    const flaw = cavityOf(outline(places), []);
    const angles = flaw.outline.map(([x, y]) => Math.atan2(y - flaw.centre[1], x - flaw.centre[0]));
    return cavityOf(outline(values), angles);
  }

  /** The least det F at 16 points of each cell, which are not those of the energy. */
  leastDeterminant(values: Float64Array): number {
    const { space } = this;
    let least = Infinity;
    this.between ??= space.sampler([T.determinant(space.F)], 'fine');
    this.between.forEachBatch(snapshotOf(values), ({ data }) => {
      for (let k = 1; k < data.length; k += 2) least = Math.min(least, data[k]);
    });
    return least;
  }

  emitFrame(time: number, values: Float64Array): void {
    const { places, ring } = this.space;
    const { originals, closedOf, mesh } = ring;
    const closed = (own: Float64Array): number[][] =>
      Array.from(originals, (node) => [own[2 * node], own[2 * node + 1]]);
    const [{ type, nodes }] = mesh.blocks;
    this.body ??= {
      points: Float64Array.from(closed(places).flatMap((place) => [...place, 0])),
      blocks: [{ type, nodes: nodes.map((node) => closedOf[node]) }],
      regions: [],
      periodicLinks: [],
    };
    emitBody(this.body, time, Float64Array.from(closed(values).flat()), () => this.atNodes(values));
  }

  private angleOf(node: number): number {
    return this.space.ring.mesh.points[3 * node + 1];
  }

  /** Means of the points near each node. Extrapolation would overshoot beside the flaw. */
  private atNodes(values: Float64Array): Float64Array {
    const { space } = this;
    const { originals, closedOf } = space.ring;
    const sums = new Float64Array(MEASURE_COUNT * originals.length);
    const weights = new Float64Array(originals.length);
    this.measures ??= space.sampler(space.energy.measures(space.F));
    this.measures.forEachBatch(snapshotOf(values), ({ batch, rule, nodes, data }) => {
      const shapes = rule.map(({ point }) => basisOf(batch.type).values(point));
      const width = shapes[0].length;
      for (let k = 0; k < nodes.length; k++) {
        const node = closedOf[nodes[k]];
        for (let q = 0; q < rule.length; q++) {
          const row = (1 + MEASURE_COUNT) * (Math.floor(k / width) * rule.length + q);
          const weight = rule[q].weight * shapes[q][k % width] ** 2;
          weights[node] += weight;
          for (let c = 0; c < MEASURE_COUNT; c++)
            sums[MEASURE_COUNT * node + c] += weight * data[row + 1 + c];
        }
      }
    });
    return sums.map((sum, k) => sum / weights[Math.floor(k / MEASURE_COUNT)]);
  }
}

export class RingState implements Minimum {
  readonly energy: number;
  readonly iterations: number;
  readonly residual: number;
  /** The cavity's mean radius. */
  readonly radius: number;
  readonly cavity: Cavity;
  /** Of det F between the quadrature points, where the solver does not watch it. */
  readonly leastDeterminant: number;
  /** @internal */
  readonly view: RingView;
  /** @internal */
  readonly values: Float64Array;
  /** @internal For each node, where the rim's point at its angle is held. */
  readonly held: Float64Array;

  /** @internal */
  constructor(view: RingView, values: Float64Array, held: Float64Array, minimum: Minimum) {
    [this.view, this.values, this.held] = [view, values, held];
    ({ energy: this.energy, iterations: this.iterations, residual: this.residual } = minimum);
    this.cavity = view.cavity(values);
    this.radius = this.cavity.radius;
    this.leastDeterminant = view.leastDeterminant(values);
  }

  /** Over the undeformed body. The formula may use `x`, `y`, the deformed place `u`, `F`, `J` and `W`. */
  integrate(formula: string): number {
    const { space } = this.view;
    const integrand = mul(space.area, T.asScalar(evaluate(formula, space.scope, [])));
    return space.sampler([integrand]).integrate(snapshotOf(this.values))[0];
  }

  /** The L² distance from a round deformation about the origin, such as that of `radialCavity`. */
  distanceFrom(round: { position(distance: number): number }): number {
    const { space } = this.view;
    const { X, u } = space.scope as Record<string, T.Tensor>;
    let squares = 0;
    const sampler = space.sampler([space.area, ...X.entries, ...u.entries]);
    sampler.forEachBatch(snapshotOf(this.values), ({ data }) => {
      for (let row = 0; row < data.length; row += 6) {
        const [weight, area, x, y, ux, uy] = data.subarray(row, row + 6);
        const stretch = round.position(Math.hypot(x, y)) / Math.hypot(x, y);
        squares += weight * area * ((ux - stretch * x) ** 2 + (uy - stretch * y) ** 2);
      }
    });
    return Math.sqrt(squares);
  }

  /** Adds a frame of this state. */
  async show(time = 0): Promise<void> {
    this.view.emitFrame(time, this.values);
    await outputs.host.flush?.();
  }
}
