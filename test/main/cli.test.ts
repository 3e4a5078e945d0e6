import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { Archive } from '../../main/archive/archive.ts';
import { EXAMPLES, isAlive, lamella, scratch, start, until } from '../fixtures.ts';

const IMPORTS =
  "import { box, check, hyperelastic, neoHookean, parameters, rectangle, report, solid } from 'lamella';\n";
const BAR = `${IMPORTS}const bar = solid(box({ cells: 2 }), { material: neoHookean({ mu: 1, lambda: 1 }) }).fix('x0');\n`;

let place;
beforeEach(() => void (place = scratch()));
afterEach(() => place.remove());

const write = (name, text) => writeFileSync(join(place.folder, name), text);

function frameCount(run) {
  const archive = new Archive(place.archive);
  const frames = archive.events.loadAll(run, 'frame');
  archive.close();
  return frames.length;
}

test('run, show and list give the same run as JSON', async () => {
  const { status, json } = await lamella(place, 'run', 'twist', '--set', 'cells=8', '--json');
  expect(status).toBe(0);
  expect(json).toMatchObject({
    id: 1,
    status: 'finished',
    parameters: { cells: 8, poisson: 0.3 },
    checks: [{ name: 'energy', passed: true }],
  });
  expect(json.results.energy).toBeCloseTo(0.31194815717, 8);
  expect((await lamella(place, 'show', '1', '--json')).json).toEqual(json);
  expect((await lamella(place, 'list', 'twisted', 'cells=8', '--json')).json).toEqual([json]);
  expect((await lamella(place, 'list', "%' OR 1=1 --", '--json')).json).toEqual([]);
});

test('doctor reports what is missing, creates no archive, and fails on a broken one', async () => {
  const environment = { LAMELLA_THREADS: '3', LAMELLA_BLAS: 'off', LAMELLA_GMSH: 'no-such-gmsh' };
  const { status, stdout } = await start(place, ['doctor', '--json'], environment).ended;
  const archive = { path: place.archive, exists: false, problem: null };
  expect(JSON.parse(stdout)).toMatchObject({ threads: 3, blas: null, gmsh: null, archive });
  expect([status, existsSync(place.archive)]).toEqual([0, false]);
  writeFileSync(place.archive, 'These are notes, and no database at all.');
  const broken = await lamella(place, 'doctor');
  expect(broken.status).toBe(1);
  expect(broken.stdout).toMatch(/Archive .*archive\.sqlite/);
});

test('mesh info counts a real mesh', async () => {
  const { json } = await lamella(place, 'mesh', 'info', join(EXAMPLES, 'solid/le10.msh'), '--json');
  expect(json).toMatchObject({
    cells: { hexahedron20: 960 },
    boundingBox: { max: [3250, 2750, 300] },
    skipped: [],
  });
  expect(json.sets).toContainEqual(expect.objectContaining({ name: 'plate', size: 960 }));
});

test("a script's prints stay off standard output, and its imports are archived", async () => {
  write('helper.ts', 'export const double = (x: number): number => 2 * x;');
  write(
    'a.ts',
    `${IMPORTS}import { double } from './helper';\nconsole.log('said');\nprocess.stdout.write('raw');\nreport({ y: double(parameters({ x: 1 }).x) });`,
  );
  const { json, stderr } = await lamella(place, 'run', 'a.ts', '--set', 'x=4', '--json');
  expect(json.results).toEqual({ y: 8 });
  expect(stderr).toMatch(/said[^]*raw|raw[^]*said/);
  const archive = new Archive(place.archive);
  expect(archive.events.loadAll(1, 'input').map(({ path }) => path)).toEqual(['helper.ts']);
  archive.close();
});

test('a failed check gives status 1, and a NaN never passes', async () => {
  write('a.ts', `${IMPORTS}check('wrong', NaN, { reference: 1, tolerance: 1 });`);
  expect(await lamella(place, 'run', 'a.ts', '--json')).toMatchObject({
    status: 1,
    json: { status: 'finished', checks: [{ passed: false }] },
  });
});

test.each([
  [['run', 'nothing'], /no script or example 'nothing'.*'le10'/],
  [['run', 'missing.ts'], /missing.ts does not exist/],
  [['run', 'twist', '--set', 'cels=4'], /no parameter 'cels'.*'cells'/],
  [['run', 'twist', '--set', 'cells=2.5'], /whole number/],
  [['run', 'twist', '--set', 'cells'], /name=value/],
  [['sweep', 'twist', '--over', 'cells=0..1:5:log'], /zero/],
  [['show', '7'], /no run 7/],
  [['verify', 'fluid'], /no method or example 'fluid'/],
  [['mesh', 'info', '.'], /is a folder/],
  [['frobnicate'], /neither a command nor a folder/],
  [['list', '--fast'], /unknown option/],
])('%j is bad usage', async (args, message) => {
  const { status, stdout, stderr } = await lamella(place, ...args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test.each([
  ['a syntax error', 'const x = (1;', /a.ts:3:13: Syntax error/, 0],
  ['a misspelt import', "import { sphere } from 'lamella'; sphere();", /a.ts:3: .*'sphere'/, 0],
  ['a run-time error', 'bar.pull();', /a.ts:3: TypeError: bar.pull is not a function/, 0],
  [
    'a formula error',
    'hyperelastic(`\n  J = det(F)\n  F:F - lg(J)`);',
    /a.ts:5:9: Formula: unknown function 'lg'/,
    0,
  ],
  [
    'an unknown region',
    "await bar.solve();\nbar.fix('lid');",
    /a.ts:4: The mesh has no region 'lid'/,
    2,
  ],
  [
    'an unsupported body',
    "await bar.solve();\nawait bar.release('x0').solve();",
    /a.ts:4: The body is not supported/,
    2,
  ],
  [
    'an inverted element',
    'solid(box({ cells: 1 }).map((x, y, z) => [-x, y, z]), {});',
    /element 1 .* is inverted/,
    0,
  ],
  [
    'a NaN',
    "await bar.traction('x1', { x: '0.1 * sqrt(0.5 - t)' }).solve({ steps: 4 });",
    /a.ts:3: .*traction on 'x1' gives a force that is NaN/,
    3,
  ],
  [
    'an impossible load',
    "await bar.pressure('boundary', -50).solve({ steps: 400 });",
    /did not converge.*more than the body can carry/,
    3,
  ],
  ['a solve that is not awaited', "bar.move('x1', { x: -5 }).solve();", /did not converge/, 1],
  ['an exit', 'process.exit(0);', /ended before the script did/, 0],
])('%s ends the run with its cause, and keeps its frames', async (_, code, message, frames) => {
  write('a.ts', BAR + code);
  const { status, json, stderr } = await lamella(place, 'run', 'a.ts', '--json');
  expect([status, json.status]).toEqual([1, 'failed']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(frameCount(1)).toBeGreaterThanOrEqual(frames);
});

describe('a run that is cut short', () => {
  test.each([
    ['the child is killed', 'failed', '', (_, solver) => process.kill(solver, 'SIGKILL')],
    ['the application is killed', 'interrupted', '', (app) => app.kill('SIGKILL')],
    [
      'the application is killed during an endless loop',
      'interrupted',
      'for (;;);',
      (app) => app.kill('SIGKILL'),
    ],
    ['the application is asked to end', 'interrupted', '', (app) => app.kill('SIGTERM')],
    ['the user stops it', 'stopped', '', (app) => app.kill('SIGINT')],
    ['the user stops an endless loop', 'stopped', 'for (;;);', (app) => app.kill('SIGINT')],
  ])('because %s is %s, in a sound archive', async (_, status, middle, cut) => {
    write(
      'a.ts',
      `${BAR}await bar.move('x1', { x: 1 }).solve({ steps: 3 });\nconsole.log('pid', process.pid);\n${middle}\nawait bar.solve({ steps: 1e9 });`,
    );
    const app = start(place, ['run', 'a.ts']);
    const solver = Number((await until(() => /pid (\d+)/.exec(app.output.stderr)))[1]);
    expect((await lamella(place, 'list', '--json')).json[0].status).toBe('running');
    cut(app.child, solver);
    await app.ended;
    await until(() => !isAlive(solver));
    expect((await lamella(place, 'show', '1', '--json')).json.status).toBe(status);
    expect(frameCount(1)).toBeGreaterThanOrEqual(4);
    const database = new Database(place.archive);
    expect([
      database.pragma('integrity_check', { simple: true }),
      database.pragma('foreign_key_check'),
    ]).toEqual(['ok', []]);
    database.close();
  });
});

test.runIf(process.platform === 'linux')(
  'without a display, the workbench is served instead',
  async () => {
    const app = start(place, []);
    const [address] = await until(() => /http:\/\/127\.0\.0\.1:\S+/.exec(app.output.stdout));
    expect(await (await fetch(address)).text()).toContain('<title>Lamella</title>');
    app.child.kill('SIGINT');
    expect(await app.ended).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('no display'),
    });
  },
);
