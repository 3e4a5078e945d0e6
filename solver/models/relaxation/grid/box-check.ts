import { brief } from '../../../errors.ts';
import { maximumNorm } from '../../../linalg/vector.ts';
import { outputs } from '../../../run/outputs.ts';
import { briefMatrix, type EnergyDensity } from '../energy.ts';
import { coordinatesOf, entriesOf, forEachRow, stepsTo } from '../lattice.ts';
import { LineRelaxer, type Lines } from './lines.ts';

const STRAIGHT = 1e-9;
/** About this many pairs of a point and a direction are examined. */
const MOST_PAIRS = 2e6;

/**
 * Warns where a larger box would surely give a lower value: a chord through a point of the window
 * ends on a face, and one step further the energy lies below its extension.
 */
export function warnOfSmallBox(energy: EnergyDensity, lines: Lines, windowSteps: number): void {
  const { lattice, values, directions } = lines;
  const [relaxer, steps] = [new LineRelaxer(lines), new Float64Array(lattice.centre.length)];
  const entries = entriesOf(energy, lattice.isDiagonal);
  const matrixAt = (point: number, direction: number, distance: number): Float64Array => {
    const F = new Float64Array(energy.size);
    coordinatesOf(lattice, point).forEach(
      (x, axis) =>
        (F[entries[axis]] = x + distance * lattice.spacing * directions[direction][axis]),
    );
    return F;
  };
  const isCutShort = (point: number, direction: number, sign: number): boolean => {
    const [stride, own] = [sign * relaxer.strideOf(direction), values[point]];
    const slope = own - values[point - stride];
    const slack = STRAIGHT * (Math.abs(own) + Math.abs(slope));
    const isOnChord = (k: number): boolean =>
      Math.abs(values[point + k * stride] - own - k * slope) <= k * slack;
    if (!isOnChord(1) || relaxer.reach(point, direction, -sign) < 1) return false;
    const reach = relaxer.reach(point, direction, sign);
    if (!isOnChord(reach)) return false;
    const [beyond] = energy.values(matrixAt(point, direction, sign * (reach + 1)));
    return beyond < own + (reach + 1) * (slope - 1e3 * slack);
  };
  const pairs = (2 * windowSteps + 1) ** steps.length * directions.length;
  let [found, lowered] = [-1, 0];
  const skip = Math.ceil(pairs / MOST_PAIRS);
  forEachRow(energy, lattice, (first, samples) => {
    for (let x = 0, point = first; x < samples.length && found < 0; x++, point++) {
      if (!(values[point] < samples[x])) continue;
      if (maximumNorm(stepsTo(point, lattice.half, steps)) > windowSteps || lowered++ % skip)
        continue;
      if (directions.some((_, k) => isCutShort(point, k, 1) || isCutShort(point, k, -1)))
        found = point;
    }
  });
  if (found < 0) return;
  outputs.warn(
    `The box cuts short a laminate of F = ${briefMatrix(matrixAt(found, 0, 0), energy.columns)}, so the table is too high there. ` +
      `Take a radius above ${brief(lattice.half * lattice.spacing)}, and keep the window.`,
  );
}
