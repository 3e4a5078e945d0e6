/** Decodes an .xz stream of one LZMA2 block. The packages that do this are all asynchronous. */

const [XZ_HEADER_BYTES, STATES, HALF] = [12, 12, 1024];

class RangeDecoder {
  private range = 0xffffffff;
  private code = 0;
  private position = 1;
  private readonly input: Uint8Array;

  constructor(input: Uint8Array) {
    this.input = input;
    while (this.position < 5) this.code = this.code * 256 + input[this.position++];
  }

  bit(odds: Uint16Array, index: number): number {
    const bound = (this.range >>> 11) * odds[index];
    const bit = Number(this.code >= bound);
    odds[index] += bit ? -(odds[index] >> 5) : (2 * HALF - odds[index]) >> 5;
    this.code -= bit * bound;
    this.range = bit ? this.range - bound : bound;
    this.normalize();
    return bit;
  }

  /** A number of some bits, the highest first or else the lowest. */
  tree(odds: Uint16Array, first: number, bits: number, isReversed = false): number {
    let [node, reversed] = [1, 0];
    for (let k = 0; k < bits; k++) {
      node = 2 * node + this.bit(odds, first + node);
      reversed |= (node & 1) << k;
    }
    return isReversed ? reversed : node - (1 << bits);
  }

  direct(bits: number): number {
    let value = 0;
    for (let k = 0; k < bits; k++) {
      this.range >>>= 1;
      const bit = Number(this.code >= this.range);
      this.code -= bit * this.range;
      value = 2 * value + bit;
      this.normalize();
    }
    return value;
  }

  private normalize(): void {
    if (this.range >= 2 ** 24) return;
    this.range *= 256;
    this.code = this.code * 256 + (this.input[this.position++] ?? 0);
  }
}

const table = (length: number): Uint16Array => new Uint16Array(length).fill(HALF);

/** The adaptive model, which lasts from chunk to chunk until one resets it. */
class Model {
  private state = 0;
  private readonly distances = [0, 0, 0, 0];
  private readonly literalBits: number;
  private readonly literalMask: number;
  private readonly positionMask: number;
  private readonly literals: Uint16Array;
  private readonly isMatch = table(16 * STATES);
  private readonly isLongRepeat = table(16 * STATES);
  private readonly repeats = table(4 * STATES);
  private readonly slots = table(4 * 64);
  private readonly nearBits = table(128);
  private readonly lowBits = table(16);
  private readonly lengths = [table(514), table(514)];

  constructor(properties: number) {
    this.literalBits = properties % 9;
    this.literalMask = (1 << (Math.floor(properties / 9) % 5)) - 1;
    this.positionMask = (1 << Math.floor(properties / 45)) - 1;
    this.literals = table((0x300 << this.literalBits) * (this.literalMask + 1));
  }

  decode(source: RangeDecoder, output: Uint8Array, start: number, end: number): void {
    const { distances, repeats } = this;
    for (let at = start; at < end;) {
      const { state } = this;
      const phase = at & this.positionMask;
      if (!source.bit(this.isMatch, 16 * state + phase)) {
        output[at] = this.literal(source, output, at++);
        this.state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
        continue;
      }
      let length = 1;
      if (!source.bit(repeats, state)) {
        length = this.length(source, 0, phase);
        distances.unshift(this.distance(source, length));
        distances.pop();
        this.state = state < 7 ? 7 : 10;
      } else {
        let which = 0;
        while (which < 3 && source.bit(repeats, (which + 1) * STATES + state)) which++;
        const isShort = which === 0 && !source.bit(this.isLongRepeat, 16 * state + phase);
        distances.unshift(...distances.splice(which, 1));
        if (!isShort) length = this.length(source, 1, phase);
        this.state = state >= 7 ? 11 : isShort ? 9 : 8;
      }
      if (distances[0] >= at || at + length > end)
        throw new RangeError('A copy lies outside the block.');
      for (; length > 0; length--, at++) output[at] = output[at - distances[0] - 1];
    }
  }

  private literal(source: RangeDecoder, output: Uint8Array, at: number): number {
    const first =
      0x300 *
      (((at & this.literalMask) << this.literalBits) +
        ((output[at - 1] ?? 0) >> (8 - this.literalBits)));
    const expected = output[at - this.distances[0] - 1];
    let [symbol, agrees] = [1, this.state >= 7];
    for (let k = 7; k >= 0; k--) {
      const hint = (expected >> k) & 1;
      symbol =
        2 * symbol + source.bit(this.literals, first + (agrees ? 256 * (1 + hint) : 0) + symbol);
      agrees &&= (symbol & 1) === hint;
    }
    return symbol & 255;
  }

  private length(source: RangeDecoder, kind: number, phase: number): number {
    const odds = this.lengths[kind];
    if (!source.bit(odds, 0)) return 2 + source.tree(odds, 2 + 8 * phase, 3);
    return source.bit(odds, 1)
      ? 18 + source.tree(odds, 258, 8)
      : 10 + source.tree(odds, 130 + 8 * phase, 3);
  }

  private distance(source: RangeDecoder, length: number): number {
    const slot = source.tree(this.slots, 64 * Math.min(length - 2, 3), 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const base = (2 + (slot & 1)) * 2 ** bits;
    if (slot < 14) return base + source.tree(this.nearBits, base - slot, bits, true);
    return base + 16 * source.direct(bits - 4) + source.tree(this.lowBits, 0, 4, true);
  }
}

export function unxz(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let [read, written, properties] = [XZ_HEADER_BYTES + 4 * (input[XZ_HEADER_BYTES] + 1), 0, 0];
  let model: Model | undefined;
  const count = (): number => 256 * input[read++] + input[read++] + 1;
  for (let control; written < size && (control = input[read++]);) {
    const length = count() + (control >= 0x80 ? (control & 0x1f) << 16 : 0);
    if (!(written + length <= size)) throw new RangeError('A chunk is too long.');
    if (control < 0x80) output.set(input.subarray(read, (read += length)), written);
    else {
      const packed = count();
      if (control >= 0xc0) properties = input[read++];
      if (control >= 0xa0 || !model) model = new Model(properties);
      model.decode(
        new RangeDecoder(input.subarray(read, (read += packed))),
        output,
        written,
        written + length,
      );
    }
    written += length;
  }
  return output.subarray(0, written);
}
