import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Workbench } from '../../main/api/workbench.ts';
import { caller, isAlive, scratch, until } from '../fixtures.ts';

let place, workbench, call;
beforeEach(() => {
  place = scratch({
    'part.geo': 'Physical Surface("seat") = {1};',
    'deck.inp': '*INCLUDE, INPUT=../private.inp',
  });
  call = caller((workbench = new Workbench(place)));
});
afterEach(() => {
  vi.unstubAllEnvs();
  workbench.close();
  place.remove();
});

test('a preview gives supports and loads, even of a loose body, and neither solves nor archives', async () => {
  const text = `import { box, linearElastic, solid } from 'lamella';
    const material = linearElastic({ young: 1, poisson: 0.3 });
    await solid(box({ cells: 2 }), { material }).fix('x0', 'x').pressure('z1', '3 * t').solve({ until: 2 });
    throw new Error('solved');`;
  const { mesh, conditions, error } = await call('scripts.preview', {
    origin: { kind: 'new' },
    text,
    settings: {},
  });
  expect([error, mesh.points.length, conditions.map(({ label }) => label)]).toEqual([
    undefined,
    81,
    ['x held', 'pressure'],
  ]);
  expect([...conditions[1].vectors.slice(0, 3)]).toEqual(
    [0, 0, -6].map((value) => expect.closeTo(value)),
  );
  expect(workbench.archive.catalogue.list()).toEqual([]);
});

test('an include does not lead out of the folder', async () => {
  writeFileSync(join(place.base, 'private.inp'), '*NODE');
  await expect(call('meshes.read', { path: 'deck.inp', options: {} })).rejects.toThrow(
    /line 1: .*outside the opened folder/,
  );
});

test('an import replaces nothing, and adds nothing twice', async () => {
  const add = (text) => call('files.import', { name: '../part.geo', bytes: Buffer.from(text) });
  expect([await add('a'), await add('b'), await add('a')]).toEqual([
    'part 2.geo',
    'part 3.geo',
    'part 2.geo',
  ]);
  expect(await call('regions.list', { path: 'part.geo' })).toEqual(['seat']);
});

test('cancelling ends Gmsh too', async () => {
  const [program, note] = ['slow-gmsh', 'pid'].map((name) => join(place.base, name));
  writeFileSync(program, `#!/bin/sh\necho $$ > '${note}'\nexec sleep 600\n`);
  chmodSync(program, 0o755);
  vi.stubEnv('LAMELLA_GMSH', program);
  const meshing = call('meshes.read', { path: 'part.geo', options: {} }).catch(
    ({ message }) => message,
  );
  const pid = await until(() => existsSync(note) && Number(readFileSync(note, 'utf8')));
  await call('meshes.cancel');
  expect(await meshing).toMatch(/cancelled/);
  await until(() => !isAlive(pid));
});
