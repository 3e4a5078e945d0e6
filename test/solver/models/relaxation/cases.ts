/** What the tests and the benchmarks share. */
import { diagonal } from '../../../../solver/linalg/small-matrix.ts';
import { range } from '../../../../solver/linalg/vector.ts';

export const diag = (...d) => diagonal(d);

export const DAMAGE = {
  elastic: 'mu/2 * (F:F - 3) - mu*log(J) + lambda/2 * log(J)^2',
  constants: { mu: 1, lambda: 0.5 },
  damage: { limit: 0.9, scale: 0.3 },
  dimension: 2,
};

export const MINORS = {
  2: ([a, b]) => [1, a, b, a * b],
  3: ([a, b, c]) => [1, a, b, c, b * c, c * a, a * b, a * b * c],
  4: ([a, b, c, d]) => [1, a, b, c, d, a * d - b * c],
};

export function solveWithHighs(highs, energy, { radius, spacing }, place) {
  const [axes, width] = [place.length, 2 * Math.round(radius / spacing) + 1];
  const columns = range(width ** axes)
    .map((k) =>
      range(axes).map((axis) => (Math.floor(k / width ** axis) % width) * spacing - radius),
    )
    .map((x) => [
      energy.value(axes === 4 ? [x.slice(0, 2), x.slice(2)] : diag(...x)),
      ...MINORS[axes](x),
    ])
    .filter(([cost]) => cost < Infinity);
  const row = (i) =>
    columns.map((own, k) => `${own[i] < 0 ? '-' : '+'} ${Math.abs(own[i])} x${k}`).join(' ');
  const constraints = MINORS[axes](place).map((minor, i) => `c${i}: ${row(i + 1)} = ${minor}`);
  const { Status, ObjectiveValue } = highs.solve(
    `Minimize\n${row(0)}\nSubject To\n${constraints.join('\n')}\nEnd`,
  );
  return Status === 'Optimal' ? ObjectiveValue : NaN;
}
