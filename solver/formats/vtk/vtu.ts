/** Reads VTU files. */
import type { MeshFile } from '../mesh-file.ts';
import { assembleGrid, type Piece } from './grid.ts';
import { NUMBER_TYPES } from './numbers.ts';
import { childrenOf, type Element, XmlFile } from './xml-file.ts';

function readPiece(file: XmlFile, piece: Element, skipped: Set<string>): Piece {
  const arraysIn = (section: string): Element[] =>
    childrenOf(childrenOf(piece, section)[0], 'DataArray');
  const [pointCount, cellCount] = [
    piece.attributes.NumberOfPoints,
    piece.attributes.NumberOfCells,
  ].map(Number);
  const required = (section: string, name: string | undefined, count?: number): Float64Array => {
    const array = arraysIn(section).find(({ attributes }) => !name || attributes.Name === name);
    if (!array && pointCount === 0) return new Float64Array();
    if (!array) throw file.error(piece, `the array ${name ?? section} is missing`);
    const values = file.values(array);
    if (count === undefined || values.length === count) return values;
    throw file.error(
      array,
      `${count} numbers are announced for ${name ?? section}, but there are ${values.length}`,
    );
  };
  const labels = new Map<string, Float64Array>();
  for (const { attributes } of arraysIn('PointData')) skipped.add(`point data ${attributes.Name}`);
  for (const array of arraysIn('CellData')) {
    const { Name = '', type = '', NumberOfComponents = '1' } = array.attributes;
    if (NUMBER_TYPES.get(type)?.isWhole && Number(NumberOfComponents) === 1)
      labels.set(Name, file.values(array));
    else skipped.add(`cell data ${Name}`);
  }
  return {
    points: required('Points', undefined, 3 * pointCount),
    connectivity: required('Cells', 'connectivity'),
    offsets: required('Cells', 'offsets', cellCount),
    types: required('Cells', 'types', cellCount),
    labels,
  };
}

export function readVtu(bytes: Uint8Array, fileName: string): MeshFile {
  const file = new XmlFile(bytes, fileName);
  const skipped = new Set<string>();
  const [grid] = childrenOf(file.root, 'UnstructuredGrid');
  if (!grid) throw file.error(file.root, 'this is no UnstructuredGrid');
  for (const { attributes } of childrenOf(grid, 'FieldData').flatMap(({ children }) => children))
    skipped.add(`field data ${attributes.Name}`);
  const pieces = childrenOf(grid, 'Piece').map((piece) => readPiece(file, piece, skipped));
  const read = assembleGrid(pieces, skipped, (problem) => file.error(grid, problem));
  // Pieces repeat the nodes that they share.
  return pieces.length > 1 ? { ...read, mesh: read.mesh.merge() } : read;
}
