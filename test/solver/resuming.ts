import { expect } from 'vitest';
import { record } from './recorder.ts';

/** Stops a run at the driver's `stopAt`-th pause, resumes it, and compares the numbers it returns. */
export async function expectResumes(run, stopAt, digits = 10) {
  record();
  const whole = await run();
  let pauses = 0;
  const stopped = record({
    flush: () => (++pauses === stopAt ? Promise.reject(new Error('stop')) : Promise.resolve()),
  });
  await expect(run()).rejects.toThrow('stop');
  const checkpoints = stopped
    .of('checkpoint')
    .map((saved) => ({ solve: saved.solve, load: () => Promise.resolve(saved) }));
  const { of } = record({ checkpoints });
  const resumed = await run();
  expect(of('log')[0].text).toMatch(/Resumed at/);
  expect(resumed).toHaveLength(whole.length);
  whole.forEach((value, k) => expect(resumed[k]).toBeCloseTo(value, digits));
}
