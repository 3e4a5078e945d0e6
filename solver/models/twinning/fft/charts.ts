/** The curves that every cell records as it steps. */
import { outputs } from '../../../run/outputs.ts';
import { curve } from '../../../run/reporting.ts';
import { type Component, COMPONENTS, type Control } from './control.ts';
import type { FftState } from './state.ts';
import type { CellSetup } from './voxel-law.ts';

const STRESSES: readonly Component[] = ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'];

export function chartState({ twins }: CellSetup, { loaded }: Control, state: FftState): void {
  if (!outputs.isRecording) return;
  const add = (title: string, y: string, values: Iterable<readonly [string, number]>): void =>
    curve(title, { x: 't', y }).add(state.time, Object.fromEntries(values));
  add(
    'Mean stress',
    'Cauchy stress',
    STRESSES.map((name) => [name, state.stress[name]]),
  );
  const free = loaded.map(({ entries }) => COMPONENTS[entries[0]]);
  add(
    'Mean deformation',
    'F − I',
    free.map((name) => [name, state.deformation[name] - Number(name[0] === name[1])]),
  );
  if (twins.variants.length === 0) return;
  const sizes = twins.variants.map((_, p) => state.twin(p + 1));
  const lengths = sizes.flatMap((size, p) =>
    Object.entries(size.lengths).map(
      ([axis, length]) => [sizes.length > 1 ? `variant ${p + 1}, ${axis}` : axis, length] as const,
    ),
  );
  add('Twin lengths', 'Length', lengths);
  add(
    'Twin volume',
    'Volume',
    sizes.map(({ volume }, p) => [`variant ${p + 1}`, volume]),
  );
  add('Energies', 'Energy', Object.entries(state.energies));
}

/** How the mean stress came to its target, in a solve of one step. */
export function chartMeanResiduals(time: number, residuals: readonly number[]): void {
  if (residuals.length < 2) return;
  const chart = curve('Newton on the mean deformation', {
    x: 'Step',
    y: 'Error of the mean stress',
    log: 'y',
  });
  residuals.forEach((error, step) => error > 0 && chart.add(step, { [`t = ${time}`]: error }));
}
