/** An energy that is a sum over the cells of a line, each a function of its two values. */
import { compilePointFunction, type PointFunction } from '../../../formula/compile.ts';
import { gradient, jacobian } from '../../../formula/differentiate.ts';
import { type Scalar, variable } from '../../../formula/scalar.ts';
import type { CurvedFunctional, InertialFunctional } from '../descent/functional.ts';

/** A cell's energy, from the places and the values at its ends. Where it is not finite, they are inadmissible. */
export type CellEnergy = (places: readonly Scalar[], values: readonly Scalar[]) => Scalar;

export interface LineKernels {
  /** The energy and its two derivatives; the three second derivatives. */
  readonly first: PointFunction;
  readonly second: PointFunction;
}

export function compileLine(cellEnergy: CellEnergy): LineKernels {
  const [places, values] = [0, 1].map(() => [variable(), variable()]);
  const energy = cellEnergy(places, values);
  const slopes = gradient(energy, values);
  const [[aa, ab], [, bb]] = jacobian(slopes, values);
  return {
    first: compilePointFunction([...places, ...values], [energy, ...slopes]),
    second: compilePointFunction([...places, ...values], [aa, ab, bb]),
  };
}

export interface Line {
  readonly places: readonly number[];
  readonly start: ArrayLike<number>;
  /** Of each node. */
  readonly mass: number;
  /** Frees the first value, down to 0. The last is always fixed. */
  readonly hasCavity?: boolean;
}

export class LineFunctional implements InertialFunctional, CurvedFunctional {
  readonly values: Float64Array;
  readonly gradient: Float64Array;
  readonly mass: Float64Array;
  readonly size: number;
  private readonly kernels: LineKernels;
  private readonly line: Line;
  private readonly rows: Float64Array;

  constructor(kernels: LineKernels, line: Line) {
    [this.kernels, this.line] = [kernels, line];
    this.values = Float64Array.from(line.start);
    this.gradient = new Float64Array(this.values.length);
    this.mass = this.values.map(() => line.mass);
    this.size = this.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
    this.rows = new Float64Array(4 * (this.values.length - 1));
  }

  evaluate(): number {
    const { values, gradient, line } = this;
    if (line.hasCavity && values[0] < 0) values[0] = 0;
    const cells = this.kernels.first(this.cellRows());
    let energy = 0;
    gradient[0] = 0;
    for (let cell = 0; cell < values.length - 1; cell++) {
      energy += cells[3 * cell];
      gradient[cell] += cells[3 * cell + 1];
      gradient[cell + 1] = cells[3 * cell + 2];
    }
    gradient[values.length - 1] = 0;
    if (!line.hasCavity || (values[0] === 0 && gradient[0] > 0)) gradient[0] = 0;
    return Number.isFinite(energy) && gradient.every(Number.isFinite) ? energy : Infinity;
  }

  /** By the LDLᵀ factors of the tridiagonal matrix. The metric is the mass. */
  solve(shift: number, change: Float64Array): boolean {
    const { values, gradient, mass, line } = this;
    const cells = this.kernels.second(this.cellRows());
    const isHeld = !line.hasCavity || (values[0] === 0 && gradient[0] === 0);
    const [first, last] = [Number(isHeld), values.length - 1];
    const pivots = new Float64Array(last);
    change.set(gradient);
    for (let k = first; k < last; k++) {
      const ratio = k > first ? cells[3 * k - 2] / pivots[k - 1] : 0;
      pivots[k] = cells[3 * k] + shift * mass[k];
      if (k > 0) {
        pivots[k] += cells[3 * k - 1] - ratio * cells[3 * k - 2];
        change[k] -= ratio * change[k - 1];
      }
      if (!(pivots[k] > 0)) return false;
    }
    for (let k = last - 1; k >= first; k--)
      change[k] = (change[k] - cells[3 * k + 1] * change[k + 1]) / pivots[k];
    return true;
  }

  private cellRows(): Float64Array {
    const { rows, values, line } = this;
    for (let cell = 0; cell < values.length - 1; cell++) {
      for (let end = 0; end < 2; end++) {
        rows[4 * cell + end] = line.places[cell + end];
        rows[4 * cell + 2 + end] = values[cell + end];
      }
    }
    return rows;
  }
}
