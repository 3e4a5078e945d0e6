import { InputError } from '../errors.ts';
import { decodeText, parseNumber } from './text.ts';

const [LINE_FEED, RETURN, SPACE, DOLLAR, ZERO] = [10, 13, 32, 36, 48];

/** Reads the words and numbers of a file, as text or binary, and places its errors. */
export class Scanner {
  /** Whether `int`, `size` and `real` read binary. */
  binary = false;
  littleEndian = true;
  sizeBytes = 8;
  section = '';
  private position = 0;
  private readonly bytes: Buffer;
  private readonly fileName: string;

  constructor(bytes: Uint8Array, fileName: string) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.fileName = fileName;
  }

  error(problem: string): InputError {
    const before = (): string => this.bytes.toString('latin1', 0, this.position);
    const place = this.binary
      ? `byte ${this.position}`
      : `line ${before().split(/\r\n?|\n/).length}`;
    const section = this.section ? `, in ${this.section}` : '';
    return new InputError(`${this.fileName}, ${place}${section}: ${problem}.`);
  }

  atEnd(): boolean {
    while (this.position < this.bytes.length && this.bytes[this.position] <= SPACE) this.position++;
    return this.position >= this.bytes.length;
  }

  /** The rest of this line. Binary data may follow its end. */
  restOfLine(): string {
    const { bytes, position: start } = this;
    let end = start;
    while (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== RETURN) end++;
    this.position = end + (bytes[end] === RETURN && bytes[end + 1] === LINE_FEED ? 2 : 1);
    return decodeText(bytes.subarray(start, end)).trim();
  }

  word(): string {
    if (this.atEnd()) throw this.error('the file ends too early');
    const start = this.position;
    while (this.bytes[this.position] > SPACE) this.position++;
    return this.bytes.toString('latin1', start, this.position);
  }

  /** Moves past the next word if it is the given one. */
  accept(word: string): boolean {
    return this.peek() === word && this.word() === word;
  }

  /** Moves to the next place where the marker stands. */
  skipTo(marker: string): void {
    const end = this.bytes.indexOf(marker, this.position, 'latin1');
    if (end < 0) throw this.error(`${marker} is missing`);
    this.position = end;
  }

  /** The next word, without moving on; empty at the end. */
  peek(): string {
    const start = this.position;
    const word = this.atEnd() ? '' : this.word();
    this.position = start;
    return word;
  }

  raw(length: number): Uint8Array {
    const start = this.take(length);
    return this.bytes.subarray(start, start + length);
  }

  textReal(): number {
    const word = this.word();
    const value = parseNumber(word);
    if (Number.isFinite(value)) return value;
    if (word.charCodeAt(0) === DOLLAR) throw this.error('there are fewer entries than announced');
    throw this.error(`expected a number, but found '${word.slice(0, 40)}'`);
  }

  textInt(): number {
    this.atEnd();
    const { bytes, position: start } = this;
    let [value, end] = [0, start];
    for (; bytes[end] >= ZERO && bytes[end] <= ZERO + 9; end++)
      value = 10 * value + bytes[end] - ZERO;
    if (end > start && bytes[end] <= SPACE) {
      this.position = end;
      return value;
    }
    value = this.textReal();
    if (Number.isInteger(value)) return value;
    throw this.error(`expected a whole number, but found ${value}`);
  }

  int(): number {
    if (!this.binary) return this.textInt();
    const start = this.take(4);
    return this.littleEndian ? this.bytes.readInt32LE(start) : this.bytes.readInt32BE(start);
  }

  size(): number {
    if (!this.binary || this.sizeBytes === 4) return this.int();
    const [first, second] = [this.int() >>> 0, this.int() >>> 0];
    return this.littleEndian ? first + 2 ** 32 * second : second + 2 ** 32 * first;
  }

  real(): number {
    if (!this.binary) return this.textReal();
    const start = this.take(8);
    const value = this.littleEndian
      ? this.bytes.readDoubleLE(start)
      : this.bytes.readDoubleBE(start);
    if (Number.isFinite(value)) return value;
    throw this.error(`expected a number, but found ${value}`);
  }

  /** Checks a count against what the file can still hold. */
  count(value: number): number {
    if (Number.isInteger(value) && value >= 0 && value <= this.bytes.length - this.position)
      return value;
    throw this.error(`${value} entries are announced, but the file ends too early for that`);
  }

  private take(length: number): number {
    if (this.position + length > this.bytes.length) throw this.error('the file ends too early');
    return (this.position += length) - length;
  }
}
