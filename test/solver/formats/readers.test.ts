import { describe, expect, test } from 'vitest';
import { describeGeometry, loadGeometry } from '../../../solver/formats/geometry-file.ts';
import { InputError } from '../../../solver/index.ts';
import { seededRandom } from '../../../solver/linalg/random.ts';
import { hasPositiveJacobians, measure } from '../measures.ts';
import { ABAQUS, DXF, dxf, MEDIT, SAMPLES, VTK, VTU } from './samples.ts';

const among = (files) => (path) => {
  if (path in files) return Buffer.from(files[path]);
  throw new InputError(`${path} does not exist.`);
};
const info = (name, content, files = {}) =>
  describeGeometry(Buffer.from(content), name, among(files));
const load = (name, content, options, files = {}) =>
  loadGeometry(Buffer.from(content), name, among(files), options);

describe.each(Object.entries(SAMPLES))('%s', (name, text) => {
  test('reads the same however it was saved', async () => {
    const plain = await info(name, text);
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    for (const content of [
      text.replaceAll('\n', '\r\n'),
      `\ufeff${text}`,
      utf16,
      Buffer.from(utf16).swap16(),
      Buffer.from(text, 'latin1'),
      text.trimEnd(),
    ])
      expect(await info(name.toUpperCase(), content)).toEqual(plain);
  });

  test('is read, or refused by name, after any small damage', async () => {
    const random = seededRandom(5);
    const pick = (list) => list[Math.floor(random() * list.length)];
    for (let trial = 0; trial < 400; trial++) {
      const words = text.split(/([\s,"<>=]+)/);
      const place = Math.floor(random() * words.length);
      words[place] = pick([
        '',
        '0',
        '-1',
        '7',
        '1e999',
        '4000000000',
        'NaN',
        '__proto__',
        '\n',
        pick(words),
      ]);
      const damaged = words.slice(0, trial % 8 ? undefined : place).join('');
      const error = await (trial % 4 ? info : load)(name, damaged).then(
        () => undefined,
        (thrown) => thrown,
      );
      if (error)
        expect([error instanceof InputError, error.message], damaged).toEqual([
          true,
          expect.stringContaining(name),
        ]);
    }
  });
});

test('Abaqus instances are placed, and keep their sets', async () => {
  const { mesh, skipped } = await load('a.inp', ABAQUS);
  expect(mesh.boundingBox).toEqual({ min: [expect.closeTo(-1), 0, 0], max: [1, 4, 1] });
  expect(mesh.centre(mesh.nodesIn('Lid'))).toEqual([expect.closeTo(-0.5), 3.5, 1]);
  expect([
    measure(mesh, 'Second'),
    measure(mesh, 'A.Würfel'),
    mesh.nodesIn('B.Base').length,
  ]).toEqual([expect.closeTo(1), expect.closeTo(1), 4]);
  expect(skipped.join()).toMatch(/material/i);
});

test('Abaqus includes are followed, and a cycle is refused', async () => {
  const [head, rest] = ABAQUS.split('*Node\n');
  const main = `${head}*Node\n*INCLUDE, INPUT="sub dir\\rest.inc"\n`;
  expect(await info('a.inp', main, { 'sub dir/rest.inc': rest })).toEqual(
    await info('a.inp', ABAQUS),
  );
  await expect(info('a.inp', main, { 'sub dir/rest.inc': '*include,input=a.inp' })).rejects.toThrow(
    /rest.inc, line 1: .*cycle/,
  );
  await expect(info('a.inp', main)).rejects.toThrow(/a.inp, line 5: .*does not exist/);
});

const HALF = Math.SQRT1_2;
test.each([
  ['bulges', DXF, 8 + 0.75 * Math.PI],
  [
    'an arc across 0°',
    dxf('ARC 10 0 20 0 40 1 50 270 51 90', 'LINE 10 0 20 1 11 0 21 -1'),
    Math.PI / 2,
  ],
  [
    'an arc seen from below',
    dxf('ARC 10 2 20 0 40 1 50 0 51 90 230 -1', 'LWPOLYLINE 10 -3 20 0 10 -2 20 0 10 -2 20 1'),
    Math.PI / 4,
  ],
  [
    'half an ellipse',
    dxf(`ELLIPSE 10 0 20 0 11 0 21 2 40 0.5 41 0 42 ${Math.PI}`, 'LINE 10 0 20 2 11 0 21 -2'),
    Math.PI,
  ],
  [
    'an old polyline',
    dxf('POLYLINE 70 1', 'VERTEX 10 0 20 0 42 -1', 'VERTEX 10 2 20 0 42 -1', 'SEQEND'),
    Math.PI,
  ],
  [
    'a rational spline',
    dxf(
      `SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 ${HALF} 41 1 10 1 20 0 10 1 20 1 10 0 20 1`,
      'LWPOLYLINE 10 0 20 1 10 0 20 0 10 1 20 0',
    ),
    Math.PI / 4,
  ],
])('a drawing with %s has its area', async (_, text, area) => {
  const { mesh } = await load('a.dxf', text);
  expect(measure(mesh)).toBeCloseTo(area, 4);
  expect(hasPositiveJacobians(mesh)).toBe(true);
});

test('layers name edges and can be chosen, and what is skipped is listed', async () => {
  const { mesh, skipped } = await load('a.dxf', DXF, { layers: ['Außen'] });
  expect([measure(mesh), measure(mesh, 'Außen')]).toEqual([
    expect.closeTo(8 + Math.PI, 4),
    expect.closeTo(8 + 2 * Math.PI, 4),
  ]);
  expect(skipped).toEqual(['1 on layer 0', '1 TEXT']);
});

test.each([
  ['a.inp', ABAQUS.replace('5, 6, 7, 8', '5, 6, 7, 9'), /a.inp, line 1[56]: .*9/],
  ['a.inp', ABAQUS.replace('1, 4, 1', '4, 1, 1'), /a.inp, line 18/],
  ['a.mesh', MEDIT.replace('Vertices\n3', 'Vertices\n3000000000'), /a.mesh, line 6.*announced/],
  ['a.vtk', VTK.replace('4 0 1 2 3', '4 0 1 2 4'), /a.vtk, line \d+.*4/],
  ['a.vtu', VTU.replace('Points="3"', 'Points="3000000000"'), /a.vtu, line \d/],
  [
    'a.stl',
    Buffer.concat([Buffer.alloc(80), Buffer.from([255, 255, 255, 255])]),
    /4294967295 triangles are announced/,
  ],
  ['a.dxf', DXF.slice(0, 90), /a.dxf, line \d+: the file ends too early/],
  ['a.dxf', DXF.replace('70\n1', '70\n0'), /a.dxf: The outline is open at \(0, 0\)/],
  [
    'a.dxf',
    dxf('LWPOLYLINE 70 1 10 0 20 0 10 2 20 2 10 2 20 0 10 0 20 2'),
    /crosses itself at \(1, 1\)/,
  ],
  ['a.obj', '', /no known format.*\.msh/],
])('a bad %s is refused with its place: %#', (name, content, message) =>
  expect(load(name, content)).rejects.toThrow(message),
);

test('an LZ4 block with a run of repeats is unpacked', async () => {
  // One zero and 13 repeats of it; then 1.0 as a Float32's last two bytes, and 20 more literals.
  const tail = Buffer.from(Float32Array.of(1, 0, 0, 0, 1, 0).buffer).subarray(2);
  const block = Buffer.from([0x19, 0, 1, 0, 0xf0, tail.length - 15, ...tail]);
  const header = Buffer.from(Uint32Array.of(1, 36, 36, block.length).buffer);
  const text = VTU.replace('Grid">', 'Grid" compressor="vtkLZ4DataCompressor">')
    .replace('Float64', 'Float32')
    .replace(
      '"ascii">0 0 0 1.0D+00 0 0 0 1 0',
      `"binary">${header.toString('base64')}${block.toString('base64')}`,
    );
  expect([...(await load('a.vtu', text)).mesh.points]).toEqual([0, 0, 0, 1, 0, 0, 0, 1, 0]);
});
