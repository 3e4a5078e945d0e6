import { InputError, listNames } from '../../errors.ts';
import { regionCells } from '../../fem/domain.ts';
import type { Mesh } from '../../mesh/mesh.ts';

/** The regions of each material that some cell has, and each cell's material as a place among them. */
export function assignMaterials<Law>(
  mesh: Mesh,
  options: { material?: Law; materials?: Readonly<Record<string, Law>> },
  requireMaterial: (material: Law) => void,
): { regionsOf: Map<Law, string[]>; partOf: Int32Array } {
  const { bodyCells, cellCount } = mesh.topology;
  const entries: [string | undefined, Law][] = Object.entries(options.materials ?? {});
  if (options.material !== undefined) entries.unshift([undefined, options.material]);
  const entryOf = new Int32Array(cellCount).fill(-1);
  entries.forEach(([region, material], index) => {
    requireMaterial(material);
    const request = { dimensions: [mesh.dimension], purpose: 'A material' };
    for (const cell of region === undefined ? bodyCells : regionCells(mesh, region, request))
      entryOf[cell] = index;
  });
  const bare = bodyCells.filter((cell) => entryOf[cell] < 0);
  if (bare.length > 0) {
    throw new InputError(
      `${bare.length} of ${bodyCells.length} cells have no material, such as ${mesh.describeCell(bare[0])}. ` +
        `Give material for all, or materials by region. The regions are ${listNames(mesh.regionNames)}.`,
    );
  }
  const regionsOf = new Map<Law, string[]>();
  const used = new Set(entryOf);
  for (const [region, material] of entries.filter((_, index) => used.has(index))) {
    regionsOf.set(material, [
      ...(regionsOf.get(material) ?? []),
      ...(region === undefined ? [] : [region]),
    ]);
  }
  const distinct = [...regionsOf.keys()];
  const partOfEntry = entries.map(([, material]) => distinct.indexOf(material));
  return { regionsOf, partOf: entryOf.map((index) => partOfEntry[index] ?? -1) };
}
