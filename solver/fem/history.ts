import { type Scalar, variable } from '../formula/scalar.ts';
import { range } from '../linalg/vector.ts';
import type { CellType } from '../mesh/cell-types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { type Accuracy, ruleFor } from './quadrature.ts';

export interface HistoryDefinition {
  /** How many numbers each quadrature point keeps. */
  readonly width: number;
  /** Picks the points. Whatever uses the history is integrated with them. */
  readonly accuracy: Accuracy;
}

/** The layout of the numbers that quadrature points remember, and their variables in forms. */
export class PointHistory implements HistoryDefinition {
  readonly width: number;
  readonly accuracy: Accuracy;
  /** The numbers after the last accepted step. */
  readonly old: readonly Scalar[];
  /** The numbers after the last assembly in this step: a good start for a local solve. */
  readonly latest: readonly Scalar[];
  /** Number `k` of point `q` in a cell lies at `(firstPoint[cell] + q) * width + k`. */
  readonly firstPoint: Int32Array;
  readonly length: number;

  constructor(mesh: Mesh, { width, accuracy }: HistoryDefinition, like?: PointHistory) {
    const { topology } = mesh;
    this.width = width;
    this.accuracy = accuracy;
    this.old = like?.old ?? range(width).map(variable);
    this.latest = like?.latest ?? range(width).map(variable);
    this.firstPoint = new Int32Array(width > 0 ? topology.cellCount : 0);
    const counts = new Map<CellType, number>();
    let pointCount = 0;
    for (const cell of width > 0 ? topology.bodyCells : []) {
      const { type } = topology.reference(cell);
      const count = counts.get(type) ?? ruleFor(type, accuracy).length;
      counts.set(type, count);
      this.firstPoint[cell] = pointCount;
      pointCount += count;
    }
    this.length = pointCount * width;
  }
}
