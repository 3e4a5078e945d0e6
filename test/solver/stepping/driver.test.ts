import { expect, test } from 'vitest';
import { march } from '../../../solver/stepping/driver.ts';
import { record } from '../recorder.ts';

/** A clock that spoils its state whenever it refuses a step. */
function clock(refuses) {
  const [time, commits, frames] = [new Float64Array(1), [], []];
  const model = {
    state: { time },
    attempt(from, to) {
      time[0] += refuses(from, to) ? NaN : to - from;
      return refuses(from, to) ? { text: 'refused' } : undefined;
    },
    commit: async () => String(commits.push(time[0])),
    emitFrame: () => frames.push(time[0]),
    advise: () => 'Advice.',
  };
  return { model, commits, frames };
}

const schedule = { start: 0, end: 4, steps: 4, cutBacks: 3, saveEvery: 1 };

test('a failed step is rolled back and halved, and the planned times are still met', async () => {
  record();
  const { model, commits } = clock((from, to) => from >= 1 && from < 1.5 && to - from > 0.3);
  await march(model, schedule);
  expect(commits).toEqual([1, 1.25, 1.5, 2, 3, 4]);
});

test('at a dead end the last good state is kept as a frame and a checkpoint', async () => {
  const run = record();
  const { model, frames } = clock((_, to) => to > 2.3);
  await expect(march(model, { ...schedule, saveEvery: 2 })).rejects.toThrow(
    /beyond t = 2.25.*refused\. Advice\./,
  );
  expect(frames).toEqual([2, 2.25]);
  expect(run.of('checkpoint').at(-1).state.time[0]).toBe(2.25);
});

test('adaptive steps grow, are halved when refused, and land where they must', async () => {
  record();
  const { model, commits } = clock((from, to) => from === 3 && to - from > 2);
  const adaptive = { firstStep: 1, shortestStep: 0.1, longestStep: 4, landings: [5.5] };
  await march({ ...model, growth: () => 2 }, { ...schedule, end: 12, adaptive });
  expect(commits).toEqual([1, 3, 4.25, 5.5, 8, 12]);
});
