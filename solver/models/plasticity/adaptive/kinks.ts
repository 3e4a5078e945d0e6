/** The times at which formulas of time change their branch. */
import { interpret } from '../../../formula/interpret.ts';
import { dependsOn, less, reachable, type Scalar, ZERO } from '../../../formula/scalar.ts';

const SCAN_POINTS = 4096;
const MOST_KINKS = 100_000;

/** Expressions that are constant between the kinks of the given ones, and change at each. */
export function switchesOf(expressions: readonly Scalar[], time: Scalar): Scalar[] {
  return reachable(expressions)
    .flatMap((node) => {
      if (node.kind === 'abs') return [less(node.operands[0], ZERO)];
      return ['less', 'lessOrEqual', 'floor'].includes(node.kind) ? [node] : [];
    })
    .filter((node) => dependsOn([node], [time]));
}

/** Finds where switches of time alone change. One that changes twice within a scan's step is missed. */
export function kinkTimes(
  switches: readonly Scalar[],
  time: Scalar,
  start: number,
  end: number,
): number[] {
  const scan = Float64Array.from(
    { length: SCAN_POINTS + 1 },
    (_, k) => start + ((end - start) * k) / SCAN_POINTS,
  );
  const found: number[] = [];
  for (const node of switches) {
    const at = (values: Float64Array): Float64Array =>
      interpret(node, new Map([[time, { values, stride: 1, offset: 0 }]]), values.length);
    const states = at(scan);
    for (let k = 1; k < scan.length && found.length < MOST_KINKS; k++) {
      if (Object.is(states[k], states[k - 1])) continue;
      let [low, high] = [scan[k - 1], scan[k]];
      for (let middle; (middle = (low + high) / 2) > low && middle < high;) {
        if (Object.is(at(Float64Array.of(middle))[0], states[k - 1])) low = middle;
        else high = middle;
      }
      found.push(high);
    }
  }
  const gap = 1e-10 * (end - start);
  return found
    .sort((a, b) => a - b)
    .filter((kink, k) => kink - (found[k - 1] ?? start) > gap && end - kink > gap);
}
