/** The frames of both methods. */
import type { MeshData } from '../../mesh/mesh-data.ts';
import type { FrameField } from '../../run/events.ts';
import { vectorField } from '../../run/frame-fields.ts';
import { outputs } from '../../run/outputs.ts';

/** How many numbers `PlaneEnergy.measures` gives. */
export const MEASURE_COUNT = 6;

/** `deformed` has x and y of each node, and `measures` gives the energy's measures at each. */
export function emitBody(
  mesh: MeshData,
  time: number,
  deformed: Float64Array,
  measures: () => Float64Array,
): void {
  outputs.view({ field: 'det F', warp: 1, edges: true }, true);
  outputs.frame(mesh, time, () => {
    const rows = measures();
    const field = (name: string, columns: number[], components: string[] = []): FrameField => ({
      name,
      location: 'point',
      kind: columns.length > 1 ? 'tensor' : 'scalar',
      components,
      values: new Float64Array((deformed.length / 2) * columns.length).map((_, k) => {
        const column = columns[k % columns.length];
        return column < 0 ? 0 : rows[MEASURE_COUNT * Math.floor(k / columns.length) + column];
      }),
    });
    const values = deformed.map((value, k) => value - mesh.points[3 * (k >> 1) + (k % 2)]);
    return [
      field('det F', [0]),
      field('larger stretch', [1]),
      field('smaller stretch', [2]),
      field('stress', [3, 4, -1, 5], ['xx', 'yy', 'zz', 'xy']),
      vectorField('displacement', values, 2),
    ];
  });
}
