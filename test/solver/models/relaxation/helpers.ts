import { expect } from 'vitest';
import { seededRandom } from '../../../../solver/linalg/random.ts';
import { record } from '../../recorder.ts';

/** Seeded matrices whose entries lie within `spread` of those of `centre`. */
export function randomMatrices(count, centre, spread) {
  const random = seededRandom(7);
  return Array.from({ length: count }, () =>
    centre.map((row) => row.map((entry) => entry + spread * (2 * random() - 1))),
  );
}

export function expectClose(actual, expected, digits) {
  const [own, wanted] = [actual.flat(), expected.flat()];
  expect(own).toHaveLength(wanted.length);
  own.forEach((entry, k) => expect(entry).toBeCloseTo(wanted[k], digits));
}

/** ∂f/∂F by central differences, entry by entry. */
export const differences = (f, F, step = 1e-6) =>
  F.flatMap((row, i) =>
    row.map((entry, j) => {
      const [high, low] = [step, -step].map((own) => f(F.with(i, row.with(j, entry + own))));
      return (high - low) / (2 * step);
    }),
  );

/** Stops a script after some steps and resumes it. Returns its result, and that of an unbroken run. */
export async function resumedAndWhole(script, steps) {
  const unbroken = record();
  const whole = await script();
  const stopped = record({
    flush: async () => {
      if (stopped.of('step').length >= steps) throw new Error('Stop');
    },
  });
  await expect(script()).rejects.toThrow('Stop');
  const checkpoints = stopped
    .of('checkpoint')
    .map((own) => ({ solve: own.solve, load: async () => own }));
  const run = record({ checkpoints });
  const resumed = await script();
  expect(run.of('step')).toHaveLength(unbroken.of('step').length - steps);
  return [resumed, whole];
}
