import { plateImpact } from '../../../../solver/index.ts';

export const material = {
  ld: { density: 7870, soundSpeed: 4630, slope: 1.33, critical: 13e9 },
  hd: { density: 8350, soundSpeed: 4500, slope: 1.5, critical: 9.8e9 },
};
export const [thickness, endTime, viscosity] = [6.3e-3, 2.6e-6, [91.1, 1270]];

export const shot = (speed, others = {}) => plateImpact({ material, speed, thickness, ...others });

/** The equation of state, written apart from the solver's. */
export function pressureOf({ density, soundSpeed, slope }, v) {
  const eta = 1 - v * density;
  return (density * soundSpeed ** 2 * eta) / (1 - slope * eta) ** 2;
}

export function integral(f, from, to, count = 2000) {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += f(from + ((to - from) * (k + 0.5)) / count);
  return (sum * (to - from)) / count;
}

/** The mean distance between two free-surface records. */
export const distance = (a, b, until = endTime) =>
  integral((time) => Math.abs(a.velocityAt(time) - b.velocityAt(time)), 0, until) / until;

/** The momentum that the bodies have gained, as a share of what the target would have at the flyer's speed. */
export function momentumGain({ profile }, speed, flyerDensity = material.ld.density) {
  let sum = -speed * flyerDensity * -profile[0].depth;
  profile.slice(1).forEach((b, k) => {
    const a = profile[k];
    const density = a.depth + b.depth < 0 ? flyerDensity : material.ld.density;
    sum += (density * (b.depth - a.depth) * (a.velocity + b.velocity)) / 2;
  });
  return sum / (speed * material.ld.density * thickness);
}
