import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { createRuns } from '../../main/runs/requests.ts';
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

const statusOf = (run) => inArchive(place.archive, (archive) => archive.get(run).status);

test.each([
  [[], ['SIGINT', 'SIGKILL']],
  [
    ['saveEvery=3', 'watches=false'],
    ['SIGKILL', 'SIGINT'],
  ],
])('a run with %j that is cut short by %j ends as an unbroken one', async (settings, signals) => {
  const args = ['run', 'bar.ts', ...settings.flatMap((setting) => ['--set', setting])];
  await lamella(place, ...args);
  for (const [k, signal] of signals.entries()) {
    await cutShort(k === 0 ? args : ['resume', '2'], k + 0.5, signal);
    expect(statusOf(2)).toBe(signal === 'SIGINT' ? 'stopped' : 'interrupted');
    for (const name of Object.keys(STAGED_FILES)) rmSync(file(name), { force: true });
  }
  const resumed = await lamella(place, 'resume', '2', '--json');
  expect([resumed.status, resumed.json.id, resumed.json.status]).toEqual([0, 2, 'finished']);
  expect(resumed.stderr).toMatch(/^Resumed at t = 1/);
  expect(visibleOutputs(place.archive, 2)).toEqual(visibleOutputs(place.archive, 1));
  inArchive(place.archive, (archive) => {
    expect(['checkpoint', 'input'].map((type) => archive.events.ofType(2, type).length)).toEqual([
      1, 1,
    ]);
    expect(() => archive.reopen(2)).toThrow(/has finished/);
  });
});

test('a run is done again when its files are gone', async () => {
  const first = await lamella(place, 'run', 'bar.ts', '--set', 'mu=2', '--json');
  for (const name of Object.keys(STAGED_FILES)) rmSync(file(name));
  const again = await lamella(place, 'rerun', '1', '--set', 'saveEvery=2', '--json');
  expect(again.json.results).toEqual(first.json.results);
  expect(again.json.parameters).toMatchObject({ mu: 2, saveEvery: 2 });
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
  inArchive(place.archive, ({ catalogue }) => [
    catalogue.setDeleted([1], true),
    catalogue.reclaim(),
  ]);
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
  await cutShort(['sweep', 'bar.ts', '--over', 'mu=1..2'], 0.5, 'SIGINT');
  expect([1, 2].map(statusOf)).toEqual(['stopped', 'stopped']);
  expect(
    (await lamella(place, 'resume', 'sweep:1', '--json')).json.runs.map(({ status }) => status),
  ).toEqual(['finished', 'finished']);
});

test.each([
  ['pull=1..9', /at most 5, but is '6'/],
  ['pull=0..0.5', /needs a count/],
  ['pull=0..1:5:log', /zero/],
  ['pull=0..1:99999999', /up to 10,000/],
  ['pul=1,2', /no parameter 'pul'/],
  ['pull=', /needs values/],
])('the sweep %s is refused before any run', (axis, message) => {
  const [name, values] = axis.split('=');
  const request = { path: file('bar.ts'), text: STAGED, settings: {} };
  inArchive(place.archive, (archive) => {
    expect(() => createRuns(archive, request, [{ name, values }])).toThrow(message);
    expect(archive.catalogue.list()).toEqual([]);
  });
});
