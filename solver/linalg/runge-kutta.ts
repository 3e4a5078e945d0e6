/** One classical step of the fourth order, for a small system y′ = rate(y). */
export function rungeKuttaStep(
  rate: (state: readonly number[]) => readonly number[],
  state: readonly number[],
  step: number,
): number[] {
  const moved = (share: number, by: readonly number[]): number[] =>
    state.map((value, k) => value + share * step * by[k]);
  const a = rate(state);
  const b = rate(moved(0.5, a));
  const c = rate(moved(0.5, b));
  const d = rate(moved(1, c));
  return state.map((value, k) => value + (step / 6) * (a[k] + 2 * b[k] + 2 * c[k] + d[k]));
}
