import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readVti } from '../../../solver/formats/vtk/image.ts';

const array = (text, more = '') =>
  `<DataArray type="Int16" Name="phase" ${more}>${text}</DataArray>`;
const piece = (extent, arrays, section = 'CellData') =>
  `<Piece Extent="${extent}"><${section}>${arrays}</${section}></Piece>`;
const file = (whole, pieces, { image = '', root = '', tail = '' } = {}) =>
  `<VTKFile type="ImageData" ${root}>\n<ImageData WholeExtent="${whole}" ${image}>\n${pieces}</ImageData>${tail}</VTKFile>`;
const read = (text, location) => readVti(Buffer.from(text, 'latin1'), 'a.vti', location).image;

const SIX = [1, 2, 3, 4, 5, -6];
const EXTENT = '0 3 0 2 0 1';
const PLAIN = piece(EXTENT, array(SIX.join(' ')));

test('cells are voxels, from the corner that the extent gives', () => {
  const extent = '2 5 0 2 -1 0';
  const image = read(
    file(extent, piece(extent, array(SIX.join(' '))), { image: 'Origin="1 1 1" Spacing="2 3 4"' }),
  );
  expect(image.grid).toEqual({ cells: [3, 2, 1], spacing: [2, 3, 4], origin: [5, 1, -3] });
  expect([...image.field()]).toEqual(SIX);
});

test('points are the centres of voxels, also in an image without thickness', () => {
  const extent = '0 2 0 1 0 0';
  const points = piece(extent, array(SIX.join(' ')), 'PointData');
  const image = read(file(extent, points, { image: 'Spacing="2 2 0"' }));
  expect(image.grid).toEqual({ cells: [3, 2, 1], spacing: [2, 2, 2], origin: [-1, -1, -1] });
});

test('appended raw data may be compressed', () => {
  const packed = deflateSync(Int16Array.from(SIX));
  const header = Buffer.from(Uint32Array.of(1, 12, 12, packed.length).buffer);
  const data = Buffer.concat([header, packed]).toString('latin1');
  const text = file(EXTENT, piece(EXTENT, array('', 'format="appended" offset="0"')), {
    root: 'compressor="vtkZLibDataCompressor"',
    tail: `<AppendedData encoding="raw">_${data}</AppendedData>`,
  });
  expect([...read(text).field('phase')]).toEqual(SIX);
});

test('pieces are joined, with the components of each voxel together', () => {
  const pair = 'NumberOfComponents="2"';
  const right = piece('1 2 0 2 0 1', array('3 4 7 8', pair));
  const left = piece('0 1 0 2 0 1', array('1 2 5 6', pair));
  expect([...read(file('0 2 0 2 0 1', right + left)).field()]).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  expect(() => read(file('0 2 0 2 0 1', left + left))).toThrow('do not fill');
});

test.each([
  [file(EXTENT, piece(EXTENT, array('1 2 3'))), /line 3: 3 × 2 × 1 cells need 6 numbers/],
  [file('0 3 0 2', PLAIN), /line 2: WholeExtent must be 6 numbers/],
  [file('0 2 0 2 0 1', PLAIN), /beyond the WholeExtent/],
  [file('0 99 0 99 0 99', PLAIN), /do not fill/],
  [file(EXTENT, PLAIN, { image: 'Spacing="0,5 0,5 0,5"' }), /Spacing must be 3 numbers/],
  [file(EXTENT, PLAIN, { image: 'Spacing="1 -1 1"' }), /Spacing must be positive/],
  [file(EXTENT, PLAIN, { image: 'Direction="0 1 0 1 0 0 0 0 1"' }), /turns or mirrors/],
  [file(EXTENT, piece(EXTENT, '')), /no numbers/],
  ['<VTKFile type="PolyData"><PolyData/></VTKFile>', /this is PolyData/],
  ['# vtk DataFile Version 3.0', /legacy/],
])('a bad image is refused with its cause: %#', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('a wrong name or location lists what there is', () => {
  expect(() => read(file(EXTENT, PLAIN)).field('Phase')).toThrow("It has 'phase'");
  expect(() => read(file(EXTENT, PLAIN), 'point')).toThrow('only cell data phase');
});
