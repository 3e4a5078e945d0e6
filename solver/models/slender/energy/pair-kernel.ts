/** The SIMD code for all pairs of the tangent-point energy. */
import { range } from '../../../linalg/vector.ts';
import { compileModule, type FunctionBuilder, type Module } from '../../../linalg/wasm/builder.ts';
import { emitExp, emitLog } from '../../../linalg/wasm/elementary.ts';
import { at, type Code, f64, f64x2, i32 } from '../../../linalg/wasm/instructions.ts';

export type PairKind = 'curve' | 'surface';

/** Numbers for each point in `rows`: place, direction, outer and inner weight. */
export const ROW = 8;
/** Sums for each point: the gradient by place and by direction, and q times the energy. */
export const SUMS = 7;
/** Vectors for each two points in `columns`: place and direction. */
export const COLUMN = 6;
/** Vectors for each two points in a group's buffer: inner and outer weight, and the sums. */
export const BUFFER = 2 + SUMS;
/** Numbers for each near pair: its two weights, then the usual two. */
export const PATCH = 4;

const { add, mul, abs, addProduct, subtractProduct } = f64x2;

/** base^exponent; only an even one takes a negative base. Whole and half exponents need no logarithm. */
function emitPower(f: FunctionBuilder, base: Code, exponent: number): Code {
  if (!Number.isInteger(2 * exponent))
    return emitExp(f, f64x2.mul(f64x2.constant(exponent), emitLog(f, base)));
  if (exponent === 0) return f64x2.constant(1);
  if (exponent === 0.5) return f64x2.sqrt(base);
  if (exponent === 1) return base;
  if (exponent % 2 !== 0) return f64x2.mul(base, emitPower(f, base, exponent - 1));
  const half = f.vector(emitPower(f, base, exponent / 2));
  return f64x2.mul(half, half);
}

const inner = (a: Code[], b: Code[]): Code => f64x2.dot(a.map((entry, k) => [entry, b[k]]));

interface Chord {
  readonly d: Code[];
  readonly square: Code;
  readonly inverse: Code;
}

/**
 * A pair's weight times λ^q, where 1/(2λ) is the radius of the circle or sphere that is tangent at
 * one point and passes through the other. With their difference d and the tangent or normal n, a
 * q-th of that has the gradient `alongN` n + `mixed` d by n, and by d the gradient
 * `mixed` n + (`alongD` − 2 `energy`/|d|²) d. Written out, it fuses its products and sums.
 */
type Side = (
  f: FunctionBuilder,
  q: number,
  chord: Chord,
  n: Code[],
  weight: Code,
) => { energy: Code; mixed: Code; alongN?: Code; alongD?: Code };

const SIDES: Record<PairKind, Side> = {
  // λ = n·d / |d|²
  surface(f, q, { d, inverse }, n, weight) {
    const lambda = f.vector(mul(inner(n, d), inverse));
    const size = q % 2 === 0 ? lambda : f.vector(abs(lambda));
    const factor = f.vector(mul(mul(weight, lambda), emitPower(f, size, q - 2)));
    return { energy: f.vector(mul(factor, lambda)), mixed: f.vector(mul(factor, inverse)) };
  },
  // λ² = (|n|² |d|² − (n·d)²) / |d|⁴
  curve(f, q, { d, square, inverse }, n, weight) {
    const [length, along] = [n, d].map((other) => f.vector(inner(n, other)));
    const twice = f.vector(mul(inverse, inverse));
    const squared = f.vector(mul(abs(subtractProduct(mul(length, square), along, along)), twice));
    const factor = f.vector(mul(weight, emitPower(f, squared, q / 2 - 1)));
    const scaled = f.vector(mul(factor, twice));
    return {
      energy: f.vector(mul(factor, squared)),
      mixed: f.vector(f64x2.neg(mul(scaled, along))),
      alongN: f.vector(mul(factor, inverse)),
      alongD: mul(scaled, length),
    };
  },
};

/** Emits a pair in both directions. `update` changes one of the sums of one of its two points. */
function emitPair(
  f: FunctionBuilder,
  kind: PairKind,
  q: number,
  { d, directions, weights }: { d: Code[]; directions: Code[][]; weights: Code[] },
  update: (side: number, sum: number, change: (old: Code) => Code) => void,
): void {
  // The tiny term keeps a point's pair with itself, whose weight is zero, from giving NaN.
  const square = f.vector(d.reduce((sum, own) => addProduct(sum, own, own), f64x2.constant(1e-60)));
  const chord = { d, square, inverse: f.vector(f64x2.div(f64x2.constant(1), square)) };
  const sides = directions.map((n, side) => SIDES[kind](f, q, chord, n, weights[side]));
  sides.forEach(({ energy, mixed, alongN }, side) => {
    update(side, 6, (old) => add(old, energy));
    directions[side].forEach((n, k) =>
      update(side, 3 + k, (old) =>
        addProduct(alongN ? addProduct(old, alongN, n) : old, mixed, d[k]),
      ),
    );
  });
  const [first, second] = sides;
  const shrinking = mul(add(first.energy, second.energy), mul(chord.inverse, f64x2.constant(-2)));
  const alongD = f.vector(
    sides.reduce((sum, own) => (own.alongD ? add(sum, own.alongD) : sum), shrinking),
  );
  d.forEach((own, k) => {
    const slope = f.vector(
      inner([first.mixed, second.mixed, alongD], [directions[0][k], directions[1][k], own]),
    );
    update(0, k, (old) => add(old, slope));
    update(1, k, (old) => f64x2.sub(old, slope));
  });
}

const modules = new Map<string, Module<'run'>>();

/**
 * Each group takes every `groups`-th row, and pairs it with the later points. It sums into a buffer
 * of its own, so that the result does not depend on the number of threads.
 */
export function pairKernel(kind: PairKind, q: number): Module<'run'> {
  const key = `${kind} ${q}`;
  const module = modules.get(key) ?? compileModule({ run: (f) => emitGroups(f, kind, q) });
  modules.set(key, module);
  return module;
}

function emitGroups(f: FunctionBuilder, kind: PairKind, q: number): void {
  // prettier-ignore
  const p = f.parameters('group', 'end', 'scratch', 'groups', 'rowCount', 'blockCount', 'rows', 'rowSums', 'columns', 'buffers', 'bounds', 'targets', 'patches');
  const buffer = f.int(at(p.buffers, i32.mul(p.group, p.blockCount), 16 * BUFFER));
  f.for(p.group, p.rowCount, p.groups, (i) => {
    // A row's bounds: its first block of columns, and the start and end of its near pairs.
    const bounds = f.int(at(p.bounds, i, 12));
    const patch = (offset: number): void =>
      f.for(i32.load(bounds, 4), i32.load(bounds, 8), 1, (k) => {
        const target = f.int(i32.add(buffer, i32.load(at(p.targets, k, 4))));
        for (const side of [0, 1]) {
          const weight = f64.load(at(p.patches, k, 8 * PATCH), 8 * (offset + side));
          f.emit(f64.store(target, weight, 16 * side));
        }
      });
    patch(0);
    const row = f.int(at(p.rows, i, 8 * ROW));
    const own = (k: number): Code => f64x2.loadSplat(row, 8 * k);
    const sums = range(SUMS).map(() => f.vector(f64x2.constant(0)));
    f.for(i32.load(bounds), p.blockCount, 1, (block) => {
      const column = f.int(at(p.columns, block, 16 * COLUMN));
      const slot = f.int(at(buffer, block, 16 * BUFFER));
      const pair = {
        d: range(3).map((k) => f.vector(f64x2.sub(own(k), f64x2.load(column, 16 * k)))),
        directions: [
          range(3).map((k) => own(3 + k)),
          range(3).map((k) => f64x2.load(column, 16 * (3 + k))),
        ],
        weights: [0, 1].map((side) => mul(own(6 + side), f64x2.load(slot, 16 * side))),
      };
      emitPair(f, kind, q, pair, (side, k, change) => {
        if (side === 0) f.set(sums[k], change(sums[k]));
        else f.emit(f64x2.store(slot, change(f64x2.load(slot, 16 * (2 + k))), 16 * (2 + k)));
      });
    });
    sums.forEach((sum, k) => f.emit(f64.store(at(p.rowSums, i, 8 * SUMS), f64x2.sum(sum), 8 * k)));
    patch(2);
  });
}
