import { brief, SolveError } from '../errors.ts';

const MOST_ITERATIONS = 300;

/** A root between two places where the signs differ, to round-off. Chandrupatla's method. */
export function bracketedRoot(f: (x: number) => number, from: number, to: number): number {
  let [a, b, fa, fb] = [from, to, f(from), f(to)];
  if (fa === 0 || fb === 0) return fa === 0 ? a : b;
  if (!(Math.sign(fa) === -Math.sign(fb)))
    throw new SolveError(`No root is bracketed between ${brief(from)} and ${brief(to)}.`);
  const floor = 1e-3 * Math.abs(to - from);
  for (let iteration = 0, share = 0.5; iteration < MOST_ITERATIONS; iteration++) {
    const x = a + share * (b - a);
    const fx = f(x);
    if (Number.isNaN(fx)) break;
    // The root stays between a and b; c is the place that drops out.
    const [c, fc] = Math.sign(fx) === Math.sign(fa) ? [a, fa] : [b, fb];
    if (Math.sign(fx) !== Math.sign(fa)) [b, fb] = [a, fa];
    [a, fa] = [x, fx];
    const best = Math.abs(fa) < Math.abs(fb) ? a : b;
    const least = (Number.EPSILON * (Math.abs(best) + floor)) / Math.abs(b - a);
    if (fa === 0 || least > 0.5) return best;
    const [xi, phi] = [(a - b) / (c - b), (fa - fb) / (fc - fb)];
    const isParabolic = phi ** 2 < xi && (1 - phi) ** 2 < 1 - xi;
    share = isParabolic
      ? (fa * fc) / ((fb - fa) * (fb - fc)) +
        (((c - a) / (b - a)) * fa * fb) / ((fc - fa) * (fc - fb))
      : 0.5;
    share = Math.min(1 - least, Math.max(least, share));
  }
  throw new SolveError(`No root was found between ${brief(from)} and ${brief(to)}.`);
}
