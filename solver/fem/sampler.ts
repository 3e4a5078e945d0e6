import type { Scalar } from '../formula/scalar.ts';
import { withArena } from '../linalg/wasm/heap.ts';
import { type Batch, type Domain, gatherIndices } from './domain.ts';
import type { PointProblem } from './form.ts';
import { gatheringKernels, paddedWidth } from './kernel/gathering.ts';
import { type ParameterValues, prepareLaunch } from './kernel/launch.ts';
import { layOutKernel } from './kernel/layout.ts';
import { compileSamplingKernel } from './kernel/sampling-kernel.ts';
import type { Rule } from './quadrature.ts';
import type { Space } from './space.ts';

/** The fields' values and the parameters at one moment. */
export interface Snapshot {
  readonly values: Float64Array;
  readonly parameters: ParameterValues;
  /** What the points remember. Its variables `old` and `latest` both read this. */
  readonly history?: Float64Array;
}

export interface Samples {
  readonly batch: Batch;
  readonly rule: Rule;
  /** Each item's mesh nodes. */
  readonly nodes: Int32Array;
  /** For each item and point, the weight and then the outputs. Valid only during the visit. */
  readonly data: Float64Array;
}

/** Evaluates expressions at the quadrature points of a domain. */
export class Sampler {
  readonly outputCount: number;
  private readonly runs: ((snapshot: Snapshot, visit: (samples: Samples) => void) => void)[];

  constructor(space: Space, domain: Domain, problem: PointProblem, outputs: readonly Scalar[]) {
    this.outputCount = outputs.length;
    this.runs = domain.map((batch) => {
      const layout = layOutKernel(space, batch.type, problem, outputs);
      const kernel = compileSamplingKernel(layout, outputs, batch.cells.length);
      const nodes = gatherIndices(space, batch);
      const indices = gatherIndices(
        space,
        batch,
        layout.fields.map(({ field }) => field),
      );
      return (snapshot, visit) =>
        withArena((arena) => {
          const [points, values] = [
            arena.copyFloat64(space.mesh.points),
            arena.copyFloat64(snapshot.values),
          ];
          const data = arena.unclearedFloat64(
            batch.cells.length * layout.rule.length * (1 + outputs.length),
          );
          const remembered = layout.usesHistory ? snapshot.history : [];
          if (!remembered) throw new Error('The snapshot has no history.');
          const history = arena.copyFloat64(remembered);
          const launch = prepareLaunch(arena, layout, batch.cells, {
            history,
            latest: history,
            firstPoint: space.history.firstPoint,
            points,
            values,
            nodes,
            indices,
          });
          launch(kernel, snapshot.parameters, [data.byteOffset]);
          visit({ batch, rule: layout.rule, nodes, data });
        });
    });
  }

  forEachBatch(snapshot: Snapshot, visit: (samples: Samples) => void): void {
    for (const run of this.runs) run(snapshot, visit);
  }

  integrate(snapshot: Snapshot): number[] {
    const { outputCount } = this;
    return withArena((arena) => {
      const totals = arena.float64(paddedWidth(outputCount));
      this.forEachBatch(snapshot, ({ data }) => {
        const rows = data.length / (1 + outputCount);
        gatheringKernels(outputCount).integrate(rows, data.byteOffset, totals.byteOffset);
      });
      return [...totals.subarray(0, outputCount)];
    });
  }
}
