import { InputError, requireChoice, requireFinite, requireKnownKeys } from '../errors.ts';
import { type Grid, grid } from '../mesh/grid.ts';
import { regionLabels, regionName } from '../mesh/mesh-data.ts';
import { Mesh } from '../mesh/mesh.ts';
import type { FrameField, Overlay } from './events.ts';
import { outputs } from './outputs.ts';

/** One number, vector or symmetric tensor (xx, yy, zz, xy, yz, xz) for each node or each cell. */
export type FieldValues =
  | ArrayLike<number>
  | { values: ArrayLike<number>; location?: 'point' | 'cell'; categories?: readonly string[] };

export interface ShowOptions {
  time?: number;
  /** A vector field at the nodes that is called `displacement` moves the body. */
  fields?: Readonly<Record<string, FieldValues>>;
  overlays?: readonly Overlay[];
}

const COMPONENTS: Record<number, string> = {
  1: '',
  2: 'x y',
  3: 'x y z',
  4: 'xx yy zz xy',
  6: 'xx yy zz xy yz xz',
};

function toField(
  name: string,
  given: FieldValues,
  counts: { point: number; cell: number },
): FrameField {
  const own = typeof given === 'object' && 'length' in given ? { values: given } : given;
  requireKnownKeys(`The field '${name}'`, own, ['values', 'location', 'categories']);
  const { values, location: wanted, categories } = own as Exclude<FieldValues, ArrayLike<number>>;
  const places = wanted
    ? [requireChoice('location', wanted, ['point', 'cell'])]
    : (['point', 'cell'] as const);
  const location = places.find((place) => values?.length / counts[place] in COMPONENTS);
  if (!location)
    throw new InputError(
      `The field '${name}' has ${values?.length} values, but there are ${counts.point} nodes and ${counts.cell} cells, each with 1, 2, 3, 4 or 6.`,
    );
  const components = COMPONENTS[values.length / counts[location]].split(' ').filter(Boolean);
  const kind = components.length === 0 ? 'scalar' : components.length < 4 ? 'vector' : 'tensor';
  return {
    name,
    location,
    kind,
    components,
    values: Float64Array.from(values),
    categories: categories?.map(String),
  };
}

function meshFields(mesh: Mesh): Record<string, FieldValues> {
  const regions = mesh.regions.map((region) => ({ ...region, name: regionName(region) }));
  const { labels, names } = regionLabels(regions, mesh.topology);
  return {
    region: {
      values: mesh.topology.bodyCells.map((cell) => labels[cell]),
      location: 'cell',
      categories: names,
    },
    quality: { values: mesh.quality(), location: 'cell' },
  };
}

const product = (counts: readonly number[]): number => counts.reduce((a, b) => a * b, 1);

/**
 * Adds a frame: fields on a mesh, a grid or a space curve. A mesh without fields shows its regions
 * and quality. In a loop, await it, so that the frame leaves and the run can be stopped.
 * @example await show(mesh, { time, fields: { temperature } })
 */
export async function show(body: Mesh | Grid, options: ShowOptions = {}): Promise<void> {
  requireKnownKeys('show', options, ['time', 'fields', 'overlays']);
  if (!(body instanceof Mesh) && !Array.isArray(body?.cells))
    throw new InputError(
      'show needs a mesh, a grid or a space curve. A shape has a mesh after .mesh().',
    );
  const counts =
    body instanceof Mesh
      ? { point: body.nodeCount, cell: body.topology.bodyCells.length }
      : { point: product(grid(body).cells.map((count) => count + 1)), cell: product(body.cells) };
  const fields = (): FrameField[] =>
    Object.entries(options.fields ?? (body instanceof Mesh ? meshFields(body) : {})).map(
      ([name, given]) => toField(name, given, counts),
    );
  outputs.frame(body, requireFinite('time', options.time ?? 0), fields, options.overlays);
  await outputs.host.flush?.();
}
