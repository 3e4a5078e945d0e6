import { SaxesParser } from 'saxes';
import { InputError, messageOf } from '../../errors.ts';
import type { MeshFile } from '../mesh-file.ts';
import { decodeText, parseNumber, toSingleByteText } from '../text.ts';
import { DECOMPRESSORS } from './compression.ts';
import { assembleGrid, type Piece } from './grid.ts';
import { decodeNumbers, NUMBER_TYPES } from './numbers.ts';

interface Element {
  readonly name: string;
  readonly attributes: Partial<Record<string, string>>;
  readonly line: number;
  readonly children: Element[];
  text: string;
}

/** No array may unpack to more than this. */
const MOST_BYTES = 2 ** 30;

const childrenOf = (element: Element | undefined, name: string): Element[] =>
  element?.children.filter((child) => child.name === name) ?? [];

function parseXml(text: string, fileName: string): Element {
  const parser = new SaxesParser();
  const open: Element[] = [{ name: '', attributes: {}, line: 1, children: [], text: '' }];
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name, attributes, line: parser.line, children: [], text: '' };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', (content) => (open[open.length - 1].text += content));
  try {
    parser.write(text.trimStart()).close();
  } catch (error) {
    throw new InputError(
      `${fileName}, line ${parser.line}: the XML is broken or cut short: ${messageOf(error).replace(/^\d+:\d+: /, '')}`,
    );
  }
  return open[0].children[0];
}

/** Writers may encode a header and its data apart, so padding can occur in the middle. */
const fromBase64 = (text: string): Buffer =>
  Buffer.concat(
    text
      .replace(/\s/g, '')
      .split(/=+/)
      .map((part) => Buffer.from(part, 'base64')),
  );

class GridReader {
  private readonly root: Element;
  private readonly fileName: string;
  /** Raw bytes are no XML, so they are cut out before parsing. */
  private readonly appended?: { bytes: Buffer; isRaw: boolean };
  private readonly skipped = new Set<string>();

  constructor(bytes: Buffer, fileName: string) {
    this.fileName = fileName;
    const tag = bytes.indexOf('<AppendedData');
    const start = tag < 0 ? -1 : bytes.indexOf('_', tag);
    if (start >= 0)
      this.appended = {
        bytes: bytes.subarray(start + 1),
        isRaw: /["']raw["']/.test(bytes.toString('latin1', tag, start)),
      };
    this.root = parseXml(
      start < 0 ? decodeText(bytes) : `${decodeText(bytes.subarray(0, tag))}</VTKFile>`,
      fileName,
    );
  }

  read(): MeshFile {
    const [grid] = childrenOf(this.root, 'UnstructuredGrid');
    if (!grid) throw this.error(this.root, 'this is no UnstructuredGrid');
    for (const { attributes } of childrenOf(grid, 'FieldData').flatMap(({ children }) => children))
      this.skipped.add(`field data ${attributes.Name}`);
    const pieces = childrenOf(grid, 'Piece').map((piece) => this.readPiece(piece));
    const file = assembleGrid(pieces, this.skipped, (problem) => this.error(grid, problem));
    // Pieces repeat the nodes that they share.
    return pieces.length > 1 ? { ...file, mesh: file.mesh.merge() } : file;
  }

  private error({ line }: Element, problem: string): InputError {
    return new InputError(`${this.fileName}, line ${line}: ${problem}.`);
  }

  private readPiece(piece: Element): Piece {
    const arraysIn = (section: string): Element[] =>
      childrenOf(childrenOf(piece, section)[0], 'DataArray');
    const [pointCount, cellCount] = [
      piece.attributes.NumberOfPoints,
      piece.attributes.NumberOfCells,
    ].map(Number);
    const required = (section: string, name: string | undefined, count?: number): Float64Array => {
      const array = arraysIn(section).find(({ attributes }) => !name || attributes.Name === name);
      if (!array && pointCount === 0) return new Float64Array();
      if (!array) throw this.error(piece, `the array ${name ?? section} is missing`);
      const values = this.values(array);
      if (count === undefined || values.length === count) return values;
      throw this.error(
        array,
        `${count} numbers are announced for ${name ?? section}, but there are ${values.length}`,
      );
    };
    const labels = new Map<string, Float64Array>();
    for (const { attributes } of arraysIn('PointData'))
      this.skipped.add(`point data ${attributes.Name}`);
    for (const array of arraysIn('CellData')) {
      const { Name = '', type = '', NumberOfComponents = '1' } = array.attributes;
      if (NUMBER_TYPES.get(type)?.isWhole && Number(NumberOfComponents) === 1)
        labels.set(Name, this.values(array));
      else this.skipped.add(`cell data ${Name}`);
    }
    return {
      points: required('Points', undefined, 3 * pointCount),
      connectivity: required('Cells', 'connectivity'),
      offsets: required('Cells', 'offsets', cellCount),
      types: required('Cells', 'types', cellCount),
      labels,
    };
  }

  private values(array: Element): Float64Array {
    const { type: typeName = '', format = 'ascii', offset } = array.attributes;
    const type = NUMBER_TYPES.get(typeName);
    if (!type) throw this.error(array, `the data type '${typeName}' is not supported`);
    if (format === 'ascii') {
      return Float64Array.from(array.text.split(/\s+/).filter(Boolean), (word) => {
        if (Number.isFinite(parseNumber(word))) return parseNumber(word);
        throw this.error(array, `expected a number, but found '${word.slice(0, 40)}'`);
      });
    }
    const rest = this.appended?.bytes.subarray(Number(offset)) ?? Buffer.alloc(0);
    const encoded = (): string =>
      format === 'appended' ? rest.toString('latin1').split('<', 1)[0] : array.text;
    const stored = format === 'appended' && this.appended?.isRaw ? rest : fromBase64(encoded());
    const littleEndian = this.root.attributes.byte_order !== 'BigEndian';
    return decodeNumbers(this.unpack(stored, littleEndian, array), type, littleEndian);
  }

  /** Stored data starts with its length; or, if compressed, with the count and sizes of its blocks. */
  private unpack(stored: Buffer, littleEndian: boolean, array: Element): Uint8Array {
    const { header_type: headerName = 'UInt32', compressor } = this.root.attributes;
    const headerType = NUMBER_TYPES.get(headerName);
    const decompress = DECOMPRESSORS.get(compressor ?? '');
    if (!headerType || (compressor && !decompress))
      throw this.error(this.root, `${headerType ? compressor : headerName} is not supported`);
    let position = 0;
    const take = (length: number): Buffer => {
      if (length >= 0 && position + length <= stored.length)
        return stored.subarray(position, (position += length));
      throw this.error(array, 'the data ends earlier than its header says');
    };
    const header = (count: number): Float64Array =>
      decodeNumbers(take(count * headerType.bytes), headerType, littleEndian);
    if (!decompress) return take(header(1)[0]);
    const [count, size, lastSize] = header(3);
    const blocks = Array.from(header(count), (length, k) => ({
      packed: take(length),
      size: k === count - 1 && lastSize ? lastSize : size,
    }));
    if (blocks.reduce((sum, block) => sum + block.size, 0) > MOST_BYTES)
      throw this.error(array, 'the array claims to unpack to more than 1 GB');
    try {
      return Buffer.concat(blocks.map((block) => decompress(block.packed, block.size)));
    } catch {
      throw this.error(array, 'the compressed data is damaged');
    }
  }
}

/** Reads a VTU file: as text, inline or appended, raw or base64, plain or compressed. */
export function readVtu(given: Uint8Array, fileName: string): MeshFile {
  const bytes = toSingleByteText(given);
  return new GridReader(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), fileName).read();
}
