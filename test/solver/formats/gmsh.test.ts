import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeMeshFile, readMeshFile } from '../../../solver/formats/mesh-file.ts';
import { linearElastic, solid } from '../../../solver/index.ts';
import { hasShared, SHARED } from '../../fixtures.ts';
import { record } from '../recorder.ts';

/** A clockwise square, whose cells are in two groups and therefore listed twice. */
const SQUARE = `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n2\n1 1 "Rückseite"\n2 2 "all"\n$EndPhysicalNames
$Nodes\n4\n1 0 0 0\n2 1.0D+00 0 0\n30 1 1 0\n4 0 1 0\n$EndNodes
$Elements\n5\n1 1 2 1 1 1 4\n2 2 2 2 1 1 30 2\n3 2 2 3 1 1 30 2\n4 2 2 2 1 1 4 30\n5 2 2 3 1 1 4 30\n$EndElements\n`;

const read = (bytes) => readMeshFile(Buffer.from(bytes), 'part.msh');

test('repeated elements become one cell, and a clockwise surface is turned over', async () => {
  record();
  const { mesh } = read(SQUARE);
  expect(mesh.regionNames).toEqual(['Rückseite', 'all', 'surface 3']);
  const state = await solid(mesh, { material: linearElastic({ mu: 1, lambda: 1 }) })
    .fix('Rückseite')
    .solve();
  expect(state.integrate(1, 'surface 3')).toBeCloseTo(1, 14);
  expect(state.integrate(1)).toBeCloseTo(1, 14);
});

test.each([
  ['CRLF', SQUARE.replaceAll('\n', '\r\n')],
  ['a byte order mark', `\ufeff${SQUARE}`],
  ['UTF-16', Buffer.from(`\ufeff${SQUARE}`, 'utf16le')],
  ['Latin-1', Buffer.from(SQUARE, 'latin1')],
])('%s changes nothing', (_, bytes) => {
  expect(describeMeshFile(read(bytes))).toEqual(describeMeshFile(read(SQUARE)));
});

test.each([
  ['1 4 30\n5', '1 4 31\n5', /part.msh, line 21, in \$Elements: node 31 is used but not defined/],
  ['$Nodes\n4', '$Nodes\n5', /fewer entries than announced/],
  ['$Nodes\n4', '$Nodes\n99999999999', /ends too early/],
  ['30 1 1 0', '30 1 nan 0', /line 13.*'nan'/],
  ['2.2 0 8', '3.0 0 8', /version 3 is not supported/],
  ['1 1 2 1 1 1 4', '1 26 2 1 1 1 4', /element type 26/],
])('%j turned into %j is refused with its place', (from, to, message) => {
  expect(() => read(SQUARE.replace(from, to))).toThrow(message);
});

describe.skipIf(!hasShared('the public meshes'))('public meshes', () => {
  const folder = join(SHARED, 'meshes');
  test("the periodic cube's own links tie it", async () => {
    record();
    const { mesh } = readMeshFile(readFileSync(join(folder, 'periodic-cube.msh')), 'cube.msh');
    const body = solid(mesh.quadratic().namePoint('pin', [0, 0, 0]), {
      material: linearElastic({ mu: 1, lambda: 1 }),
    });
    const state = await body.periodic().fix('pin').bodyForce({ y: 'sin(2*pi*x)' }).solve();
    expect(state.displacement([0.25, 0.3, 1]).y).toBeCloseTo(1 / (2 * Math.PI) ** 2, 4);
  });
});
