import { deflateSync } from 'node:zlib';
import { InputError } from '../../errors.ts';
import { regionName } from '../../mesh/mesh-data.ts';
import { Mesh } from '../../mesh/mesh.ts';
import { reverseBlock } from '../../mesh/orientation.ts';
import type { WrittenMesh } from '../mesh-file.ts';
import { REGION_PREFIX, VTK_NUMBERS } from './grid.ts';

const escaped = (text: string): string =>
  text.replace(/\p{Cc}/gu, ' ').replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function dataArray(
  name: string,
  values: Float64Array | Int32Array | Uint8Array,
  components = 1,
): string {
  const type = { 8: 'Float64', 4: 'Int32', 1: 'UInt8' }[values.BYTES_PER_ELEMENT];
  const packed = deflateSync(values);
  const header = Buffer.from(
    Uint32Array.of(1, values.byteLength, values.byteLength, packed.length).buffer,
  );
  const width = components > 1 ? ` NumberOfComponents="${components}"` : '';
  return `<DataArray type="${type}" Name="${escaped(name)}"${width} format="binary">${header.toString('base64')}${packed.toString('base64')}</DataArray>`;
}

/** Writes a compressed VTU file. Each region becomes a cell array of ones and zeros. */
export function writeVtu(mesh: Mesh): WrittenMesh {
  const unknown = mesh.blocks.find(({ type }) => !VTK_NUMBERS[type]);
  if (unknown) throw new InputError(`VTK has no cell for ${unknown.type}.`);
  // VTK's linear wedge faces the other way than all its other cells.
  const { topology } = new Mesh({
    ...mesh,
    blocks: mesh.blocks.map((block) => (block.type === 'wedge' ? reverseBlock(block) : block)),
  });
  const masks = new Map<string, Uint8Array>();
  for (const region of mesh.regions) {
    const mask = masks.get(regionName(region)) ?? new Uint8Array(topology.cellCount);
    for (const cell of region.cells) mask[cell] = 1;
    masks.set(regionName(region), mask);
  }
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32" compressor="vtkZLibDataCompressor">',
    `<UnstructuredGrid><Piece NumberOfPoints="${mesh.nodeCount}" NumberOfCells="${topology.cellCount}">`,
    `<Points>${dataArray('Points', mesh.points, 3)}</Points>`,
    '<Cells>',
    dataArray('connectivity', topology.nodes.items),
    dataArray('offsets', topology.nodes.start.subarray(1)),
    dataArray(
      'types',
      new Uint8Array(topology.cellCount).map(
        (_, cell) => VTK_NUMBERS[topology.reference(cell).type] ?? 0,
      ),
    ),
    '</Cells>',
    '<CellData>',
    ...[...masks].map(([name, mask]) => dataArray(REGION_PREFIX + name, mask)),
    '</CellData>',
    '</Piece></UnstructuredGrid></VTKFile>\n',
  ];
  return {
    text: lines.join('\n'),
    notes: mesh.periodicLinks.length > 0 ? ['Periodic links are not written.'] : [],
  };
}
