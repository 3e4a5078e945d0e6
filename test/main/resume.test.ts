import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { lamella, scratch, start, until } from '../fixtures.ts';
import { inArchive, visibleOutputs } from './outputs.ts';
import { STAGED, STAGED_FILES } from './scripts.ts';

let place;
beforeEach(() => void (place = scratch(STAGED_FILES)));
afterEach(() => place.remove());
const file = (name) => join(place.folder, name);

async function cutShort(args, time, signal) {
  writeFileSync(file('halt'), String(time));
  const { child, ended } = start(place, args);
  await until(() => existsSync(file('halted')));
  // Otherwise a kill could overtake the checkpoints on their way to the archive.
  if (signal === 'SIGKILL')
    await until(() =>
      inArchive(place.archive, ({ events }) =>
        events.ofType(2, 'step').some(({ event }) => event.time === time),
      ),
    );
  child.kill(signal);
  await setTimeout(300);
  for (const name of ['halt', 'halted']) rmSync(file(name));
  await ended;
}

test.each([
  ['stopped', 'SIGINT', []],
  ['interrupted', 'SIGKILL', []],
  ['stopped', 'SIGINT', ['saveEvery=3', 'watches=false']],
  ['interrupted', 'SIGKILL', ['saveEvery=3', 'watches=false']],
])(
  'a run that is %s twice, by %s with %j, ends as an unbroken one',
  async (status, signal, settings) => {
    const args = ['run', 'bar.ts', ...settings.flatMap((setting) => ['--set', setting])];
    await lamella(place, ...args);
    await cutShort(args, 0.5, signal);
    expect((await lamella(place, 'show', '2', '--json')).json.status).toBe(status);
    for (const name of Object.keys(STAGED_FILES)) rmSync(file(name));
    await cutShort(['resume', '2'], 1.5, signal);
    const resumed = await lamella(place, 'resume', '2', '--json');
    expect([resumed.status, resumed.json.id, resumed.json.status]).toEqual([0, 2, 'finished']);
    expect(resumed.stderr).toMatch(/^Resumed at t = 1/);
    expect(visibleOutputs(place.archive, 2)).toEqual(visibleOutputs(place.archive, 1));
    expect(
      inArchive(place.archive, ({ events }) => [
        events.ofType(2, 'checkpoint').length,
        events.ofType(2, 'input').length,
      ]),
    ).toEqual([1, 1]);
    expect((await lamella(place, 'resume', '2')).stderr).toMatch(/has finished/);
  },
);

test('a run is done again when its files are gone', async () => {
  const first = await lamella(place, 'run', 'bar.ts', '--set', 'mu=2', '--json');
  for (const name of Object.keys(STAGED_FILES)) rmSync(file(name));
  expect((await lamella(place, 'rerun', '1', '--json')).json.results).toEqual(first.json.results);
  expect(
    (await lamella(place, 'rerun', '1', '--set', 'pull=0.1', '--json')).json.parameters,
  ).toMatchObject({ mu: 2, pull: 0.1 });
});

test("a run starts from another's final state, whose loads fade as its own grow", async () => {
  const script = (
    cells,
  ) => `import { box, linearElastic, parameters, report, solid } from 'lamella';
    const { load } = parameters({ load: 0.01 });
    const bar = solid(box({ cells: ${cells} }), { material: linearElastic({ young: 1, poisson: 0 }) }).fix('x0').traction('x1', { x: load });
    await bar.solve({ steps: 2, onStep: (state) => report({ [state.time]: state.displacement([1, 0, 0]).x }) });`;
  writeFileSync(file('a.ts'), script(2));
  writeFileSync(file('b.ts'), script(3));
  await lamella(place, 'run', 'a.ts');
  const expected = { 0.5: expect.closeTo(0.03, 10), 1: expect.closeTo(0.05, 10) };
  expect(
    (await lamella(place, 'run', 'a.ts', '--from', '1', '--set', 'load=0.05', '--json')).json
      .results,
  ).toEqual(expected);
  expect((await lamella(place, 'run', 'b.ts', '--from', '1')).stderr).toMatch(
    /has 81 values, but this problem has 192/,
  );
  await lamella(place, 'delete', '1');
  await lamella(place, 'reclaim');
  expect((await lamella(place, 'rerun', '2', '--json')).json.results).toEqual(expected);
});

test('a sweep covers its grid, and goes on after a member fails', async () => {
  const { status, json, stderr } = await lamella(
    place,
    'sweep',
    'bar.ts',
    '--over',
    'pull=0.13,0.2',
    '--over',
    'mu=1..4:2:log',
    '--json',
  );
  expect([status, json.axes]).toEqual([1, ['pull', 'mu']]);
  expect(
    json.runs.map(({ status: own, parameters: { pull, mu } }) => `${pull} ${mu} ${own}`),
  ).toEqual(['0.13 1 failed', '0.13 4 failed', '0.2 1 finished', '0.2 4 finished']);
  expect(stderr).toMatch(/Run 1: bar.ts:7: .*Unlucky/);
  expect(json.runs[3].results.force).toBeGreaterThan(json.runs[2].results.force);
});

test('a stopped sweep is resumed as a whole, with the members that never started', async () => {
  writeFileSync(file('bar.ts'), STAGED.replace('steps: 4', 'steps: 2'));
  await cutShort(['sweep', 'bar.ts', '--over', 'mu=1..3'], 0.5, 'SIGINT');
  expect((await lamella(place, 'list', 'status:stopped', '--json')).json).toHaveLength(3);
  expect(
    (await lamella(place, 'resume', 'sweep:1', '--json')).json.runs.map(({ status }) => status),
  ).toEqual(['finished', 'finished', 'finished']);
});

test.each([
  ['pull=1..9', /at most 5, but is '6'/],
  ['pull=0..0.5', /needs a count/],
  ['pull=0..1:5:log', /zero/],
  ['pull=0..1:99999999', /up to 10,000/],
  ['pul=1,2', /no parameter 'pul'/],
  ['pull=', /needs values/],
])('the sweep %s is refused before any run', async (axis, message) => {
  const { status, stderr } = await lamella(place, 'sweep', 'bar.ts', '--over', axis);
  expect([status, stderr, inArchive(place.archive, ({ catalogue }) => catalogue.list())]).toEqual([
    2,
    expect.stringMatching(message),
    [],
  ]);
});
