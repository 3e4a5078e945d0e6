/** WebAssembly instructions as nested byte lists, so that code composes like expressions. */
export type Code = readonly (number | Code)[];

/** An integer operand: code, or a literal. */
export type Int = Code | number;

export function unsigned(value: number): number[] {
  const bytes: number[] = [];
  for (; value >= 0x80; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value];
}

function signed(value: number): number[] {
  const bytes: number[] = [];
  for (value |= 0; value < -0x40 || value >= 0x40; value >>= 7) bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value & 0x7f];
}

function doubles(...values: number[]): number[] {
  return [...new Uint8Array(Float64Array.from(values).buffer)];
}

export function int(value: Int): Code {
  return typeof value === 'number' ? [0x41, signed(value)] : value;
}

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];

const operation =
  (opcode: Code) =>
  (...operands: Int[]): Code => [operands.map(int), opcode];

const load =
  (opcode: Code) =>
  (address: Int, offset = 0): Code => [int(address), opcode, 0, unsigned(offset)];

const store =
  (opcode: Code) =>
  (address: Int, value: Code, offset = 0): Code => [
    int(address),
    value,
    opcode,
    0,
    unsigned(offset),
  ];

export const i32 = {
  load: load([0x28]),
  store: store([0x36]),
  eq: operation([0x46]),
  lt: operation([0x48]),
  ltUnsigned: operation([0x49]),
  le: operation([0x4c]),
  ge: operation([0x4e]),
  add: operation([0x6a]),
  sub: operation([0x6b]),
  mul: operation([0x6c]),
  div: operation([0x6d]),
  and: operation([0x71]),
  not: operation([0x45]),
  /** A double without its fraction. */
  truncate: operation([0xfc, 2]),
  /** `select(a, b, condition)` is `a` where the condition holds. */
  select: operation([0x1b]),
  min: (a: Int, b: Int): Code => i32.select(a, b, i32.lt(a, b)),
  max: (a: Int, b: Int): Code => i32.select(b, a, i32.lt(a, b)),
};

/** The address of item `index` in an array of `stride`-byte items. */
export function at(base: Int, index: Int, stride: Int): Code {
  return i32.add(base, i32.mul(index, stride));
}

export const f64 = {
  constant: (value: number): Code => [0x44, doubles(value)],
  load: load([0x2b]),
  store: store([0x39]),
  loadSingle: (address: Int, offset = 0): Code => [load([0x2a])(address, offset), 0xbb],
  storeSingle: (address: Int, value: Code, offset = 0): Code =>
    store([0x38])(address, [value, 0xb6], offset),
  lt: operation([0x63]),
  sqrt: operation([0x9f]),
  add: operation([0xa0]),
  sub: operation([0xa1]),
  mul: operation([0xa2]),
  div: operation([0xa3]),
};

export const f32 = { load: load([0x2a]), store: store([0x38]), add: operation([0x92]) };

/** Lanes of `bytes` bytes, picked from two vectors that are counted through as one. */
const shuffle = (bytes: number, first: Code, second: Code, lanes: readonly number[]): Code => [
  first,
  second,
  simd(13),
  lanes.flatMap((lane) => Array.from({ length: bytes }, (_, byte) => bytes * lane + byte)),
];

const RELAXED_MULTIPLY_ADD = simd(0x107);
const RELAXED_MULTIPLY_SUBTRACT = simd(0x108);
const RELAXED_SELECT = simd(0x10c);

/** Fused multiply-add needs relaxed SIMD, which Node 20 lacks. */
const hasRelaxedSimd = WebAssembly.validate(
  Uint8Array.from([
    ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 6, 1, 0x60, 1, 0x7b, 1, 0x7b, 3, 2, 1, 0],
    ...[10, 13, 1, 11, 0, 0x20, 0, 0x20, 0, 0x20, 0, 0xfd, 0x87, 2, 0x0b],
  ]),
);

/** Vectors of two doubles. */
export const f64x2 = {
  constant: (value: number): Code => [simd(12), doubles(value, value)],
  load: load(simd(0)),
  loadSplat: load(simd(10)),
  /** Two consecutive single-precision numbers, widened. */
  loadSingles: (address: Int, offset = 0): Code => [load(simd(93))(address, offset), simd(95)],
  storeSingles: (address: Int, value: Code): Code => [
    store(simd(91))(address, [value, simd(94)]),
    0,
  ],
  /** One lane from each of two addresses. */
  gather: (first: Int, second: Int, offset = 0): Code => [
    store(simd(87))(second, load(simd(93))(first, offset), offset),
    1,
  ],
  store: store(simd(11)),
  splat: operation(simd(20)),
  pair: (first: Code, second: Code): Code => [first, simd(20), second, simd(34), 1],
  lane: (vector: Code, lane: number): Code => [vector, simd(33), lane],
  /** The same lane of two vectors. */
  lanes: (first: Code, second: Code, lane: number): Code =>
    shuffle(8, first, second, [lane, lane + 2]),
  sum: (vector: Code): Code => f64.add(f64x2.lane(vector, 0), f64x2.lane(vector, 1)),
  eq: operation(simd(71)),
  ne: operation(simd(72)),
  lt: operation(simd(73)),
  le: operation(simd(75)),
  and: operation(simd(78)),
  /** `select(a, b, mask)` is `a` in the lanes whose bits the mask sets; it must set all or none. */
  select: operation(hasRelaxedSimd ? RELAXED_SELECT : simd(82)),
  anyTrue: operation(simd(83)),
  floor: operation(simd(117)),
  abs: operation(simd(236)),
  neg: operation(simd(237)),
  sqrt: operation(simd(239)),
  add: operation(simd(240)),
  sub: operation(simd(241)),
  mul: operation(simd(242)),
  div: operation(simd(243)),
  /** NaN if either is. */
  min: operation(simd(244)),
  max: operation(simd(245)),
  /** Quicker than `max`, but it ignores a NaN in the second. */
  larger: operation(simd(247)),
  /** total + a·b */
  addProduct: (total: Code, a: Code, b: Code): Code =>
    hasRelaxedSimd ? [a, b, total, RELAXED_MULTIPLY_ADD] : f64x2.add(total, f64x2.mul(a, b)),
  /** total − a·b */
  subtractProduct: (total: Code, a: Code, b: Code): Code =>
    hasRelaxedSimd ? [a, b, total, RELAXED_MULTIPLY_SUBTRACT] : f64x2.sub(total, f64x2.mul(a, b)),
  /** Σ a·b over the pairs. */
  dot: (pairs: readonly (readonly [Code, Code])[]): Code =>
    pairs.length === 0
      ? f64x2.constant(0)
      : pairs
          .slice(1)
          .reduce((total, [a, b]) => f64x2.addProduct(total, a, b), f64x2.mul(...pairs[0])),
};

/** The bits of two doubles, as integers. */
export const i64x2 = {
  constant: (value: bigint): Code => [
    simd(12),
    [...new Uint8Array(BigUint64Array.of(value, value).buffer)],
  ],
  shiftLeft: operation(simd(203)),
  shiftRight: operation(simd(205)),
  add: operation(simd(206)),
};

/** The results of comparing vectors: all bits of a lane are set where the comparison holds. */
export const mask = {
  and: f64x2.and,
  /** The first, except where the second is set. */
  andNot: operation(simd(79)),
  or: operation(simd(80)),
};

const storeLane =
  (opcode: number) =>
  (address: Int, value: Code, lane: number, offset = 0): Code => [
    store(simd(opcode))(address, value, offset),
    lane,
  ];

/** Vectors of four single-precision numbers. */
export const f32x4 = {
  zero: f64x2.constant(0),
  load: f64x2.load,
  loadSplat: load(simd(9)),
  store: f64x2.store,
  /** Stores the first `count` lanes, and nothing beyond them. */
  storeFirst(address: Int, value: Code, count: number, offset = 0): Code {
    if (count >= 4) return f64x2.store(address, value, offset);
    const pair = count >= 2 ? storeLane(91)(address, value, 0, offset) : [];
    const last = count - 1;
    return count % 2 ? [pair, storeLane(90)(address, value, last, offset + 4 * last)] : pair;
  },
  shuffle: (first: Code, second: Code, lanes: readonly number[]): Code =>
    shuffle(4, first, second, lanes),
  add: operation(simd(228)),
  sub: operation(simd(229)),
  mul: operation(simd(230)),
  /** total + a·b */
  addProduct: (total: Code, a: Code, b: Code): Code =>
    hasRelaxedSimd ? [a, b, total, simd(0x105)] : f32x4.add(total, f32x4.mul(a, b)),
};
