/** What we write is read by Gmsh and meshio, and what they write by us. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { meshWriter, readMeshFile } from '../../../solver/formats/mesh-file.ts';
import { box, rectangle } from '../../../solver/index.ts';
import { hasGmsh, hasMeshio, PYTHON, scratch } from '../../fixtures.ts';
import { measure } from '../measures.ts';

const { folder, remove } = scratch();
afterAll(remove);

const PLANE = ['triangle', 'triangle6', 'quad', 'quad8', 'quad9'];
const SOLID = [
  'tetra',
  'tetra10',
  'wedge',
  'wedge15',
  'hexahedron',
  'hexahedron20',
  'hexahedron27',
];
const meshOf = (element) =>
  (PLANE.includes(element) ? rectangle : box)({ cells: 2, element })
    .map((x, y, z) => [x + y / 3, y + (x * x) / 7, z])
    .nameCells('left', (x) => x < 0.7)
    .namePoint('pin', [0, 0]);

const write = (mesh, name) => writeFileSync(join(folder, name), meshWriter(name)(mesh).text);
const read = (name) => readMeshFile(readFileSync(join(folder, name)), name).mesh;

/** Each cell's type and its nodes' places in order, whatever the numbering. */
const cellsOf = (mesh) =>
  Array.from(mesh.topology.bodyCells, (cell) =>
    [
      mesh.topology.reference(cell).type,
      ...Array.from(mesh.topology.nodesOf(cell), (node) =>
        mesh.point(node).map((value) => value.toFixed(5)),
      ),
    ].join(' '),
  ).sort();

function expectSame(found, mesh, names = mesh.regionNames) {
  expect(cellsOf(found)).toEqual(cellsOf(mesh));
  for (const name of names)
    expect(found.nodesIn(name).length, name).toBe(mesh.nodesIn(name).length);
}

describe.each([...PLANE, ...SOLID])('%s', (element) => {
  const mesh = meshOf(element);

  test.each(['msh', 'inp', 'vtu'])('comes back from our %s with its regions', (extension) => {
    write(mesh, `own.${extension}`);
    expectSame(read(`own.${extension}`), mesh);
  });

  test.skipIf(!hasGmsh('Gmsh as a peer'))(
    'passes through Gmsh, in each format that it writes',
    () => {
      write(
        mesh.nameCells('all', () => true),
        'own.msh',
      );
      const formats = [
        ['msh41'],
        ['msh41', '-bin'],
        ['msh22'],
        ['msh22', '-bin'],
        ['inp'],
        ['vtk'],
        ['vtk', '-bin'],
      ];
      // Gmsh writes 27 nodes to an .inp in an order that is not Abaqus's.
      for (const [format, ...flags] of formats.filter(
        ([own]) => own !== 'inp' || element !== 'hexahedron27',
      )) {
        const name = `gmsh.${format.slice(0, 3)}`;
        execFileSync('gmsh', ['own.msh', '-save', '-format', format, ...flags, '-o', name], {
          cwd: folder,
        });
        const found = read(name);
        expect(measure(found), format).toBeCloseTo(measure(mesh), 6);
        if (format.startsWith('msh')) expectSame(found, mesh);
      }
    },
  );
});

const CONVERT = `
import meshio, sys, json
for source, target, options in json.loads(sys.argv[1]):
    mesh = meshio.read(source)
    meshio.write(target, meshio.Mesh(mesh.points, mesh.cells), **options)`;

describe.skipIf(!hasMeshio('meshio as a peer'))('meshio', () => {
  const convert = (jobs) =>
    execFileSync(PYTHON, ['-c', CONVERT, JSON.stringify(jobs)], { cwd: folder, stdio: 'pipe' });

  test('reads the same cells from each of our formats', () => {
    // meshio knows neither the wedge of 15 nodes nor C3D27.
    const cases = [...PLANE, ...SOLID]
      .filter((element) => element !== 'wedge15')
      .flatMap((element) =>
        ['msh', 'inp', 'vtu'].map((extension) => [element, `${element}.${extension}`]),
      )
      .filter(([, name]) => name !== 'hexahedron27.inp');
    for (const [element, name] of cases) write(meshOf(element), name);
    convert(cases.map(([, name]) => [name, `${name}.vtu`, {}]));
    for (const [element, name] of cases) expectSame(read(`${name}.vtu`), meshOf(element), []);
  });

  test('writes encodings that we read', () => {
    const mesh = box({ cells: 12, element: 'tetra' });
    write(mesh, 'large.vtu');
    const targets = [
      ['a.vtu', { binary: false }],
      ['b.vtu', { compression: null }],
      ['c.vtu', { compression: 'lzma' }],
      ['d.vtu', { compression: 'zlib', header_type: 'UInt64' }],
      ['e.vtk', { binary: true }],
      ['f.vtk', { binary: false, file_format: 'vtk42' }],
      ['g.mesh', {}],
    ];
    convert(targets.map((target) => ['large.vtu', ...target]));
    for (const [name] of targets) expectSame(read(name), mesh, []);
  });
});
