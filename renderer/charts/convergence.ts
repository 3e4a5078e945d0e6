import { type Attempt, categoryColour, type Chart } from '../../main/api/shared/post.ts';

const SMALLEST_RESIDUAL = 1e-16;

/** The residuals over all iterations, with a gap between steps. */
export function convergenceChart(attempts: readonly Attempt[]): Chart {
  const [accepted, rejected, open] = Object.entries({
    converged: 0,
    'cut back': 2,
    'not ended': 9,
  }).map(([name, colour]) => ({
    name,
    colour: categoryColour(colour),
    x: [] as number[],
    y: [] as number[],
  }));
  let start = 0;
  for (const { residuals, accepted: outcome } of attempts.filter(
    (attempt) => attempt.residuals.length > 0,
  )) {
    const series = outcome === undefined ? open : outcome ? accepted : rejected;
    series.x.push(...residuals.map((_, k) => start + k), NaN);
    series.y.push(...residuals.map((residual) => Math.max(residual, SMALLEST_RESIDUAL)), NaN);
    start += residuals.length - 1;
  }
  return {
    xLabel: 'Iteration',
    yLabel: 'Relative residual',
    log: 'y',
    series: [accepted, rejected, open].filter(({ x }) => x.length > 0),
  };
}
