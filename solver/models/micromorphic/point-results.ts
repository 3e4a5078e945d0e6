import type { Domain } from '../../fem/domain.ts';
import { recoverAtNodes } from '../../fem/recovery.ts';
import { Sampler, type Snapshot } from '../../fem/sampler.ts';
import type { Space } from '../../fem/space.ts';
import type { Scalar } from '../../formula/scalar.ts';
import { range } from '../../linalg/vector.ts';
import type { FrameField } from '../../run/events.ts';

/** Expressions at the points that keep the history, which may differ from part to part. */
export class PointResults {
  private readonly space: Space;
  private readonly samplers: readonly Sampler[];

  constructor(
    space: Space,
    parameters: readonly Scalar[],
    parts: readonly { domain: Domain; outputs: readonly Scalar[] }[],
  ) {
    this.space = space;
    const problem = { parameters, accuracy: space.history.accuracy };
    this.samplers = parts.map(
      ({ domain, outputs }) => new Sampler(space, domain, problem, outputs),
    );
  }

  integrals(snapshot: Snapshot): number[] {
    return this.samplers
      .map((sampler) => sampler.integrate(snapshot))
      .reduce((sums, own) => sums.map((sum, k) => sum + own[k]));
  }

  /** Visits each point with its outputs, its place in the history and its weight. */
  forEachPoint(
    snapshot: Snapshot,
    visit: (outputs: Float64Array, cell: number, point: number, weight: number) => void,
  ): void {
    const { firstPoint } = this.space.history;
    for (const sampler of this.samplers) {
      const width = 1 + sampler.outputCount;
      sampler.forEachBatch(snapshot, ({ batch, rule, data }) => {
        for (let row = 0; row < batch.cells.length * rule.length; row++) {
          const cell = batch.cells[Math.floor(row / rule.length)];
          const outputs = data.subarray(row * width + 1, (row + 1) * width);
          visit(outputs, cell, firstPoint[cell] + (row % rule.length), data[row * width]);
        }
      });
    }
  }

  /** The plain means of all outputs over each cell's points, for each of the mesh's cells in turn. */
  atCells(snapshot: Snapshot): Float64Array {
    const [{ cellCount }, width] = [this.space.mesh.topology, this.samplers[0].outputCount];
    const [sums, counts] = [new Float64Array(cellCount * width), new Float64Array(cellCount)];
    this.forEachPoint(snapshot, (outputs, cell) => {
      counts[cell]++;
      outputs.forEach((value, k) => (sums[cell * width + k] += value));
    });
    return sums.map((sum, k) => sum / (counts[Math.floor(k / width)] || 1));
  }

  /** Fields that take the outputs in their order. One without components is a scalar. */
  frameFields(
    snapshot: Snapshot,
    layout: readonly (readonly [string, ...string[]])[],
    location: FrameField['location'] = 'point',
  ): FrameField[] {
    const [{ nodeCount, topology }, width] = [this.space.mesh, this.samplers[0].outputCount];
    const [all, sites] =
      location === 'point'
        ? [recoverAtNodes(this.samplers, snapshot, nodeCount), range(nodeCount)]
        : [this.atCells(snapshot), topology.bodyCells];
    let first = 0;
    return layout.map(([name, ...components]) => {
      const count = Math.max(1, components.length);
      const values = new Float64Array(sites.length * count).map(
        (_, k) => all[sites[Math.floor(k / count)] * width + first + (k % count)],
      );
      first += count;
      const kind = count === 1 ? 'scalar' : count < 4 ? 'vector' : 'tensor';
      return { name, location, kind, components, values };
    });
  }
}
