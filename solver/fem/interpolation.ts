import { range } from '../linalg/vector.ts';
import type { Location } from '../mesh/locate.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { type Field, fieldBasis } from './space.ts';

/** Interpolates nodal values, which are laid out like a field's. */
export function interpolateAt(
  mesh: Mesh,
  { cell, reference }: Location,
  field: Pick<Field, 'name' | 'components' | 'interpolation' | 'connectivity'>,
  values: Float64Array,
): number[] {
  const weights = fieldBasis(field, mesh.topology.reference(cell).type).values(reference);
  const first = mesh.topology.nodes.start[cell];
  return range(field.components).map((c) =>
    weights.reduce(
      (sum, weight, a) =>
        sum + weight * values[field.connectivity[first + a] * field.components + c],
      0,
    ),
  );
}
