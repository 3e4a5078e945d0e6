/** Says where a run has left the range of the method. */
import { brief } from '../../../errors.ts';
import { outputs } from '../../../run/outputs.ts';
import type { FractureState } from './state.ts';

const BROKEN = 0.2;
const MOST_HEALING = 0.05;
/** As a share of the energies at play. */
const MOST_DEFECT = 1e-3;

const roughly = (value: number): string => brief(Number(value.toPrecision(2)));

function warnOfCoarseCells(state: FractureState, length: number): void {
  const { mesh } = state;
  const z = state.nodalIntegrities();
  for (const cell of mesh.topology.bodyCells) {
    const nodes = mesh.topology.nodesOf(cell);
    if (nodes.every((node) => z[node] > BROKEN)) continue;
    const places = Array.from(nodes, (node) => mesh.point(node));
    const distances = places.flatMap((a, k) =>
      places.slice(0, k).map((b) => Math.hypot(...a.map((own, axis) => own - b[axis]))),
    );
    const size = Math.min(...distances);
    if (size <= length * (1 + 1e-9)) continue;
    outputs.warn(
      `The crack runs through cells that are larger than the length ${brief(length)}, such as ${mesh.describeCell(cell)} with edges of ${roughly(size)}. There the body is too tough. Refine the mesh to half the length.`,
    );
    return;
  }
}

export function warnAtEnd(state: FractureState, length: number): void {
  warnOfCoarseCells(state, length);
  if (state.healing > MOST_HEALING)
    outputs.warn(
      `The crack has healed by up to ${roughly(state.healing)} in z. Raise penalty, shorten the steps, or take irreversibility: 'bound'.`,
    );
  const { elastic, kinetic, crack } = state.energies;
  if (state.convexityDefect > MOST_DEFECT * (elastic + kinetic + crack))
    outputs.warn(
      `The degradation is not convex, and may have added an energy of ${roughly(state.convexityDefect)}. Shorter steps reduce that.`,
    );
}

/** With one pass a step, a crack cannot advance by more than about ℓ in a step. */
export function warnOfLongSteps(tau: number, waveSpeed: number, length: number): void {
  if (waveSpeed * tau > 2 * length)
    outputs.warn(
      `In one step a wave crosses ${roughly((waveSpeed * tau) / length)} times the length, so a fast crack will lag. Take steps below ${roughly(length / waveSpeed)}, or more passes.`,
    );
}
