import { expect, test } from 'vitest';
import { heapBytesInUse } from '../../../solver/linalg/wasm/heap.ts';
import { record } from '../recorder.ts';
import { STATEFUL_SCRIPTS } from './stateful-scripts.ts';

/** Runs a script on from some events, as the archive would, and stops it once there are so many steps. */
async function advance(script, earlier, stopAt = Infinity) {
  const events = earlier.slice(0, earlier.findLastIndex(({ type }) => type === 'checkpoint') + 1);
  const saved = events.filter(({ type }) => type === 'checkpoint');
  const checkpoints = saved
    .filter(({ solve, keepsAll }, k) => keepsAll || saved[k + 1]?.solve !== solve)
    .map((own) => ({ solve: own.solve, load: async () => structuredClone(own) }));
  const stop = new Error('Stop');
  record({
    checkpoints,
    emit: (event) => events.push(structuredClone(event)),
    flush: async () => stepsIn(events) >= stopAt && Promise.reject(stop),
  });
  const answer = await script().catch((error) => (error === stop ? stop : Promise.reject(error)));
  expect(answer === stop).toBe(stopAt < Infinity);
  return { events, answer };
}

const stepsIn = (events) =>
  events.filter(({ type, accepted, time }) => type === 'step' && accepted && time > 0).length;

/** Gathers the numbers of one kind under one name, such as all values of the field `stress`. */
function gather(value, name, lists) {
  if (typeof value === 'number') {
    if (!lists.has(name)) lists.set(name, []);
    lists.get(name).push(value);
  } else if (typeof value === 'object' && value !== null)
    for (const [key, entry] of Object.entries(value)) {
      const part = 'length' in value ? '' : ` ${value.name ?? value.chart ?? ''} ${key}`;
      gather(entry, name + part, lists);
    }
  return lists;
}

/** What a script returns, and what a user sees of its run but for the log and the iterations. */
function numbersOf({ events, answer }) {
  const of = (...types) => events.filter(({ type }) => types.includes(type));
  // A resumed run that has remeshed sends its mesh again, under a new id.
  const bodies = of('mesh', 'grid');
  expect(bodies.map(({ id }) => id)).toEqual(bodies.map((_, k) => k));
  const frames = of('frame').map((own) => ({
    ...own,
    geometry: { ...bodies[own.geometry], id: 0 },
  }));
  const others = of('step', 'curve', 'table').filter(({ chart }) => chart !== 'Iterations');
  return gather({ answer, frames, others }, '', new Map());
}

test.each(STATEFUL_SCRIPTS.map((own) => [own.name, own]))(
  '%s, stopped early, midway and late, ends as an unbroken run',
  async (_, { script, tolerance = 0 }) => {
    const whole = await advance(script, []);
    const [steps, bytes] = [stepsIn(whole.events), heapBytesInUse()];
    expect(steps).toBeGreaterThan(1);
    let events = [];
    for (const stopAt of new Set([1, Math.ceil(steps / 2), steps - 1]))
      ({ events } = await advance(script, events, stopAt));
    const resumed = await advance(script, events);
    const resumptions = resumed.events.filter(({ text }) => text?.startsWith('Resumed at'));
    expect(resumptions).toHaveLength(Math.min(3, steps - 1));
    expect(heapBytesInUse()).toBe(bytes);

    const [wanted, found] = [whole, resumed].map(numbersOf);
    const lengths = (lists) =>
      Object.fromEntries([...lists].map(([name, list]) => [name, list.length]));
    expect(lengths(found)).toEqual(lengths(wanted));
    const errors = [...wanted].map(([name, list]) => {
      const size = list.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
      const others = found.get(name);
      const error = list.reduce(
        (most, value, k) =>
          Object.is(value, others[k]) ? most : Math.max(most, Math.abs(value - others[k])),
        0,
      );
      return { name, error: error && error / size };
    });
    expect(errors.filter(({ error }) => !(error <= tolerance))).toEqual([]);
  },
);
