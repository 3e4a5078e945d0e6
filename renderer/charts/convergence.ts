import { type Attempt, categoryColour, type Chart } from '../../main/api/shared/post.ts';

const SMALLEST_RESIDUAL = 1e-16;
/** More would be a solid band, and slow to draw. */
const MOST_ITERATIONS = 2000;

/** The residuals of the latest iterations, with a gap between steps. */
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
  const total = attempts.reduce((sum, { residuals }) => sum + Math.max(0, residuals.length - 1), 0);
  let start = 0;
  for (const { residuals, accepted: outcome } of attempts) {
    if (residuals.length === 0) continue;
    const skipped = Math.max(0, total - MOST_ITERATIONS - start);
    const series = outcome === undefined ? open : outcome ? accepted : rejected;
    for (let k = skipped; k <= residuals.length && skipped < residuals.length; k++) {
      series.x.push(k < residuals.length ? start + k : NaN);
      series.y.push(Math.max(residuals[k], SMALLEST_RESIDUAL));
    }
    start += residuals.length - 1;
  }
  return {
    xLabel: 'Iteration',
    yLabel: 'Relative residual',
    log: 'y',
    series: [accepted, rejected, open].filter(({ x }) => x.length > 0),
  };
}
