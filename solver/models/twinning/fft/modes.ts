/** The Fourier modes of the cell, as expressions for loops over them. */
import { ArrayLoop, type Write } from '../../../formula/array-loop.ts';
import { add, mul, neg, type Scalar, select, sum, ZERO } from '../../../formula/scalar.ts';
import { RealGridTransform, type Spectrum } from '../../../linalg/fourier/real-grid.ts';
import { range } from '../../../linalg/vector.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import type { VoxelGrid } from './shapes.ts';

/** The real and the imaginary part. */
export type Complex = readonly Scalar[];

export const scaled = (factor: Scalar, value: Complex): Complex =>
  value.map((part) => mul(factor, part));

export const total = (values: readonly Complex[]): Complex =>
  [0, 1].map((part) => sum(values.map((value) => value[part])));

/** Re (a·b*) of two vectors. */
export const innerProduct = (a: readonly Complex[], b: readonly Complex[]): Scalar =>
  sum(a.map(([re, im], k) => add(mul(re, b[k][0]), mul(im, b[k][1]))));

export class Modes {
  readonly transform: RealGridTransform;
  readonly loop: ArrayLoop;
  /** The wave vector, and its square. */
  readonly wave: readonly Scalar[];
  readonly waveSquared: Scalar;
  /** How many modes this one stands for: itself, its conjugate too, or none as padding. */
  readonly weight: Scalar;
  /** Whether the mode has a derivative. Those at the Nyquist frequency of an even grid have none. */
  readonly isResolved: Scalar;

  constructor(arena: Arena, { cells, size }: VoxelGrid) {
    this.transform = new RealGridTransform(arena, cells);
    const { pitch, modeCount } = this.transform;
    const loop = (this.loop = new ArrayLoop(arena, modeCount, pitch));
    const [nx, ny, nz] = cells;
    const alongX = (value: (i: number) => number): Scalar =>
      loop.column(arena.copyFloat64(range(pitch).map((i) => (2 * i <= nx ? value(i) : 0))));
    const acrossX = (value: (j: number, k: number) => number): Scalar =>
      loop.row(
        arena.copyFloat64(range(ny * nz).map((row) => value(row % ny, Math.floor(row / ny)))),
      );
    const wavenumber = (axis: number, index: number): number =>
      (2 * Math.PI * (2 * index > cells[axis] ? index - cells[axis] : index)) / size[axis];
    this.wave = [
      alongX((i) => wavenumber(0, i)),
      acrossX((j) => wavenumber(1, j)),
      acrossX((_, k) => wavenumber(2, k)),
    ];
    this.waveSquared = sum(this.wave.map((k) => mul(k, k)));
    this.weight = alongX((i) => (i === 0 || 2 * i === nx ? 1 : 2));
    this.isResolved = mul(
      alongX((i) => Number(2 * i !== nx)),
      acrossX((j, k) => Number(2 * j !== ny && 2 * k !== nz)),
    );
  }

  /** The two halves of an array that is twice as long as there are modes. */
  spectrumIn(array: Float64Array): Spectrum {
    const { modeCount } = this.transform;
    return { re: array.subarray(0, modeCount), im: array.subarray(modeCount, 2 * modeCount) };
  }

  read({ re, im }: Spectrum): Complex {
    return [this.loop.item(re), this.loop.item(im)];
  }

  write({ re, im }: Spectrum, value: Complex): Write[] {
    return [
      [re, value[0]],
      [im, value[1]],
    ];
  }

  /** ∂/∂X along an axis: the product with ik. */
  derivative(axis: number, [re, im]: Complex): Complex {
    return scaled(this.wave[axis], [neg(im), re]).map((part) =>
      select(this.isResolved, part, ZERO),
    );
  }
}
