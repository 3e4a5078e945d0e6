import { expect } from 'vitest';
import { record } from '../../recorder.ts';

/** Runs a script whole, and again with a stop after some steps. Returns both results. */
export async function wholeAndResumed(script, steps) {
  const whole = record();
  const unbroken = await script();
  const stopped = record({
    flush: async () => stopped.of('step').length === steps && Promise.reject(new Error('Stop')),
  });
  await expect(script()).rejects.toThrow('Stop');
  const checkpoints = stopped
    .of('checkpoint')
    .map((own) => ({ solve: own.solve, load: async () => own }));
  const rest = record({ checkpoints });
  const resumed = await script();
  expect(rest.of('step').length).toBeLessThan(whole.of('step').length);
  return [unbroken, resumed];
}
