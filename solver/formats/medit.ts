import { CELLS, type CellType, nodesPerCell } from '../mesh/cell-types.ts';
import { CellCollector } from '../mesh/mesh-data.ts';
import { Mesh } from '../mesh/mesh.ts';
import type { MeshFile } from './mesh-file.ts';
import { Scanner } from './scanner.ts';
import { toSingleByteText } from './text.ts';

// prettier-ignore
const TYPES = new Map(Object.entries<CellType>({
  edges: 'line', triangles: 'triangle', quadrilaterals: 'quad', tetrahedra: 'tetra', prisms: 'wedge', pyramids: 'pyramid',
  hexahedra: 'hexahedron', edgesp2: 'line3', trianglesp2: 'triangle6', quadrilateralsq2: 'quad9', tetrahedrap2: 'tetra10',
}));

/** Reads a Medit text file. Each reference other than 0 becomes a region such as 'surface 2'. */
export function readMedit(bytes: Uint8Array, fileName: string): MeshFile {
  const scanner = new Scanner(toSingleByteText(bytes), fileName);
  const skipComments = (): void => {
    while (scanner.peek().startsWith('#') && !scanner.atEnd()) scanner.restOfLine();
  };
  const next = (read: 'textInt' | 'textReal'): number => (skipComments(), scanner[read]());
  const points: number[] = [];
  const collector = new CellCollector();
  const groups = new Map<string, { dimension: number; tag: number; handles: number[] }>();
  const skipped = new Set<string>();
  let space = 3;

  const readCells = (type: CellType): void => {
    const { dimension } = CELLS[type];
    for (let left = scanner.count(next('textInt')); left > 0; left--) {
      const nodes = Array.from({ length: nodesPerCell(type) }, () => next('textInt') - 1);
      const stray = nodes.find((node) => node < 0 || 3 * node >= points.length);
      if (stray !== undefined) throw scanner.error(`vertex ${stray + 1} is used but not defined`);
      const [handle, tag] = [collector.add(type, nodes), next('textInt')];
      if (tag !== 0 && !groups.get(`${dimension} ${tag}`)?.handles.push(handle))
        groups.set(`${dimension} ${tag}`, { dimension, tag, handles: [handle] });
    }
  };

  skipComments();
  if (scanner.peek().toLowerCase() !== 'meshversionformatted')
    throw scanner.error('this is no Medit mesh: it does not start with MeshVersionFormatted');
  for (; !scanner.atEnd(); skipComments()) {
    const word = scanner.word();
    if (!/^[a-z]/i.test(word)) throw scanner.error('there are more entries than announced');
    const keyword = (scanner.section = word.slice(0, 40)).toLowerCase();
    const type = TYPES.get(keyword);
    if (keyword === 'end') break;
    if (type) readCells(type);
    else if (keyword === 'meshversionformatted') next('textInt');
    else if (keyword === 'dimension') {
      space = next('textInt');
      if (space !== 2 && space !== 3) throw scanner.error('the dimension must be 2 or 3');
    } else if (keyword === 'vertices') {
      for (let left = scanner.count(next('textInt')); left > 0; left--) {
        points.push(next('textReal'), next('textReal'), space === 3 ? next('textReal') : 0);
        if (next('textReal') !== 0) skipped.add('references of vertices');
      }
    } else {
      skipped.add(scanner.section);
      while (/^[^a-z]/i.test(scanner.peek()) && !scanner.atEnd()) scanner.restOfLine();
    }
  }
  const { blocks, cellsOf } = collector.finish();
  if (blocks.length === 0) throw scanner.error('the file has no cells');
  const regions = [...groups.values()].map(({ handles, ...group }) => ({
    ...group,
    name: null,
    cells: cellsOf(handles),
  }));
  return {
    mesh: new Mesh({ points: Float64Array.from(points), blocks, regions, periodicLinks: [] }),
    skipped: [...skipped],
  };
}
