import { solveDense } from './dense.ts';
import { addScaled, dot } from './vector.ts';

/** An unsymmetric matrix with `reach` diagonals on each side of the main one, and its LU factors. */
class BandMatrix {
  readonly size: number;
  private readonly reach: number;
  /** Row swaps widen the upper part by another `reach`. Entry (i, j) is at i·stride + j + reach. */
  private readonly stride: number;
  private readonly values: Float64Array;
  private readonly pivots: Int32Array;
  /** Each row's last column in use, so that a band that is wide in a few rows costs little. */
  private readonly ends: Int32Array;

  constructor(size: number, reach: number) {
    [this.size, this.reach, this.stride] = [size, reach, 3 * reach];
    this.values = new Float64Array(size * (this.stride + 1));
    this.pivots = new Int32Array(size);
    this.ends = new Int32Array(size);
  }

  clear(): void {
    this.values.fill(0);
    this.ends.fill(0);
  }

  add(row: number, column: number, value: number): void {
    this.values[row * this.stride + column + this.reach] += value;
    if (column > this.ends[row]) this.ends[row] = column;
  }

  /** Replaces the matrix by its factors, with row pivoting. False if it is singular. */
  factorize(): boolean {
    const { size, reach, stride, values, pivots, ends } = this;
    for (let c = 0; c < size; c++) {
      const [lastRow, lead] = [Math.min(size - 1, c + reach), c * stride + reach];
      let best = c;
      let largest = Math.abs(values[lead + c]);
      for (let r = c + 1; r <= lastRow; r++) {
        const own = Math.abs(values[r * stride + reach + c]);
        if (own > largest) {
          largest = own;
          best = r;
        }
      }
      if (!(largest > 0)) return false;
      pivots[c] = best;
      if (best !== c) this.swap(c, best);
      const end = ends[c];
      const inverse = (values[lead + c] = 1 / values[lead + c]);
      for (let r = c + 1; r <= lastRow; r++) {
        const row = r * stride + reach;
        if (values[row + c] === 0) continue;
        const factor = (values[row + c] *= inverse);
        for (let j = c + 1; j <= end; j++) values[row + j] -= factor * values[lead + j];
        if (end > ends[r]) ends[r] = end;
      }
    }
    return true;
  }

  /** Overwrites a right side with the solution. */
  solve(x: Float64Array): void {
    const { size, reach, stride, values, pivots, ends } = this;
    for (let c = 0; c < size; c++) {
      const own = x[pivots[c]];
      x[pivots[c]] = x[c];
      // A solution that decays along the band would end in subnormal numbers, which are slow.
      x[c] = Math.abs(own) < 1e-200 ? 0 : own;
      if (x[c] === 0) continue;
      const lastRow = Math.min(size - 1, c + reach);
      for (let r = c + 1; r <= lastRow; r++) x[r] -= values[r * stride + reach + c] * own;
    }
    for (let r = size - 1; r >= 0; r--) {
      const row = r * stride + reach;
      let sum = x[r];
      for (let j = r + 1; j <= ends[r]; j++) sum -= values[row + j] * x[j];
      x[r] = Math.abs(sum) < 1e-200 ? 0 : sum * values[row + r];
    }
  }

  private swap(column: number, row: number): void {
    const { reach, stride, values, ends } = this;
    const end = ends[column];
    for (let j = column; j <= Math.max(end, ends[row]); j++) {
      const kept = values[column * stride + reach + j];
      values[column * stride + reach + j] = values[row * stride + reach + j];
      values[row * stride + reach + j] = kept;
    }
    ends[column] = ends[row];
    ends[row] = end;
  }
}

/** A band matrix with a few full rows and columns after it. The band alone must be regular. */
export class BorderedMatrix {
  readonly band: BandMatrix;
  /** The border's columns, beside the band; and its rows, which run through the corner too. */
  readonly columns: Float64Array[];
  readonly rows: Float64Array[];
  private schur: number[][] = [];

  constructor(size: number, reach: number, border: number) {
    this.band = new BandMatrix(size, reach);
    this.columns = Array.from({ length: border }, () => new Float64Array(size));
    this.rows = Array.from({ length: border }, () => new Float64Array(size + border));
  }

  clear(): void {
    this.band.clear();
    for (const line of [...this.columns, ...this.rows]) line.fill(0);
  }

  add(row: number, column: number, value: number): void {
    const { size } = this.band;
    if (row >= size) this.rows[row - size][column] += value;
    else if (column >= size) this.columns[column - size][row] += value;
    else this.band.add(row, column, value);
  }

  factorize(): boolean {
    const { band, columns, rows } = this;
    if (!band.factorize()) return false;
    for (const column of columns) band.solve(column);
    this.schur = rows.map((row) =>
      columns.map((column, k) => row[band.size + k] - dot(column, row)),
    );
    return true;
  }

  /** Overwrites a right side with the solution. */
  solve(x: Float64Array): void {
    const { band, columns, rows } = this;
    const inner = x.subarray(0, band.size);
    band.solve(inner);
    const rest = rows.map((row, k) => [x[band.size + k] - dot(inner, row)]);
    solveDense(this.schur, rest).forEach(([value], k) => {
      x[band.size + k] = value;
      addScaled(inner, inner, -value, columns[k]);
    });
  }
}
