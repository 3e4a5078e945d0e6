import { InputError } from '../errors.ts';
import type { Region } from '../mesh/mesh-data.ts';
import { Mesh } from '../mesh/mesh.ts';
import type { MeshFile } from './mesh-file.ts';
import { Scanner } from './scanner.ts';
import { toSingleByteText } from './text.ts';

const [HEADER_BYTES, FACET_BYTES] = [84, 50];

type AddCorner = (x: number, y: number, z: number) => number;

function readBinary(view: DataView, fileName: string, add: AddCorner): void {
  const count = view.byteLength < HEADER_BYTES ? 0 : view.getUint32(80, true);
  const held = Math.max(0, Math.floor((view.byteLength - HEADER_BYTES) / FACET_BYTES));
  if (count > held)
    throw new InputError(
      `${fileName}, byte 80: ${count} triangles are announced, but the file ends after ${held}.`,
    );
  for (let corner = 0; corner < 3 * count; corner++) {
    const start = HEADER_BYTES + FACET_BYTES * Math.floor(corner / 3) + 12 * (1 + (corner % 3));
    const [x, y, z] = [0, 4, 8].map((offset) => view.getFloat32(start + offset, true));
    if (!Number.isFinite(x + y + z))
      throw new InputError(`${fileName}, byte ${start}: a coordinate is not a finite number.`);
    add(x, y, z);
  }
}

function readText(scanner: Scanner, add: AddCorner): Region[] {
  const expect = (...words: string[]): void => {
    for (const wanted of words) {
      const word = scanner.word();
      if (word.toLowerCase() !== wanted)
        throw scanner.error(`expected '${wanted}', but found '${word.slice(0, 40)}'`);
    }
  };
  const regions: Region[] = [];
  while (!scanner.atEnd()) {
    expect('solid');
    const [name, cells]: [string, number[]] = [scanner.restOfLine(), []];
    while (scanner.peek().toLowerCase() !== 'endsolid') {
      expect('facet');
      // The normal follows from the corners, and some writers leave it NaN.
      while (scanner.word().toLowerCase() !== 'outer');
      expect('loop');
      for (let corner = 0; corner < 3; corner++) {
        expect('vertex');
        const count = add(scanner.textReal(), scanner.textReal(), scanner.textReal());
        if (corner === 2) cells.push(count / 3 - 1);
      }
      expect('endloop', 'endfacet');
    }
    scanner.word();
    scanner.restOfLine();
    if (name) regions.push({ name, dimension: 2, cells: Int32Array.from(cells) });
  }
  return regions;
}

/** Reads the triangles of an STL file. Equal corners become one node, and named solids regions. */
export function readStl(bytes: Uint8Array, fileName: string): MeshFile {
  const [points, nodes]: number[][] = [[], []];
  const known = new Map<string, number>();
  const add: AddCorner = (...place) => {
    const key = place.join();
    if (!known.has(key)) known.set(key, points.push(...place) / 3 - 1);
    return nodes.push(known.get(key) ?? 0);
  };
  // Binary files may start with 'solid' too, but their triangle count has a zero byte.
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const fitsBinary =
    bytes.length >= HEADER_BYTES &&
    bytes.length === HEADER_BYTES + FACET_BYTES * view.getUint32(80, true);
  const text = fitsBinary ? undefined : toSingleByteText(bytes);
  let regions: Region[] = [];
  if (text && !text.subarray(0, 200).includes(0))
    regions = readText(new Scanner(text, fileName), add);
  else readBinary(view, fileName, add);
  if (nodes.length === 0) throw new InputError(`${fileName} has no triangles.`);
  const blocks = [{ type: 'triangle' as const, nodes: Int32Array.from(nodes) }];
  return {
    mesh: new Mesh({ points: Float64Array.from(points), blocks, regions, periodicLinks: [] }),
    skipped: [],
  };
}
