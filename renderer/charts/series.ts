import { schemeTableau10 } from 'd3-scale-chromatic';
import type { Attempt, Chart } from '../archive/use-run.ts';

export interface Series {
  name: string;
  colour: string;
  x: number[];
  y: number[];
}

const SMALLEST_RESIDUAL = 1e-16;

/** The residuals over all iterations, with a gap between steps. */
export function convergenceSeries(attempts: readonly Attempt[]): Series[] {
  const accepted: Series = { name: 'converged', colour: schemeTableau10[0], x: [], y: [] };
  const rejected: Series = { name: 'cut back', colour: schemeTableau10[2], x: [], y: [] };
  const open: Series = { name: 'not ended', colour: schemeTableau10[9], x: [], y: [] };
  let start = 0;
  for (const { residuals, accepted: outcome } of attempts.filter(
    (attempt) => attempt.residuals.length > 0,
  )) {
    const series = outcome === undefined ? open : outcome ? accepted : rejected;
    series.x.push(...residuals.map((_, k) => start + k), NaN);
    series.y.push(...residuals.map((residual) => Math.max(residual, SMALLEST_RESIDUAL)), NaN);
    start += residuals.length - 1;
  }
  return [accepted, rejected, open].filter(({ x }) => x.length > 0);
}

export function curveSeries({ series }: Chart): Series[] {
  return [...series].map(([name, points], k) => ({
    name,
    colour: schemeTableau10[k % 10],
    ...points,
  }));
}
