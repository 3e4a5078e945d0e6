import { range } from '../../linalg/vector.ts';
import { requireCellCount } from '../../mesh/mesh-data.ts';
import type { MeshFile } from '../mesh-file.ts';
import { Scanner } from '../scanner.ts';
import { parseNumber, toSingleByteText } from '../text.ts';
import {
  assembleGrid,
  type Piece,
  PIXEL,
  POLY_LINE,
  POLY_VERTEX,
  POLYGON,
  STRIP,
  VOXEL,
} from './grid.ts';
import { decodeNumbers, NUMBER_TYPES, type NumberType } from './numbers.ts';

// prettier-ignore
const TYPE_NAMES: Record<string, string> = {
  char: 'Int8', signed_char: 'Int8', unsigned_char: 'UInt8', short: 'Int16', unsigned_short: 'UInt16', int: 'Int32',
  vtkidtype: 'Int32', unsigned_int: 'UInt32', long: 'Int64', unsigned_long: 'UInt64', float: 'Float32', double: 'Float64',
};
const POLYDATA: Record<string, number> = {
  VERTICES: POLY_VERTEX,
  LINES: POLY_LINE,
  POLYGONS: POLYGON,
  TRIANGLE_STRIPS: STRIP,
};
const WIDTHS: Record<string, number> = {
  VECTORS: 3,
  NORMALS: 3,
  TENSORS: 9,
  TENSORS6: 6,
  GLOBAL_IDS: 1,
  PEDIGREE_IDS: 1,
};

const joined = (a: Float64Array, b: ArrayLike<number>): Float64Array =>
  Float64Array.from([...a, ...Array.from(b)]);

class LegacyReader {
  private readonly scanner: Scanner;
  private readonly skipped = new Set<string>();
  private readonly piece: Piece = {
    points: new Float64Array(),
    connectivity: new Float64Array(),
    offsets: new Float64Array(),
    types: new Float64Array(),
    labels: new Map(),
  };
  private readonly lattice = new Map<string, ArrayLike<number>>();
  private isBinary = false;
  private data = { owner: 'field', count: 0 };

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  read(): MeshFile {
    const { scanner } = this;
    scanner.atEnd();
    if (!/^#\s*vtk/i.test(scanner.restOfLine()))
      throw scanner.error("this is no VTK file: it does not start with '# vtk DataFile'");
    scanner.restOfLine();
    this.isBinary = scanner.word().toUpperCase() === 'BINARY';
    while (!scanner.atEnd()) {
      const [keyword, ...words] = scanner.restOfLine().split(/\s+/);
      this.readSection((scanner.section = keyword.toUpperCase().slice(0, 40)), words);
    }
    scanner.section = '';
    if (this.lattice.has('DIMENSIONS')) this.expandLattice();
    return assembleGrid([this.piece], this.skipped, (problem) => scanner.error(problem));
  }

  private readSection(keyword: string, words: string[]): void {
    const { piece, scanner } = this;
    const [first, second] = words.map(parseNumber);
    if (keyword === 'POINTS') piece.points = this.numbers(3 * first, words[1]);
    else if (keyword === 'CELLS') this.readCells(first, second);
    else if (keyword === 'CELL_TYPES') piece.types = this.numbers(first, 'int');
    else if (Object.hasOwn(POLYDATA, keyword))
      piece.types = joined(
        piece.types,
        new Float64Array(this.readCells(first, second)).fill(POLYDATA[keyword]),
      );
    else if (['DIMENSIONS', 'ORIGIN', 'SPACING', 'ASPECT_RATIO'].includes(keyword))
      this.lattice.set(keyword.replace('ASPECT_RATIO', 'SPACING'), words.map(parseNumber));
    else if (/^[XYZ]_COORDINATES$/.test(keyword))
      this.lattice.set(keyword[0], this.numbers(first, words[1]));
    else if (keyword === 'POINT_DATA' || keyword === 'CELL_DATA')
      this.data = { owner: keyword === 'CELL_DATA' ? 'cell' : 'point', count: first };
    else if (keyword === 'METADATA') while (scanner.restOfLine() !== '');
    else if (keyword === 'FIELD')
      for (let left = scanner.count(second); left > 0; left--) this.readFieldArray();
    else if (keyword === 'SCALARS') {
      if (scanner.peek().toUpperCase() === 'LOOKUP_TABLE' && !scanner.atEnd()) scanner.restOfLine();
      this.readArray(words[0], Number(words[2] ?? 1), this.data.count, words[1]);
    } else if (Object.hasOwn(WIDTHS, keyword))
      this.readArray(words[0], WIDTHS[keyword], this.data.count, words[1]);
    else if (keyword === 'TEXTURE_COORDINATES')
      this.readArray(words[0], second, this.data.count, words[2]);
    else if (keyword === 'COLOR_SCALARS' || keyword === 'LOOKUP_TABLE') {
      this.numbers(second * (keyword === 'LOOKUP_TABLE' ? 4 : this.data.count), 'unsigned_char');
      this.skipped.add(`colours ${words[0]}`);
    } else if (keyword !== 'DATASET')
      throw scanner.error(
        'this is no keyword. The section above may have more entries than announced',
      );
  }

  private type(name = ''): NumberType {
    const lower = name.toLowerCase();
    const xmlName = [...NUMBER_TYPES.keys()].find((key) => `vtktype${key.toLowerCase()}` === lower);
    const type = NUMBER_TYPES.get(xmlName ?? TYPE_NAMES[lower]);
    if (type) return type;
    throw this.scanner.error(`the data type '${name}' is not supported`);
  }

  private numbers(count: number, typeName?: string, mustBeFinite = true): Float64Array {
    const { scanner } = this;
    const type = this.type(typeName);
    if (this.isBinary)
      return decodeNumbers(scanner.raw(scanner.count(count) * type.bytes), type, false);
    return new Float64Array(scanner.count(count)).map(() =>
      mustBeFinite ? scanner.textReal() : parseNumber(scanner.word()),
    );
  }

  private skipMetadata(): void {
    if (!this.scanner.accept('METADATA')) return;
    this.scanner.restOfLine();
    while (this.scanner.restOfLine() !== '');
  }

  /** Adds cells in the layout of version 5 or of earlier ones, and returns their number. */
  private readCells(count: number, size: number): number {
    const { scanner, piece } = this;
    const [nodes, ends]: number[][] = [[], []];
    if (scanner.accept('OFFSETS')) {
      for (const end of this.numbers(count, scanner.restOfLine()).subarray(1)) ends.push(end);
      this.skipMetadata();
      if (!scanner.accept('CONNECTIVITY')) throw scanner.error('CONNECTIVITY is missing');
      for (const node of this.numbers(size, scanner.restOfLine())) nodes.push(node);
    } else {
      const list = this.numbers(size, 'int');
      for (let k = 0; k < size; k += 1 + list[k]) {
        if (!(list[k] >= 0 && k + list[k] < size))
          throw scanner.error(`cell ${ends.length} claims ${list[k]} nodes`);
        for (const node of list.subarray(k + 1, k + 1 + list[k])) nodes.push(node);
        ends.push(nodes.length);
      }
      if (ends.length !== count)
        throw scanner.error(`${count} cells are announced, but there are ${ends.length}`);
    }
    piece.offsets = joined(
      piece.offsets,
      ends.map((end) => end + piece.connectivity.length),
    );
    piece.connectivity = joined(piece.connectivity, nodes);
    return ends.length;
  }

  private readFieldArray(): void {
    const { scanner } = this;
    this.skipMetadata();
    const name = scanner.word();
    if (name === 'NULL_ARRAY') return;
    const [width, count, type] = [scanner.textInt(), scanner.textInt(), scanner.restOfLine()];
    if (type !== 'string' || this.isBinary) return this.readArray(name, width, count, type);
    for (let left = scanner.count(width * count); left > 0; left--) scanner.restOfLine();
    this.skipped.add(`${this.data.owner} data ${name}`);
  }

  private readArray(encodedName = '', width: number, count: number, type?: string): void {
    const name = encodedName.replaceAll('%20', ' ');
    const values = this.numbers(width * count, type, false);
    if (this.data.owner === 'cell' && width === 1 && this.type(type).isWhole)
      this.piece.labels.set(name, values);
    else this.skipped.add(`${this.data.owner} data ${name}`);
  }

  /** Lists the points and cells that a structured data set only implies. */
  private expandLattice(): void {
    const { piece, lattice, scanner } = this;
    const counts = range(3).map((axis) => lattice.get('DIMENSIONS')?.[axis] ?? NaN);
    if (!counts.every((count) => Number.isInteger(count) && count >= 1))
      throw scanner.error('DIMENSIONS needs three whole numbers');
    const strides = [1, counts[0], counts[0] * counts[1]];
    const nodeCount = strides[2] * counts[2];
    requireCellCount(nodeCount);
    const indexAlong = (node: number, axis: number): number =>
      Math.floor(node / strides[axis]) % counts[axis];
    const coordinate = (axis: number, index: number): number =>
      lattice.has('X')
        ? (lattice.get('XYZ'[axis])?.[index] ?? NaN)
        : (lattice.get('ORIGIN')?.[axis] ?? 0) + index * (lattice.get('SPACING')?.[axis] ?? 1);
    if (piece.points.length === 0)
      piece.points = new Float64Array(3 * nodeCount).map((_, k) =>
        coordinate(k % 3, indexAlong(Math.floor(k / 3), k % 3)),
      );
    const axes = range(3).filter((axis) => counts[axis] > 1);
    const corners = range(2 ** axes.length).map((bits) =>
      axes.reduce((sum, axis, k) => sum + ((bits >> k) & 1) * strides[axis], 0),
    );
    const firsts = range(nodeCount).filter((node) =>
      axes.every((axis) => indexAlong(node, axis) < counts[axis] - 1),
    );
    piece.connectivity = Float64Array.from(
      firsts.flatMap((node) => corners.map((offset) => node + offset)),
    );
    piece.offsets = Float64Array.from(firsts, (_, k) => (k + 1) * corners.length);
    piece.types = piece.offsets.map(() => [POLY_VERTEX, POLY_LINE, PIXEL, VOXEL][axes.length]);
  }
}

/** Reads a legacy VTK file of any data set, as text or binary. */
export function readLegacyVtk(bytes: Uint8Array, fileName: string): MeshFile {
  return new LegacyReader(new Scanner(toSingleByteText(bytes), fileName)).read();
}
