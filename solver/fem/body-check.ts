import { InputError } from '../errors.ts';
import { CELLS } from '../mesh/cell-types.ts';
import { boundingBox, diagonalOf } from '../mesh/mesh-data.ts';
import { Mesh } from '../mesh/mesh.ts';
import { outputs } from '../run/outputs.ts';
import { cellDomain } from './domain.ts';
import { Sampler } from './sampler.ts';
import { Space } from './space.ts';

function requireUpright(mesh: Mesh): number {
  const space = new Space(mesh, []);
  const domain = cellDomain(mesh, mesh.topology.bodyCells);
  const inverted = new Set<number>();
  let volume = 0;
  new Sampler(space, domain, { parameters: [], accuracy: 'mass' }, []).forEachBatch(
    { values: new Float64Array(), parameters: new Map() },
    ({ batch, rule, data }) => {
      for (let k = 0; k < data.length; k++) {
        if (!(data[k] > 0)) inverted.add(batch.cells[Math.floor(k / rule.length)]);
        volume += data[k];
      }
    },
  );
  const [first] = inverted;
  if (inverted.size === 0) return volume;
  const others =
    inverted.size > 1
      ? `, and so are ${inverted.size - 1} more of ${mesh.topology.bodyCells.length}`
      : '';
  throw new InputError(
    `In the mesh, ${mesh.describeCell(first)} is inverted or flat${others}. Mend the order or the places of the nodes.`,
  );
}

export interface CheckedBody {
  readonly mesh: Mesh;
  /** The edge of a cube as large as the mean cell. */
  readonly cellSize: number;
}

/** Refuses meshes that finite elements cannot work on, and gives all cells one order. */
export function checkBody(given: Mesh): CheckedBody {
  if (!(given instanceof Mesh)) {
    const hint = (given as unknown) instanceof Promise ? ' Write await before loadMesh.' : '';
    throw new InputError(`The first argument must be a mesh.${hint}`);
  }
  const { dimension } = given;
  const advice =
    'In Gmsh, mesh it and add it to a physical group, or else its elements are not saved.';
  if (dimension < 2)
    throw new InputError(
      `This body is not supported: the mesh has only lines and points, and no area or volume. ${advice}`,
    );
  const box = boundingBox(given.points);
  if (dimension === 2 && box.max[2] - box.min[2] > 1e-9 * diagonalOf(box)) {
    throw new InputError(
      `This body is not supported: the mesh is a surface outside the x–y plane, with no volume elements. ${advice}`,
    );
  }
  const types = given.blocks
    .map(({ type }) => CELLS[type])
    .filter((cell) => cell.dimension === dimension);
  if (types.some(({ shape }) => shape === 'pyramid')) {
    throw new InputError(
      'This body is not supported: it has pyramids. Use tetrahedra, wedges and bricks.',
    );
  }
  const mixesOrders = types.some(({ order }) => order !== types[0].order);
  if (mixesOrders)
    outputs.log(
      'The mesh mixes linear and quadratic cells. All are made quadratic, so that they fit.',
    );
  const mesh = mixesOrders ? given.quadratic() : given;
  const volume = requireUpright(mesh);
  return { mesh, cellSize: (volume / mesh.topology.bodyCells.length) ** (1 / dimension) };
}
