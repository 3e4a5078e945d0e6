import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { readPlainFile } from '../../../solver/formats/disk.ts';
import { loadGeometry } from '../../../solver/formats/geometry-file.ts';
import { box } from '../../../solver/index.ts';
import { hasGmsh, lamella, scratch, start } from '../../fixtures.ts';
import { hasPositiveJacobians, measure, skin, typesOf } from '../measures.ts';
import { IGES_CUBE, SKETCH, stl } from './samples.ts';

function cube(size, origin) {
  const mesh = box({ cells: 1, size, origin, element: 'tetra' });
  return mesh.topology
    .exteriorFacets()
    .map((facet) => mesh.topology.facetNodes(facet).map((node) => mesh.point(node)));
}

const place = scratch({
  'bar.geo':
    'SetFactory("OpenCASCADE");\nDefineConstant[ long = 2 ];\nInclude "папка 1/solid.geo";\nPhysical Volume("steel") = {1};',
  'папка 1/solid.geo': 'Box(1) = {0, 0, 0, long, 1, 1};',
  'loop.geo': '\nInclude "loop.geo";',
  'wrong.geo': 'Point(1) = {0, 0, 0};\nLine(1) = {1, 2;\n',
  'noisy.geo': 'Printf("ran") > "ran.txt";',
  'open.stl': stl('', cube(1, [0, 0, 0]).slice(1)),
  'cube.IGS': IGES_CUBE,
  'empty.step': 'ISO-10303-21;\nHEADER;',
  'папка 1/plate 1.SKETCH': SKETCH,
});
afterAll(place.remove);
const readFile = (name) => readPlainFile(join(place.folder, name));
const load = async (name, options) =>
  (await loadGeometry(readFile(name), name, readFile, options)).mesh;

describe.skipIf(!hasGmsh('meshing with Gmsh'))('with Gmsh', () => {
  test('a .geo file takes parameters and includes, and keeps its names', async () => {
    const mesh = await load('bar.geo', { parameters: { long: 3 }, size: 0.5 });
    expect([typesOf(mesh), measure(mesh, 'steel')]).toEqual([['tetra10'], expect.closeTo(3, 10)]);
  });

  test.each(['step', 'brep'])(
    'a drilled block in %s has its volume, and faces that can be named',
    async (extension) => {
      const name = `part.${extension}`;
      writeFileSync(
        join(place.folder, 'make.geo'),
        `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 4, 4, 1};
      Cylinder(2) = {2, 2, 0, 0, 0, 1, 1}; BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }\nSave "${name}";\n`,
      );
      execFileSync('gmsh', ['make.geo', '-'], { cwd: place.folder });
      const mesh = await load(name, { size: 0.5, sizes: { 'face 1': 0.3 } });
      const faces = mesh.regionNames.filter((own) => own.startsWith('face'));
      expect(measure(mesh)).toBeCloseTo(16 - Math.PI, 2);
      expect(measure(mesh.nameRegions('all', faces), 'all')).toBeCloseTo(48, 2);
      expect([faces.length, hasPositiveJacobians(mesh)]).toEqual([7, true]);
      await expect(load(name, { size: 0.001 })).rejects.toThrow(/ten million/);
    },
  );

  test('the loose faces of an IGES file are sewn into a solid', async () => {
    expect(measure(await load('cube.IGS', { size: 0.5 }))).toBeCloseTo(1, 10);
  });

  test.each([1, 1e-9, 1e6])(
    'an STL with a cavity and a second body is filled, at scale %d',
    async (scale) => {
      const shells = [
        [3, 0],
        [1, 1],
        [1, 5],
      ].flatMap(([size, at]) =>
        cube(
          size * scale,
          [at, at, at].map((value) => value * scale),
        ),
      );
      writeFileSync(join(place.folder, 'hollow.stl'), stl('', shells));
      const mesh = (await load('hollow.stl', { element: 'tetra' })).scale(1 / scale);
      expect([measure(mesh, 'solid 1'), measure(mesh, 'solid 2'), skin(mesh)]).toEqual(
        [26, 1, 66].map((value) => expect.closeTo(value, 6)),
      );
    },
  );

  test.each([
    ['loop.geo', {}, /loop.geo, line 2: .*includes itself/],
    ['wrong.geo', {}, /wrong.geo', line 2/],
    ['bar.geo', { parameters: { wide: 1 } }, /declares no 'wide'/],
    ['open.stl', { size: 1 }, /not a closed surface: the edge at \(/],
    ['empty.step', {}, /Gmsh cannot mesh empty.step/],
  ])('%s is refused with its cause', (name, options, message) =>
    expect(load(name, options)).rejects.toThrow(message),
  );
});

test('without Gmsh, the message says what to install', async () => {
  const { status, stderr } = await start(place, ['mesh', 'convert', 'bar.geo', 'bar.msh'], {
    LAMELLA_GMSH: join(place.base, 'none'),
  }).ended;
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/needs the program Gmsh.*apt install gmsh/),
  ]);
});

test('looking at a .geo file does not run it', async () => {
  expect((await lamella(place, 'mesh', 'info', 'noisy.geo')).stderr).toMatch(/is a program/);
  expect(existsSync(join(place.folder, 'ran.txt'))).toBe(false);
});

test('mesh convert meshes a sketch, and replaces no file unasked', async () => {
  const args = [
    'mesh',
    'convert',
    'папка 1/plate 1.SKETCH',
    'папка 1/out.INP',
    '--element',
    'quad',
    '--set',
    'radius=2',
    '--json',
  ];
  const { json } = await lamella(place, ...args);
  const written = readFileSync(join(place.folder, args[3]));
  expect((await lamella(place, 'mesh', 'info', args[3], '--json')).json.cells).toEqual(json.cells);
  expect((await lamella(place, ...args, '--size', '9')).status).toBe(2);
  expect(readFileSync(join(place.folder, args[3]))).toEqual(written);
});
