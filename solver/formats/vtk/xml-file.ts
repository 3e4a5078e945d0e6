/** What VTK's XML formats share: arrays as text, inline or appended, raw or base64, plain or compressed. */
import { SaxesParser } from 'saxes';
import { InputError, messageOf } from '../../errors.ts';
import { decodeText, parseNumber, toSingleByteText } from '../text.ts';
import { DECOMPRESSORS } from './compression.ts';
import { decodeNumbers, NUMBER_TYPES } from './numbers.ts';

export interface Element {
  readonly name: string;
  readonly attributes: Partial<Record<string, string>>;
  readonly line: number;
  readonly children: Element[];
  text: string;
}

/** No array may unpack to more than this. */
const MOST_BYTES = 2 ** 30;

export const childrenOf = (element: Element | undefined, name: string): Element[] =>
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

export class XmlFile {
  readonly root: Element;
  private readonly fileName: string;
  /** Raw bytes are no XML, so they are cut out before parsing. */
  private readonly appended?: { bytes: Buffer; isRaw: boolean };

  constructor(given: Uint8Array, fileName: string) {
    this.fileName = fileName;
    const plain = toSingleByteText(given);
    const bytes = Buffer.from(plain.buffer, plain.byteOffset, plain.length);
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

  error({ line }: Element, problem: string): InputError {
    return new InputError(`${this.fileName}, line ${line}: ${problem}.`);
  }

  values(array: Element): Float64Array {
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
