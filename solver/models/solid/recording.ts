import { brief } from '../../errors.ts';
import { Sampler, type Snapshot } from '../../fem/sampler.ts';
import { mul, ONE } from '../../formula/scalar.ts';
import { inner } from '../../formula/tensor.ts';
import type { FrameField } from '../../run/events.ts';
import { AXES, labelField, scalarField, tensorField, vectorField } from '../../run/frame-fields.ts';
import { outputs } from '../../run/outputs.ts';
import { curve } from '../../run/reporting.ts';
import type { Support } from '../../stepping/conditions.ts';
import type { Body } from './body.ts';
import type { SolidState } from './state.ts';
import type { StudiedBody } from './studied-body.ts';

/** Beyond this displacement gradient, small-strain results are off by several per cent. */
const LARGE_GRADIENT = 0.2;

export function frameFields({ mesh, parts, partOf }: StudiedBody, state: SolidState): FrameField[] {
  const fields = [
    vectorField('displacement', state.nodalDisplacements(), mesh.dimension),
    tensorField('stress', state.nodalStresses(), mesh.dimension),
    ...state.internalFields(),
  ];
  const temperatures = state.nodalTemperatures();
  if (temperatures) fields.push(scalarField('temperature', temperatures));
  if (parts.length > 1) {
    const values = Float64Array.from(mesh.topology.bodyCells, (cell) => partOf[cell]);
    const categories = parts.map(({ regions }) => regions.join(', ') || 'the rest');
    fields.push(labelField('material', values, categories));
  }
  return fields;
}

/** Charts the reactions on moved regions; or where nothing is moved, the largest displacement. */
export function recordCurves(state: SolidState, supports: readonly Support[]): void {
  if (!outputs.isRecording) return;
  const moved = supports.filter(({ target }) => target);
  for (const { region, component } of moved) {
    const axis = AXES[component];
    curve(`Reaction on ${region}`, { x: 't', y: 'Force' }).add(state.time, {
      [axis]: state.reaction(region)[axis],
    });
  }
  if (moved.length > 0) return;
  const [values, { dimension }] = [state.nodalDisplacements(), state.mesh];
  let largest = 0;
  for (let k = 0; k < values.length; k += dimension) {
    largest = Math.max(
      largest,
      values[k] ** 2 + values[k + 1] ** 2 + (dimension === 3 ? values[k + 2] ** 2 : 0),
    );
  }
  curve('Largest displacement', { x: 't', y: 'Displacement' }).add(state.time, Math.sqrt(largest));
}

/** An open crack has any strain, so only points that are `isSound` count. */
export function warnOfLargeStrain({ space, parts }: Body, snapshot: Snapshot, isSound = ONE): void {
  let largest = 0;
  for (const { material, domain, sampling, displacementGradient: H } of parts) {
    if (material.strain !== 'small') continue;
    new Sampler(space, domain, sampling, [mul(isSound, inner(H, H))]).forEachBatch(
      snapshot,
      ({ data }) => {
        for (let k = 1; k < data.length; k += 2) largest = Math.max(largest, Math.sqrt(data[k]));
      },
    );
  }
  if (largest <= LARGE_GRADIENT) return;
  outputs.warn(
    `Strains or rotations reach ${brief(Number(largest.toPrecision(2)))}, too much for a small-strain material. ` +
      'Check the units, or use a model for finite strain.',
  );
}
