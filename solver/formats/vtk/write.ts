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
  const packed = deflateSync(values, { level: 1 });
  const header = Buffer.from(
    Uint32Array.of(1, values.byteLength, values.byteLength, packed.length).buffer,
  );
  const width = components > 1 ? ` NumberOfComponents="${components}"` : '';
  return `<DataArray type="${type}" Name="${escaped(name)}"${width} format="binary">${header.toString('base64')}${packed.toString('base64')}</DataArray>`;
}

interface Field {
  name: string;
  location: 'point' | 'cell';
  components: readonly string[];
  values: Float64Array;
}

interface Frame {
  time: number;
  fields: readonly Field[];
}

/** ParaView wants three components of a vector and six of a tensor, in these orders. */
const LAYOUTS = [
  ['x', 'y', 'z'],
  ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'],
];

function fieldArray({ name, components, values }: Field): string {
  if (components.length === 0) return dataArray(name, values);
  const layout = LAYOUTS.find((own) => own.includes(components[0])) ?? components;
  const [places, width] = [layout.map((own) => components.indexOf(own)), layout.length];
  const padded = new Float64Array((values.length / components.length) * width).map((_, k) =>
    places[k % width] < 0
      ? 0
      : values[Math.floor(k / width) * components.length + places[k % width]],
  );
  return dataArray(name, padded, width);
}

/** Writes a compressed VTU file. Each region becomes a cell array of ones and zeros. */
export function writeVtu(mesh: Mesh, frame?: Frame): WrittenMesh {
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
  const fieldsAt = (place: Field['location']): string[] =>
    (frame?.fields ?? []).filter(({ location }) => location === place).map(fieldArray);
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32" compressor="vtkZLibDataCompressor">',
    '<UnstructuredGrid>',
    ...(frame
      ? [
          `<FieldData><DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${frame.time}</DataArray></FieldData>`,
        ]
      : []),
    `<Piece NumberOfPoints="${mesh.nodeCount}" NumberOfCells="${topology.cellCount}">`,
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
    '<PointData>',
    ...fieldsAt('point'),
    '</PointData>',
    '<CellData>',
    ...fieldsAt('cell'),
    ...[...masks].map(([name, mask]) => dataArray(REGION_PREFIX + name, mask)),
    '</CellData>',
    '</Piece></UnstructuredGrid></VTKFile>\n',
  ];
  return {
    text: lines.join('\n'),
    notes: mesh.periodicLinks.length > 0 ? ['Periodic links are not written.'] : [],
  };
}
