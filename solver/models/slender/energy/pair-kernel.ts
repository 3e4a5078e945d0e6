/** The SIMD code for all pairs of the tangent-point energy. */
import { gradient } from '../../../formula/differentiate.ts';
import { emitExpressions, emitValues } from '../../../formula/emit.ts';
import { evaluate } from '../../../formula/evaluate.ts';
import { add, mul, reachable, type Scalar, variable } from '../../../formula/scalar.ts';
import { asScalar, vector } from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import { compileModule, type FunctionBuilder, type Module } from '../../../linalg/wasm/builder.ts';
import { emitExp, emitLog } from '../../../linalg/wasm/elementary.ts';
import { at, type Code, f64, f64x2, i32 } from '../../../linalg/wasm/instructions.ts';

/** The tiny term keeps a node's pair with itself, whose weight is zero, from giving NaN. */
const CHORD = 'inverse = 1 / (dot(d, d) + 1e-60)';

/**
 * The density is λ^q / q, where 1 / (2λ) is the radius of the circle or sphere that is tangent at
 * one point and passes through the other. `d` is their difference, `n` the tangent or the normal.
 */
const KINDS = {
  curve: { formula: `${CHORD}; c = cross(n, d); dot(c, c) * inverse^2`, isSquared: true },
  surface: { formula: `${CHORD}; dot(n, d) * inverse`, isSquared: false },
};
export type PairKind = keyof typeof KINDS;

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

/** base^exponent, where neither is negative. Whole and half exponents need no logarithm. */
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

/** Emits a pair in both directions, and returns what it adds to the sums of its two points. */
function emitPair(
  f: FunctionBuilder,
  kind: PairKind,
  q: number,
  inputs: { difference: Code[]; directions: Code[][]; weights: Code[] },
): { byDifference: Code[]; ownSums: Code[][] } {
  const { formula, isSquared } = KINDS[kind];
  const [d, ...directions] = range(3).map(() => range(3).map(variable));
  const codes = [...inputs.difference, ...inputs.directions.flat()];
  const known = new Map([d, ...directions].flat().map((symbol, k) => [symbol, codes[k]]));
  const measures = directions.map((n) =>
    asScalar(evaluate(formula, { d: vector(d), n: vector(n) }, [])),
  );
  const shared = reachable(measures).filter(({ operands }) => operands.length > 0);
  emitValues(f, shared, known).forEach((code, k) => known.set(shared[k], code));

  // The chain rule takes weight · |λ|^(q − 2) as a factor on the derivative of λ² / 2.
  const factors = measures.map((measure, side): Scalar => {
    const own = known.get(measure) as Code;
    const power = isSquared
      ? f64x2.mul(f64x2.constant(0.5), emitPower(f, own, q / 2 - 1))
      : f64x2.mul(own, emitPower(f, f.vector(f64x2.abs(own)), q - 2));
    const factor = variable();
    known.set(factor, f.vector(f64x2.mul(inputs.weights[side], power)));
    return factor;
  });
  const energies = measures.map((measure, side) => mul(factors[side], measure));
  const slopes = gradient(add(energies[0], energies[1]), [d, ...directions].flat());
  const results: Code[] = [];
  emitExpressions(f, [...slopes, ...energies], known, (k, value) => {
    const isDoubled = isSquared && k >= slopes.length;
    results[k] = f.vector(isDoubled ? f64x2.add(value, value) : value);
  });
  return {
    byDifference: results.slice(0, 3),
    ownSums: [0, 1].map((side) => [
      ...results.slice(3 + 3 * side, 6 + 3 * side),
      results[9 + side],
    ]),
  };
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
      const { byDifference, ownSums } = emitPair(f, kind, q, {
        difference: range(3).map((k) => f.vector(f64x2.sub(own(k), f64x2.load(column, 16 * k)))),
        directions: [
          range(3).map((k) => f.vector(own(3 + k))),
          range(3).map((k) => f.vector(f64x2.load(column, 16 * (3 + k)))),
        ],
        weights: [0, 1].map((side) => f64x2.mul(own(6 + side), f64x2.load(slot, 16 * side))),
      });
      [...byDifference, ...ownSums[0]].forEach((v, k) => f.set(sums[k], f64x2.add(sums[k], v)));
      [...byDifference, ...ownSums[1]].forEach((value, k) => {
        const [offset, combine] = [16 * (2 + k), k < 3 ? f64x2.sub : f64x2.add];
        f.emit(f64x2.store(slot, combine(f64x2.load(slot, offset), value), offset));
      });
    });
    sums.forEach((sum, k) => f.emit(f64.store(at(p.rowSums, i, 8 * SUMS), f64x2.sum(sum), 8 * k)));
    patch(2);
  });
}
