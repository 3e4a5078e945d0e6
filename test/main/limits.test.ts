/** Each limit of docs/limits.md. Without it, most of these inputs would take hours or all memory. */
import { closeSync, ftruncateSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Folder } from '../../main/api/folder.ts';
import { searchCondition } from '../../main/archive/search.ts';
import { combinations } from '../../main/runs/sweep-axes.ts';
import { readPlainFile } from '../../solver/formats/disk.ts';
import { loadGeometry } from '../../solver/formats/geometry-file.ts';
import { decodeText } from '../../solver/formats/text.ts';
import { readVti } from '../../solver/formats/vtk/image.ts';
import { emptySketch } from '../../solver/geometry/sketch/sketch.ts';
import {
  box,
  fftCell,
  formula,
  InputError,
  polycrystal,
  shape,
  SolveError,
} from '../../solver/index.ts';
import { range } from '../../solver/linalg/vector.ts';
import { findSyntaxError, readParameters } from '../../solver/run/script-syntax.ts';
import { scratch } from '../fixtures.ts';

const place = scratch();
afterAll(place.remove);

/** A file of zeros that takes no space. */
function sparse(bytes) {
  const path = join(place.folder, `${bytes}.txt`);
  const file = openSync(path, 'w');
  ftruncateSync(file, bytes);
  closeSync(file);
  return path;
}

const load = (name, text, included) =>
  loadGeometry(Buffer.from(text), name, (path) => Buffer.from(included(path)));
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const image = (extent, array = '') =>
  readVti(
    Buffer.from(`<VTKFile compressor="vtkZLibDataCompressor"><ImageData WholeExtent="${extent}"><Piece Extent="${extent}">
      <CellData><DataArray type="UInt8" format="binary">${array}</DataArray></CellData></Piece></ImageData></VTKFile>`),
    'a.vti',
  );
const bomb = Buffer.from(Uint32Array.of(1, 2 ** 31, 0, 0).buffer).toString('base64');
const doubling = range(40).map((k) => `f${k + 1}(a) = f${k}(a) + f${k}(a + 1)`);

/** The last point comes first, so that none is known when it is placed. */
function chain(length) {
  const points = range(length).map((k) => [
    `p${k}`,
    { ...(k < length - 1 && { from: `p${k + 1}` }), x: 1, y: 0 },
  ]);
  const entities = { disc: { type: 'circle', centre: 'p0', radius: 1 } };
  return JSON.stringify({ ...emptySketch(), points: Object.fromEntries(points), entities });
}

test.each([
  ['a script in the editor', () => new Folder(place.folder).readText(sparse(2.1e7)), /up to 20 MB/],
  ['a file', () => readPlainFile(sparse(2 ** 31 + 1)), /\.txt is larger than 2 GB/],
  ['a text', () => decodeText(new Uint8Array(5.1e8)), /up to 500 MB/],
  ['a compressed array', () => image('0 1 0 1 0 1', bomb), /line 2.*more than 1 GB/],
  ['voxels', () => image('0 513 0 512 0 512'), /513 × 512 × 512 voxels, and the limit is 512³/],
  [
    'includes',
    () => load('a.inp', '*INCLUDE, INPUT=1', (path) => `*INCLUDE, INPUT=${Number(path) + 1}`),
    /more than 1000 files/,
  ],
  [
    'includes of Gmsh',
    () => load('a.geo', 'Include "1.geo";', (path) => `Include "${parseInt(path) + 1}.geo";`),
    /more than 200 files/,
  ],
  [
    'announced nodes',
    () => load('a.msh', '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n99999999999\n'),
    /line 5.*ends too early/,
  ],
  ['a number', () => load('a.inp', `*NODE\n1, ${'1'.repeat(2e6)}x`), /line 2: expected a number/],
  ['nested XML', () => load('a.vtu', '<a>'.repeat(1e5)), /XML is broken/],
  [
    'XML entities',
    () => load('a.vtu', '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'),
    /undefined entity/,
  ],
  [
    'nested JSON',
    () => load('a.sketch', `{"format": "lamella-sketch", "version": 1, "points": ${nested(1e5)}}`),
    /at points/,
  ],
  ['measured points', () => load('a.sketch', chain(5000)), /More than 1000 points/],
  ['a nested formula', () => formula(`${'('.repeat(300)}1${')'.repeat(300)}`), /deeper than 200/],
  ['a long formula', () => formula(`${'1 + '.repeat(3000)}1`), /longer than 5000/],
  [
    'an expanding formula',
    () => formula(['f0(a) = a', ...doubling, 'f40(1)'].join('\n')),
    /too large/,
  ],
  ['a box', () => box({ cells: 1000 }), /limit is 10,000,000/],
  ['triangles', () => shape.rectangle({ size: 1 }).mesh({ size: 1e-5 }), /limit is 4,000,000/],
  ['grains', () => polycrystal({ grains: 1e6 }), /at most 5000/],
  [
    'a solve',
    () => fftCell({ cells: 1000, elasticity: { mu: 1, lambda: 1 } }).solve(),
    /needs about [\d.]+ GB/,
  ],
  [
    'a sweep',
    () => combinations([...'abc'].map((name) => ({ name, values: '1..9999' }))),
    /up to 10,000/,
  ],
  ['a search', () => searchCondition('a '.repeat(101)), /up to 100 words/],
])('%s beyond the limit is refused', async (_, attempt, message) => {
  const error = await (async () => attempt())().then(
    () => 'It was accepted.',
    (thrown) => thrown,
  );
  expect(String(error)).toMatch(message);
  expect(error instanceof InputError || error instanceof SolveError).toBe(true);
});

test('a script may be a very long chain of calls, but not nested without end', () => {
  const long = `parameters({ a: 1 })${'.b()'.repeat(2e4)}`;
  expect(readParameters(long).parameters).toEqual([{ name: 'a', value: 1 }]);
  expect([readParameters(nested(1e5)), findSyntaxError(nested(1e5))]).toEqual([
    undefined,
    { message: 'The script is nested too deeply.' },
  ]);
});
