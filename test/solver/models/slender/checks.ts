import { expect } from 'vitest';
import { rectangle } from '../../../../solver/index.ts';
import { seededRandom } from '../../../../solver/linalg/random.ts';
import { heapBytesInUse } from '../../../../solver/linalg/wasm/heap.ts';
import { sumTerms } from '../../../../solver/models/slender/energy/point-energy.ts';
import { record } from '../../recorder.ts';

export const strip = (length, cells) =>
  rectangle({ size: [length, 1], cells: [length * cells, cells], element: 'triangle' });

export const fixedSteps = (steps, tau) => ({ steps, tau, tolerance: 0, safe: false });

export const distance = (a, b) => {
  const others = b.flat();
  return Math.max(...a.flat().map((value, k) => Math.abs(value - others[k])));
};

/** Compares a term's gradient with central differences, along a random direction. */
export function expectGradient(work, term, values) {
  const random = seededRandom(5);
  const direction = values.map(() => random() - 0.5);
  const at = (step) =>
    sumTerms(
      work,
      [term],
      values.map((value, k) => value + step * direction[k]),
    )[term.name];
  const difference = (at(1e-6) - at(-1e-6)) / 2e-6;
  at(0);
  const slope = direction.reduce((sum, value, k) => sum + value * work.gradient[k], 0);
  expect(slope / difference).toBeCloseTo(1, 6);
}

/** Stops a script after some of the driver's steps, resumes it, and compares with an unbroken run. */
export async function expectResume(script, batches) {
  const bytes = heapBytesInUse();
  const whole = record();
  const unbroken = await script();
  const stopped = record({
    flush: async () => stopped.of('step').length === batches && Promise.reject(new Error('Stop')),
  });
  await expect(script()).rejects.toThrow('Stop');
  const resumed = record({
    checkpoints: stopped
      .of('checkpoint')
      .map((own) => ({ solve: own.solve, load: async () => own })),
  });
  const again = await script();
  expect([again.energy, again.steps]).toEqual([unbroken.energy, unbroken.steps]);
  expect(resumed.of('step')).toHaveLength(whole.of('step').length - batches);
  const times = (run) => run.of('frame').map(({ time }) => time);
  expect([...times(stopped), ...times(resumed)]).toEqual(times(whole));
  expect([...stopped.of('curve'), ...resumed.of('curve')]).toEqual(whole.of('curve'));
  expect(resumed.of('frame').at(-1)).toEqual(whole.of('frame').at(-1));
  expect(heapBytesInUse()).toBe(bytes);
}
