import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { hasMeshio, lamella, PYTHON, scratch } from '../fixtures.ts';
import { inArchive, visibleOutputs } from './outputs.ts';
import { STAGED_FILES } from './scripts.ts';

const NAME = '=1+1 <script>"Größe"';
const place = scratch(STAGED_FILES);
const file = (name) => join(place.folder, name);
beforeAll(async () => {
  await lamella(place, 'sweep', 'bar.ts', '--over', 'mu=1,2');
  await lamella(
    place,
    'label',
    '1',
    '--name',
    NAME,
    '--tags',
    'a, b',
    '--notes',
    'Line 1\nLine 2',
    '--star',
  );
  await lamella(place, 'run', 'laminate-cell');
});
afterAll(place.remove);

test('runs travel as one file, whole, and are not imported twice', async () => {
  await lamella(place, 'export', 'sweep:1', '--to', 'both.lamella');
  expect(readdirSync(place.folder).filter((name) => !/^bar/.test(name))).toEqual(['both.lamella']);
  const [before, other] = [
    readFileSync(file('both.lamella')),
    { ...place, archive: join(place.base, 'other.sqlite') },
  ];
  for (const isNew of [true, false])
    expect((await lamella(other, 'import', 'both.lamella', '--json')).json).toMatchObject([
      { id: 1, isNew },
      { id: 2, isNew },
    ]);
  expect(readFileSync(file('both.lamella')).equals(before)).toBe(true);
  const [ours, theirs] = [place, other].map(({ archive }) =>
    inArchive(archive, (own) => ({ ...own.get(1), revision: 0 })),
  );
  expect([theirs, theirs.tags, theirs.starred]).toEqual([ours, ['a', 'b'], true]);
  expect(visibleOutputs(other.archive, 2)).toEqual(visibleOutputs(place.archive, 2));
  expect((await lamella(place, 'export', '1', '--to', 'both.lamella')).stderr).toMatch(
    /exists already/,
  );
  expect((await lamella(place, 'export', '1', '--to', place.archive, '--force')).stderr).toMatch(
    /is the archive itself/,
  );
});

const READ = `
import meshio, json, sys, xml.etree.ElementTree as tree
entry = tree.parse(sys.argv[1]).findall('.//DataSet')[-1].attrib
mesh = meshio.read(entry['file'])
arrays = {**mesh.point_data, **{name: own[0] for name, own in mesh.cell_data.items()}}
print(json.dumps({'time': float(entry['timestep']), **{name: own.ravel().tolist() for name, own in arrays.items()}}))`;

test.skipIf(!hasMeshio('reading the exported VTU')).each([1, 3])(
  'meshio reads the same values from run %i',
  async (run) => {
    await lamella(place, 'export', String(run), '--to', `мой ${run}.pvd`);
    const found = JSON.parse(
      execFileSync(PYTHON, ['-c', READ, `мой ${run}.pvd`], { cwd: place.folder }),
    );
    const { time, fields } = inArchive(place.archive, ({ events }) =>
      events.loadAll(run, 'frame').at(-1),
    );
    const LAYOUTS = { vector: ['x', 'y', 'z'], tensor: ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'] };
    expect(found.time).toBe(time);
    for (const { name, kind, components, values } of fields) {
      const layout = LAYOUTS[kind];
      expect(
        layout
          ? found[name].filter((_, k) => components.includes(layout[k % layout.length]))
          : found[name],
      ).toEqual([...values]);
    }
  },
);

test('CSV has a file for each chart and table, and the report needs no other file', async () => {
  const { json } = await lamella(place, 'export', '1', '--to', 'out.csv', '--json');
  expect(json.files).toEqual([
    'out.csv',
    'out-reaction-on-x1.csv',
    'out-force.csv',
    'out--steps.csv',
  ]);
  expect(readFileSync(file('out.csv'), 'utf8')).toContain(`1,"'=1+1 <script>""Größe""",finished,`);
  expect(readFileSync(file('out-force.csv'), 'utf8').trim().split('\r\n')).toHaveLength(9);
  await lamella(place, 'export', '1', '2', '--to', 'out.html');
  const page = readFileSync(file('out.html'), 'utf8');
  expect(page).not.toMatch(/<script|(src|href)="(?!data:)/);
  expect([page.match(/<img/g).length, page.includes('&#60;script&#62;')]).toEqual([2, true]);
});

test('deleting can be undone, until the space is reclaimed', async () => {
  writeFileSync(
    file('big.ts'),
    `import { grid, show } from 'lamella'; show(grid({ cells: [500, 500] }), { fields: { f: new Float64Array(25e4).map(Math.random) } });`,
  );
  const id = String((await lamella(place, 'run', 'big.ts', '--json')).json.id);
  const listed = async () => (await lamella(place, 'list', `#${id}`, '--json')).json.length;
  for (const [command, count] of [
    ['delete', 0],
    ['restore', 1],
    ['delete', 0],
  ]) {
    await lamella(place, command, id);
    expect(await listed()).toBe(count);
  }
  const { size } = statSync(place.archive);
  expect((await lamella(place, 'reclaim', '--json')).json.runs).toBe(1);
  expect(size - statSync(place.archive).size).toBeGreaterThan(1.5e6);
  expect((await lamella(place, 'restore', id)).status).toBe(2);
});
