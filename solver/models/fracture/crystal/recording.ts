/** Frames, charts and warnings of a cracking crystal. */
import { brief, briefPoint } from '../../../errors.ts';
import type { Snapshot } from '../../../fem/sampler.ts';
import { constant, less } from '../../../formula/scalar.ts';
import { distanceOf } from '../../../linalg/lists.ts';
import { range } from '../../../linalg/vector.ts';
import type { FrameField } from '../../../run/events.ts';
import { AXES, scalarField, vectorField } from '../../../run/frame-fields.ts';
import { outputs } from '../../../run/outputs.ts';
import { curve } from '../../../run/reporting.ts';
import type { Support } from '../../../stepping/conditions.ts';
import { grainFields } from '../../crystal/grains.ts';
import { chartForces } from '../../solid/reaction-chart.ts';
import { frameFields, warnOfLargeStrain } from '../../solid/recording.ts';
import type { CrystalBody } from './body.ts';
import type { CrystalState } from './state.ts';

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
    return vectorField(`lattice axis ${axis + 1}`, values, mesh.dimension, 'cell');
  });

  const [displacement, stress, ...internal] = frameFields(body, state);
  return [
    displacement,
    stress,
    scalarField('integrity', state.nodalIntegrities()),
    ...internal,
    ...latticeAxes,
    ...grainFields(mesh, grains),
  ];
}

/** The energies, and force against displacement for each region that is moved. */
export function recordCharts(state: CrystalState, supports: readonly Support[]): void {
  curve('Energies', { x: 't', y: 'Energy' }).add(state.time, { ...state.energies });
  chartForces(state, supports, 'Displacement');
}

function warnOfCoarseCells({ mesh, crystal }: CrystalBody, s: Float64Array): void {
  for (const cell of mesh.topology.bodyCells) {
    const nodes = Array.from(mesh.topology.nodesOf(cell));
    const low = nodes.reduce((a, b) => (s[b] < s[a] ? b : a));
    const spans = nodes
      .filter((node) => s[node] > s[low] + STEEP_FALL)
      .map((node) => distanceOf(mesh.point(node), mesh.point(low)));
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
  warnOfLargeStrain(body, snapshot, less(constant(0.9), body.remembered('g')));
  warnOfCoarseCells(body, state.nodalIntegrities());
  if (state.healing > NOTABLE_HEALING) {
    outputs.warn(
      `The integrity has risen again by up to ${brief(Number(state.healing.toPrecision(2)))}. ` +
        'The largest energy so far drives the crack, but does not forbid it to heal.',
    );
  }
}
