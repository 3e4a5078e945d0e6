/** Tetrahedra inside a closed surface of triangles. */
import { briefPoint, InputError, requirePositive } from '../../errors.ts';
import { DisjointSets } from '../../linalg/graph.ts';
import { range } from '../../linalg/vector.ts';
import { diagonalOf, requireCellCount } from '../../mesh/mesh-data.ts';
import { Mesh } from '../../mesh/mesh.ts';
import type { MeshFile } from '../mesh-file.ts';
import { GmshMissing } from './gmsh-program.ts';
import { meshOf, orderOf, type VolumeOptions } from './meshing.ts';

type Triangle = number[][];

/** The connected surfaces. Each edge must belong to two triangles. */
function shellsOf(surface: Mesh, fileName: string): number[][] {
  const { topology, nodeCount } = surface;
  const cells = Array.from(topology.bodyCells).filter(
    (cell) => new Set(topology.nodesOf(cell)).size > 2,
  );
  if (cells.some((cell) => topology.reference(cell).shape !== 'triangle'))
    throw new InputError(
      `${fileName} is a mesh already. Only a closed surface of triangles can be filled.`,
    );
  const edges = new Map<number, number[]>();
  for (const cell of cells) {
    const nodes = topology.nodesOf(cell);
    for (const k of range(3)) {
      const [a, b] = [nodes[k], nodes[(k + 1) % 3]];
      const key = Math.min(a, b) * nodeCount + Math.max(a, b);
      if (!edges.get(key)?.push(cell)) edges.set(key, [cell]);
    }
  }
  const shells = new DisjointSets(topology.cellCount);
  for (const [key, own] of edges) {
    const place = (): string =>
      briefPoint(surface.centre([Math.floor(key / nodeCount), key % nodeCount]));
    if (own.length !== 2)
      throw new InputError(
        `${fileName} is not a closed surface: the edge at ${place()} has ${own.length === 1 ? 'one triangle' : `${own.length} triangles`}.`,
      );
    shells.join(own[0], own[1]);
  }
  return [...Map.groupBy(cells, (cell) => shells.find(cell)).values()];
}

/** Counts the crossings of a ray along z. The shift keeps it off the edges of regular meshes. */
function encloses(shell: readonly Triangle[], place: readonly number[]): boolean {
  const [x, y] = [place[0] + 1.1e-9, place[1] + 1.7e-9];
  const crossings = shell.filter((corners) => {
    const weights = range(3).map((k) => {
      const [a, b] = [corners[(k + 1) % 3], corners[(k + 2) % 3]];
      return (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x);
    });
    const [total, height] = [() => 1, (k: number) => corners[k][2]].map((value) =>
      weights.reduce((sum, weight, k) => sum + weight * value(k), 0),
    );
    return weights.every((weight) => weight * total > 0) && height / total > place[2];
  });
  return crossings.length % 2 === 1;
}

/** Each outer shell with those of its cavities. */
function solidsOf(shells: readonly Triangle[][]): Triangle[][] {
  const around = shells.map((shell) =>
    range(shells.length).filter((k) => shells[k] !== shell && encloses(shells[k], shell[0][0])),
  );
  return range(shells.length)
    .filter((outer) => around[outer].length % 2 === 0)
    .map((outer) =>
      shells
        .filter(
          (_, k) =>
            k === outer ||
            (around[k].includes(outer) && around[k].length === around[outer].length + 1),
        )
        .flat(),
    );
}

function stlText(triangles: readonly Triangle[]): string {
  const facet = (corners: Triangle): string =>
    `facet normal 0 0 0\nouter loop\n${corners.map((corner) => `vertex ${corner.join(' ')}\n`).join('')}endloop\nendfacet\n`;
  return `solid part\n${triangles.map(facet).join('')}endsolid part\n`;
}

/** Faces are found between edges sharper than 40°, and meshed anew. */
const REMESH = 'ClassifySurfaces{40 * Pi / 180, 1, 1, Pi}; CreateGeometry;';

export async function fillSurface(
  surface: Mesh,
  fileName: string,
  options: VolumeOptions,
): Promise<MeshFile> {
  // Gmsh works on a body of size 1, since some of its tolerances are absolute.
  const [{ min }, scale] = [surface.boundingBox, diagonalOf(surface.boundingBox)];
  const shells = shellsOf(surface, fileName).map((cells) =>
    cells.map((cell) =>
      Array.from(surface.topology.nodesOf(cell).subarray(0, 3), (node) =>
        surface.point(node).map((value, axis) => (value - min[axis]) / scale),
      ),
    ),
  );
  const size = options.size === undefined ? 1 / 20 : requirePositive('size', options.size) / scale;
  requireCellCount(
    surface.boundingBox.max.reduce(
      (count, high, axis) => (count * (high - min[axis])) / scale / size,
      1,
    ),
  );
  const order = orderOf(options);
  const notes = new Set<string>();
  const parts: Mesh[] = [];
  for (const triangles of solidsOf(shells)) {
    const fill = async (remesh: string): Promise<Mesh> => {
      const script = `Merge "file0.stl"; ${remesh}\nSurface Loop(1) = Surface{:}; Volume(1) = {1};\nMesh.MeshSizeMax = ${size};\n`;
      const files = new Map([['file0.stl', { name: fileName, content: stlText(triangles) }]]);
      const mesh = await meshOf({ fileName, files, script, flags: ['-3'] });
      if (mesh.dimension === 3) return mesh;
      throw new InputError(`Gmsh cannot fill ${fileName}. Its surface may cross itself.`);
    };
    const part = await fill(REMESH).catch((error: unknown) => {
      if (error instanceof GmshMissing) throw error;
      notes.add(`Gmsh could not mesh the surface of ${fileName} anew, so its triangles are kept.`);
      return fill('');
    });
    const faces = parts.flatMap(({ regions }) => regions).length - parts.length;
    const regions = part.regions
      .filter(({ dimension }) => dimension === 2)
      .map((region, k) => ({ ...region, name: `face ${faces + k + 1}` }));
    const whole = {
      name: `solid ${parts.length + 1}`,
      dimension: 3,
      cells: part.topology.bodyCells,
      derived: true,
    };
    parts.push(new Mesh({ ...part, regions: [...regions, whole] }));
  }
  const mesh = parts
    .reduce((all, part) => all.merge(part))
    .scale(scale)
    .translate(min);
  return { mesh: order === 2 ? mesh.quadratic() : mesh, skipped: [], notes: [...notes] };
}
