/** An FCC crystal pulled along [010]: as one element, and as the scalar equations of its eight equal slips. */
import { box, crystalFracture } from '../../../../../solver/index.ts';

export const ALLOY = {
  elasticity: { young: 72577.05, poisson: 0.3312 },
  yieldStress: 345,
  hardening: 250,
  exponent: 10,
  flowRate: 250,
  toughness: 9.31,
  length: 0.2,
  criticalSlip: 0.1,
};

export const cube = (changes = {}) =>
  crystalFracture(box({ cells: 1 }), { ...ALLOY, ...changes })
    .fix('x0', 'x')
    .fix('y0', 'y')
    .fix('z0', 'z');

const SCHMID = 1 / Math.sqrt(6);

/** The root of a rising function between 0 and `high`. */
function bisect(rising, high) {
  let low = 0;
  for (let k = 0; k < 60; k++) {
    const middle = (low + high) / 2;
    if (rising(middle) > 0) high = middle;
    else low = middle;
  }
  return low;
}

/** Stress, s and accumulated slip after the last backward Euler step, and the largest stress. */
export function scalarBar(changes, { rate, until, steps }) {
  const law = { latentRatio: 0, viscosity: 0, ...ALLOY, ...changes };
  const [young, dt] = [law.elasticity.young, until / steps];
  const [cohesion, drag] = [law.toughness / (2 * law.length), law.viscosity / dt];
  let [slip, s, energy] = [0, 1, 0];
  const states = Array.from({ length: steps }, (_, step) => {
    const [oldSlip, oldS, oldEnergy] = [slip, s, energy];
    const elastic = (gamma) => rate * dt * (step + 1) - 8 * SCHMID * gamma;
    const stress = (gamma) => s ** ((16 * gamma) / law.criticalSlip) * young * elastic(gamma);
    const excess = (more) => {
      const Y = law.yieldStress + law.hardening * (1 + 7 * law.latentRatio) * (oldSlip + more);
      const ratio = (SCHMID * stress(oldSlip + more)) / Y;
      return more - ((dt * law.flowRate) / Y) * ratio ** (law.exponent - 1);
    };
    for (let [last, pass] = [2, 0]; Math.abs(s - last) > 1e-12 && pass < 2000; pass++) {
      slip = oldSlip + bisect(excess, elastic(oldSlip) / (8 * SCHMID));
      energy = Math.max(oldEnergy, (young * elastic(slip) ** 2) / 2);
      const p = (8 * slip) / law.criticalSlip;
      last = s;
      const balanced = (own) =>
        (cohesion + drag * oldS) / (cohesion + drag + 2 * p * own ** (2 * p - 2) * energy);
      // Below p = 1 there are several roots, and the iteration falls to the nearest.
      s = p < 1 ? balanced(s) : bisect((own) => own - balanced(own), 1);
    }
    return { stress: stress(slip), s, ep: 8 * slip };
  });
  return { ...states.at(-1), peak: Math.max(...states.map(({ stress }) => stress)) };
}
