import { fourierTransform, type Transform } from '../../../linalg/fft.ts';
import { range } from '../../../linalg/vector.ts';

/** Which of some values, and with which sign, stands at each place of a period. A sign of 0 is none. */
interface Extension {
  sources: Int32Array;
  signs: Int8Array;
}

/**
 * One direction of a grid. Values are odd about a Dirichlet edge and even about a Neumann edge, so
 * sines or cosines are the eigenvectors of every stencil.
 */
export class Axis {
  readonly cells: number;
  /** For the lower and the upper edge. */
  readonly isDirichlet: readonly boolean[];
  /** The first node that is unknown, and how many are. */
  readonly first: number;
  readonly count: number;
  /** 1 − cos of each mode's phase step. */
  readonly versines: Float64Array;
  readonly period: number;
  private readonly modes: number[];
  private readonly transform: Transform;

  constructor(cells: number, isDirichlet: readonly boolean[]) {
    [this.cells, this.isDirichlet] = [cells, isDirichlet];
    const isMixed = isDirichlet[0] !== isDirichlet[1];
    this.first = Number(isDirichlet[0]);
    this.count = cells + 1 - this.first - Number(isDirichlet[1]);
    this.period = (isMixed ? 4 : 2) * cells;
    this.modes = range(this.count).map((k) => (isMixed ? 2 * k + 1 : k + this.first));
    this.versines = Float64Array.from(
      this.modes,
      (mode) => 2 * Math.sin((Math.PI * mode) / this.period) ** 2,
    );
    this.transform = fourierTransform(this.period);
  }

  /** The unknown that a node, or a ghost node, is the mirror image of. */
  image(node: number): { unknown: number; sign: number } {
    const edge = node < 0 ? 0 : node > this.cells ? 1 : undefined;
    if (edge === undefined)
      return {
        unknown: node - this.first,
        sign: Number(node >= this.first && node < this.first + this.count),
      };
    const { unknown, sign } = this.image(2 * edge * this.cells - node);
    return { unknown, sign: this.isDirichlet[edge] ? -sign : sign };
  }

  /** Turns lines of values into their modes, or back to `period` times them. Two lines share each complex transform. */
  transformLines(
    values: Float64Array,
    stride: number,
    lineStride: number,
    isInverse: boolean,
  ): void {
    const { period, count, first } = this;
    const { sources, signs } = isInverse ? this.spectrum() : this.extension();
    const targets = isInverse ? range(count).map((k) => k + first) : this.modes;
    const [re, im] = [new Float64Array(period), new Float64Array(period)];
    // The transform of odd values is −i times their sine sum.
    const [firstPart, secondPart, firstSign] = this.isDirichlet[0] ? [im, re, -1] : [re, im, 1];
    for (let line = 0, lines = values.length / count; line < lines; line += 2) {
      const [a, b] = [line * lineStride, Math.min(line + 1, lines - 1) * lineStride];
      for (let k = 0; k < period; k++) {
        re[k] = signs[k] * values[a + stride * sources[k]];
        im[k] = signs[k] * values[b + stride * sources[k]];
      }
      this.transform(re, im);
      for (let k = 0; k < count; k++) {
        values[a + stride * k] = firstSign * firstPart[targets[k]];
        values[b + stride * k] = secondPart[targets[k]];
      }
    }
  }

  private extension(): Extension {
    const images = range(this.period).map((node) => this.image(node));
    return {
      sources: Int32Array.from(images, ({ unknown, sign }) => unknown * sign * sign),
      signs: Int8Array.from(images, ({ sign }) => sign),
    };
  }

  private spectrum(): Extension {
    const [sources, signs] = [new Int32Array(this.period), new Int8Array(this.period)];
    this.modes.forEach((mode, k) => {
      const opposite = (this.period - mode) % this.period;
      [sources[opposite], signs[opposite]] = [k, this.isDirichlet[0] ? -1 : 1];
      [sources[mode], signs[mode]] = [k, 1];
    });
    return { sources, signs };
  }
}
