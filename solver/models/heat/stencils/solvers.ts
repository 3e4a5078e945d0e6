/** Two ways to solve with weight · M + shift · K. */
import { SolveError } from '../../../errors.ts';
import { LinearSolver } from '../../../linalg/linear-solver.ts';
import { createMatrix, entryIndex } from '../../../linalg/sparse-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { Arena } from '../../../linalg/wasm/heap.ts';
import type { Complex, ShiftedSolver } from '../../../stepping/radau.ts';
import type { Axis } from './axis.ts';
import { type Stencil, symbolOf } from './stencil.ts';

/** For one stencil on a whole rectangle: by sine and cosine transforms. */
export function spectralSolver(
  [x, y]: readonly Axis[],
  stencil: Stencil,
  weight: number,
  [shiftRe, shiftIm]: Complex,
): ShiftedSolver {
  const [mass, stiffness] = [symbolOf(stencil.mass, false), symbolOf(stencil.stiffness, true)];
  const transform = (values: Float64Array, isInverse: boolean): Float64Array => {
    x.transformLines(values, 1, x.count, isInverse);
    y.transformLines(values, x.count, 1, isInverse);
    return values;
  };
  return (givenRe, givenIm) => {
    const re = transform(givenRe.slice(), false);
    const im = shiftIm === 0 ? re : transform(givenIm.slice(), false);
    for (let j = 0, k = 0; j < y.count; j++) {
      for (let i = 0; i < x.count; i++, k++) {
        const own = stiffness(x.versines[i], y.versines[j]);
        const a = weight * mass(x.versines[i], y.versines[j]) + shiftRe * own;
        const b = shiftIm * own;
        re[k] = (re[k] + (im[k] * b) / a) / ((a + (b * b) / a) * x.period * y.period);
      }
    }
    return transform(re, true);
  };
}

/** Calls `add` for each entry of a row. Entries in one column add up. */
export type RowVisitor = (
  row: number,
  add: (column: number, mass: number, stiffness: number) => void,
) => void;

/** For rows of any kind: by a sparse LU, with a complex number as a block of 2×2. */
export class SparseSolvers {
  private readonly arena = new Arena();
  private readonly solvers: LinearSolver[] = [];
  private readonly visit: RowVisitor;
  private readonly coordinates: Float64Array;

  /** `places` holds x and y of each unknown. */
  constructor(visit: RowVisitor, places: Float64Array) {
    this.visit = visit;
    this.coordinates = new Float64Array(1.5 * places.length).map((_, k) =>
      k % 3 === 2 ? 0 : places[k - Math.floor(k / 3)],
    );
  }

  solver(weight: number, [shiftRe, shiftIm]: Complex): ShiftedSolver {
    const { coordinates } = this;
    const [rows, width] = [range(coordinates.length / 3), shiftIm === 0 ? 1 : 2];
    const columns = rows.map((row) => [row]);
    for (const row of rows)
      this.visit(row, (column) => columns[row].push(column) && columns[column].push(row));
    const lists = columns.map((own) => [...new Set(own)].sort((a, b) => a - b));
    const start = new Int32Array(rows.length + 1);
    lists.forEach(({ length }, row) => (start[row + 1] = start[row] + length));
    const matrix = createMatrix(
      this.arena,
      { start, items: Int32Array.from(lists.flat()) },
      width,
      false,
    );
    for (const row of rows) {
      this.visit(row, (column, mass, stiffness) => {
        const [first, re, im] = [
          entryIndex(matrix, width * row, width * column),
          weight * mass + shiftRe * stiffness,
          shiftIm * stiffness,
        ];
        (width === 1 ? [re] : [re, -im, im, re]).forEach(
          (entry, k) => (matrix.values[first + k] += entry),
        );
      });
    }
    const solver = new LinearSolver(matrix, { choice: 'direct', coordinates });
    this.solvers.push(solver);
    return (re, im) => {
      const side = new Float64Array(matrix.size).map(
        (_, k) => (k % width ? im : re)[Math.floor(k / width)],
      );
      const solution = new Float64Array(matrix.size);
      if (!solver.solve(side, solution, 1e-12).converged)
        throw new SolveError('The equations of this scheme are singular on this grid.');
      return re.map((_, k) => solution[width * k]);
    };
  }

  dispose(): void {
    for (const solver of this.solvers.splice(0)) solver.dispose();
    this.arena.dispose();
  }
}
