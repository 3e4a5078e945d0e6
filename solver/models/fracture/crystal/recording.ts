/** Frames, charts and warnings of a cracking crystal. */
import { brief, briefPoint } from '../../../errors.ts';
import type { Snapshot } from '../../../fem/sampler.ts';
import { constant, less } from '../../../formula/scalar.ts';
import { scale } from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import type { FrameField } from '../../../run/events.ts';
import { outputs } from '../../../run/outputs.ts';
import { curve } from '../../../run/reporting.ts';
import type { Support } from '../../../stepping/conditions.ts';
import { grainFields } from '../../crystal/grains.ts';
import { frameFields, warnOfLargeStrain } from '../../solid/recording.ts';
import type { CrystalBody } from './body.ts';
import type { CrystalState } from './state.ts';

const AXES = ['x', 'y', 'z'] as const;
/** A rise of s that is worth a warning. */
const NOTABLE_HEALING = 0.01;
/** A cell is too coarse if s falls by this much in it, between nodes so many lengths l apart. */
const [STEEP_FALL, COARSE_SPAN] = [0.15, 2];

export function crystalFields(body: CrystalBody, state: CrystalState): FrameField[] {
  const { mesh, grains } = body;
  const components = AXES.slice(0, mesh.dimension);
  const latticeAxes = range(3).map((axis): FrameField => {
    const values = new Float64Array(mesh.topology.bodyCells.length * mesh.dimension);
    mesh.topology.bodyCells.forEach((cell, k) => {
      const { rotation } = grains.grains[grains.grainOf[cell]];
      components.forEach((_, c) => (values[k * mesh.dimension + c] = rotation[c][axis]));
    });
    const name = `lattice axis ${axis + 1}`;
    return { name, location: 'cell', kind: 'vector', components, values };
  });
  const values = state.nodalIntegrities();
  const [displacement, stress, ...internal] = frameFields(body, state);
  return [
    displacement,
    stress,
    { name: 'integrity', location: 'point', kind: 'scalar', components: [], values },
    ...internal,
    ...latticeAxes,
    ...grainFields(mesh, grains),
  ];
}

/** The energies, and force against displacement for each region that is moved. */
export function recordCharts(state: CrystalState, supports: readonly Support[]): void {
  curve('Energies', { x: 't', y: 'Energy' }).add(state.time, { ...state.energies });
  const displacements = state.nodalDisplacements();
  for (const { region, component, indices, target } of supports) {
    const moves = [0, Math.SQRT2].some((later) => target?.at(state.time + later).some(Boolean));
    if (!moves) continue;
    const mean = indices.reduce((sum, index) => sum + displacements[index], 0) / indices.length;
    curve(`Force on ${region}`, { x: 'Displacement', y: 'Force' }).add(mean, {
      [AXES[component]]: state.reaction(region)[AXES[component]],
    });
  }
}

function warnOfCoarseCells({ mesh, crystal }: CrystalBody, s: Float64Array): void {
  for (const cell of mesh.topology.bodyCells) {
    const nodes = Array.from(mesh.topology.nodesOf(cell));
    const low = nodes.reduce((a, b) => (s[b] < s[a] ? b : a));
    const spans = nodes
      .filter((node) => s[node] > s[low] + STEEP_FALL)
      .map((node) => Math.hypot(...mesh.point(node).map((x, axis) => x - mesh.point(low)[axis])));
    if (spans.length === 0 || Math.min(...spans) <= COARSE_SPAN * crystal.length) continue;
    const place = briefPoint(mesh.point(low).slice(0, mesh.dimension));
    outputs.warn(
      `The cells near ${place} are too coarse for the crack, which then takes too much energy. ` +
        `They should be about length/2 = ${brief(crystal.length / 2)} long.`,
    );
    return;
  }
}

export function warnOfLimits(body: CrystalBody, state: CrystalState, snapshot: Snapshot): void {
  // An open crack has any strain, so only the sound material counts.
  const isSound = less(constant(0.9), body.remembered('g'));
  const parts = body.parts.map((part) => ({
    ...part,
    displacementGradient: scale(isSound, part.displacementGradient),
  }));
  warnOfLargeStrain({ ...body, parts }, snapshot);
  warnOfCoarseCells(body, state.nodalIntegrities());
  if (state.healing > NOTABLE_HEALING) {
    outputs.warn(
      `The integrity has risen again by up to ${brief(Number(state.healing.toPrecision(2)))}. ` +
        'The largest energy so far drives the crack, but does not forbid it to heal.',
    );
  }
}
