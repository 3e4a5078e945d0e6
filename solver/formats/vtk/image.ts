/** Reads VTK's XML images, `.vti`. */
import { InputError, listNames } from '../../errors.ts';
import { range } from '../../linalg/vector.ts';
import { parseNumber } from '../text.ts';
import { NUMBER_TYPES } from './numbers.ts';
import { childrenOf, type Element, XmlFile } from './xml-file.ts';

/** Data on equal voxels. */
export interface VoxelImage {
  /** The voxels along x, y and z, their edges, and the lowest corner of the first. */
  readonly grid: { cells: number[]; spacing: number[]; origin: number[] };
  readonly names: readonly string[];
  /**
   * An array's numbers, along x first, with the components of each voxel together. The name can be
   * left out if there is only one array.
   */
  field(name?: string): Float64Array;
}

type Location = 'cell' | 'point';

/** The indices of the first voxel, and the counts. */
interface Box {
  readonly first: readonly number[];
  readonly cells: readonly number[];
}

const MOST_VOXELS = 512 ** 3;
const SECTIONS = { cell: 'CellData', point: 'PointData' };
const IDENTITY = [1, 0, 0, 0, 1, 0, 0, 0, 1];

const countOf = ({ cells }: Box): number => cells[0] * cells[1] * cells[2];
const nameOf = ({ attributes }: Element): string => attributes.Name ?? '';
const arraysIn = (piece: Element | undefined, location: Location): Element[] =>
  childrenOf(piece, SECTIONS[location])
    .flatMap(({ children }) => children)
    .filter(({ name }) => name.endsWith('Array'));

class ImageReader {
  private readonly file: XmlFile;
  private readonly image: Element;
  private readonly pieces: readonly Element[];
  private readonly location: Location;
  private readonly whole: Box;

  constructor(file: XmlFile, location?: Location) {
    this.file = file;
    [this.image] = childrenOf(file.root, 'ImageData');
    if (!this.image) {
      const type = file.root.attributes.type ?? file.root.name;
      throw file.error(file.root, `this is ${type}, but voxels need ImageData`);
    }
    this.pieces = childrenOf(this.image, 'Piece');
    this.location = location ?? (arraysIn(this.pieces[0], 'cell').length > 0 ? 'cell' : 'point');
    this.whole = this.box(this.image, 'WholeExtent');
    if (countOf(this.whole) > MOST_VOXELS)
      throw file.error(
        this.image,
        `the image has ${this.whole.cells.join(' × ')} voxels, and the limit is 512³`,
      );
  }

  grid(): VoxelImage['grid'] {
    const { file, image, whole } = this;
    const spacing = this.numbers(image, 'Spacing', 3, [1, 1, 1]);
    // Some programs give a plane image no thickness.
    const edges = spacing.map((edge, axis) =>
      edge === 0 && whole.cells[axis] === 1 ? Math.max(...spacing) : edge,
    );
    if (Math.min(...edges) <= 0)
      throw file.error(image, `Spacing must be positive, but is ${spacing.join(' ')}`);
    const direction = this.numbers(image, 'Direction', 9, IDENTITY);
    if (direction.some((entry, k) => Math.abs(entry - IDENTITY[k]) > 1e-6))
      throw file.error(image, 'Direction turns or mirrors the image. Resample it along x, y and z');
    const shift = this.location === 'point' ? 0.5 : 0;
    const origin = this.numbers(image, 'Origin', 3, [0, 0, 0]).map(
      (own, axis) => own + edges[axis] * (whole.first[axis] - shift),
    );
    return { cells: [...whole.cells], spacing: edges, origin };
  }

  arrays(): { arrays: Map<string, Float64Array>; skipped: string[] } {
    const { location, pieces } = this;
    const other = location === 'cell' ? 'point' : 'cell';
    const skipped = arraysIn(pieces[0], other).map((array) => `${other} data ${nameOf(array)}`);
    const arrays = new Map<string, Float64Array>();
    for (const array of arraysIn(pieces[0], location)) {
      const name = nameOf(array);
      if (arrays.has(name)) throw this.file.error(array, `two arrays are called '${name}'`);
      if (NUMBER_TYPES.has(array.attributes.type ?? '')) arrays.set(name, this.joined(array));
      else skipped.push(`${name} of type ${array.attributes.type}`);
    }
    if (arrays.size > 0) return { arrays, skipped };
    const rest = skipped.length > 0 ? `, only ${skipped.join(', ')}` : '';
    throw this.file.error(this.image, `the image has no numbers on its ${location}s${rest}`);
  }

  private numbers(element: Element, key: string, count: number, fallback?: number[]): number[] {
    const text = element.attributes[key];
    const numbers = text?.trim().split(/\s+/).map(parseNumber) ?? fallback;
    if (numbers?.length === count && numbers.every(Number.isFinite)) return numbers;
    const found = text === undefined ? 'missing' : `'${text}'`;
    const wanted = count === 1 ? 'a number' : `${count} numbers`;
    throw this.file.error(element, `${key} must be ${wanted}, but is ${found}`);
  }

  private box(element: Element, key: string): Box {
    const ends = this.numbers(element, key, 6);
    const spans = range(3).map((axis) => ends[2 * axis + 1] - ends[2 * axis]);
    if (!ends.every(Number.isInteger) || Math.min(...spans) < 0)
      throw this.file.error(element, `${key} must be three rising pairs of whole numbers`);
    return {
      first: range(3).map((axis) => ends[2 * axis]),
      cells: spans.map((span) => (this.location === 'point' ? span + 1 : Math.max(span, 1))),
    };
  }

  /** One array of all pieces. */
  private joined(first: Element): Float64Array {
    const { file, whole } = this;
    const name = nameOf(first);
    const [width] = this.numbers(first, 'NumberOfComponents', 1, [1]);
    const parts = this.pieces.map((piece) => {
      const box = this.box(piece, 'Extent');
      const offset = box.first.map((index, axis) => index - whole.first[axis]);
      if (offset.some((own, axis) => own < 0 || own + box.cells[axis] > whole.cells[axis]))
        throw file.error(piece, 'the Extent of this piece reaches beyond the WholeExtent');
      const array = arraysIn(piece, this.location).find((own) => nameOf(own) === name);
      if (!array) throw file.error(piece, `the array '${name}' is missing`);
      const values = file.values(array);
      if (values.length === width * countOf(box)) return { cells: box.cells, offset, values };
      throw file.error(
        array,
        `${box.cells.join(' × ')} ${this.location}s need ${width * countOf(box)} numbers for '${name}', but there are ${values.length}`,
      );
    });
    const gap = file.error(this.image, 'the pieces do not fill the WholeExtent');
    if (parts.reduce((sum, { values }) => sum + values.length, 0) < width * countOf(whole))
      throw gap;
    if (parts.length === 1) return parts[0].values;
    const [all, isFilled] = [
      new Float64Array(width * countOf(whole)),
      new Uint8Array(countOf(whole)),
    ];
    for (const { cells, offset, values } of parts) {
      const [nx, ny, nz] = cells;
      for (let row = 0; row < ny * nz; row++) {
        const [j, k] = [offset[1] + (row % ny), offset[2] + Math.floor(row / ny)];
        const start = offset[0] + whole.cells[0] * (j + whole.cells[1] * k);
        all.set(values.subarray(width * nx * row, width * nx * (row + 1)), width * start);
        isFilled.fill(1, start, start + nx);
      }
    }
    if (isFilled.includes(0)) throw gap;
    return all;
  }
}

export function readVti(
  bytes: Uint8Array,
  fileName: string,
  location?: Location,
): { image: VoxelImage; skipped: string[] } {
  if (Buffer.from(bytes.subarray(0, 5)).toString() === '# vtk')
    throw new InputError(`${fileName} is a legacy VTK file. Save it as an XML image, .vti.`);
  const reader = new ImageReader(new XmlFile(bytes, fileName), location);
  const [grid, { arrays, skipped }] = [reader.grid(), reader.arrays()];
  const names = [...arrays.keys()];
  const field = (name = names.length === 1 ? names[0] : undefined): Float64Array => {
    const values = name === undefined ? undefined : arrays.get(name);
    if (values) return values;
    const problem = name === undefined ? 'several arrays, so name one' : `no array '${name}'`;
    throw new InputError(`${fileName} has ${problem}. It has ${listNames(names)}.`);
  };
  return { image: { grid, names, field }, skipped };
}
