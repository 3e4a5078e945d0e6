import { expect, test } from 'vitest';
import { readPoints } from '../../../solver/formats/points.ts';

const read = (text) => readPoints(Buffer.from(text), 'a.csv');

test.each([
  '# 2 points, in 3 dimensions\n0.5 1 -2\n# 7 8 9\n\n3 4.25 5\n',
  '0.5, 1, -2\r\n3, 4.25, 5',
  'node,Z (mm),Y (mm),X (mm)\n1,-2,1,0.5\n2,5,4.25,3\n',
  '"x";"y";"z"\n"0,5";"1";"−2"\n"3";"4,25";"5"\n',
])('%j holds two points', (text) =>
  expect(read(text)).toEqual({
    points: [
      [0.5, 1, -2],
      [3, 4.25, 5],
    ],
    notes: [],
  }),
);

test.each([
  ['x,y,z\n#VALUE!,1,2\n3,4,5\n', /Line 2: '#VALUE!' is no number/],
  ['0 1 2\n3 4\n', /Point 2 lacks a coordinate/],
  ['x,y\n0,1\n3,4\n', /three columns.*but has 'x', 'y'/],
  ['1 0 1 2\n2 3 4 5\n', /three columns/],
])('%j is refused', (text, message) => expect(() => read(text)).toThrow(message));
