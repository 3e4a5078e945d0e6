import { InputError } from '../errors.ts';
import { regionName } from '../mesh/mesh-data.ts';
import { Mesh } from '../mesh/mesh.ts';
import type { FrameField } from './events.ts';
import { outputs } from './outputs.ts';

/** For each cell of the body, the smallest region that holds it. */
function regionField({ regions, topology, dimension }: Mesh): FrameField {
  const own = regions
    .filter((region) => region.dimension === dimension)
    .sort((a, b) => b.cells.length - a.cells.length);
  const labels = new Array<string>(topology.cellCount).fill('no region');
  for (const region of own) for (const cell of region.cells) labels[cell] = regionName(region);
  const categories = [...new Set(Array.from(topology.bodyCells, (cell) => labels[cell]))];
  const numbers = new Map(
    categories.sort(new Intl.Collator('en', { numeric: true }).compare).map((name, k) => [name, k]),
  );
  const values = Float64Array.from(topology.bodyCells, (cell) => numbers.get(labels[cell]) ?? 0);
  return { name: 'region', location: 'cell', kind: 'scalar', components: [], values, categories };
}

/**
 * Shows a mesh, with its regions and the quality of its cells.
 * @example show(shape.circle({ radius: 1 }).mesh({ element: 'quad' }))
 */
export function show(mesh: Mesh): void {
  if (!(mesh instanceof Mesh))
    throw new InputError('show needs a mesh. A shape has one after .mesh().');
  outputs.frame(mesh, 0, () => [
    regionField(mesh),
    { name: 'quality', location: 'cell', kind: 'scalar', components: [], values: mesh.quality() },
  ]);
}
