import type { Analysis } from './analysis.ts';
import type { Schedule } from './schedule.ts';

export const FACTOR_KINDS = ['cholesky', 'ldlt', 'lu'] as const;
export type FactorKind = (typeof FACTOR_KINDS)[number];

/** The numbers of a factorisation. LU has two sides, L and Uᵀ, laid out alike; the others have one. */
export interface Factors {
  kind: FactorKind;
  analysis: Analysis;
  schedule: Schedule;
  /** The fronts' pivot columns, side after side. */
  entries: Float64Array;
  /** The matrix is factorised as S·A·S, with this diagonal S. */
  scaling: Float64Array;
  /** For each place, the column within its panel that pivoting put there. */
  pivotOrder: Int32Array;
  /** D⁻¹ of LDLᵀ, as (above, diagonal, below) for each place. */
  bands: Float64Array;
}

export const sideCount = (kind: FactorKind): number => (kind === 'lu' ? 2 : 1);

export const sideLength = ({ panelStart }: Analysis): number => panelStart[panelStart.length - 1];
