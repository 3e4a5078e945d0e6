import { expect, test } from 'vitest';
import { toDimension } from '../../renderer/geometry/sketch/dimensions.ts';
import { OPERATIONS } from '../../renderer/geometry/mesh/operations.ts';
import { parseList, parseNumber } from '../../renderer/shell/format.ts';

test('a decimal comma is refused, with the way to write it', () => {
  const sketch = { parameters: {} };
  const scale = OPERATIONS.find(({ name }) => name === 'Scale');
  for (const read of [
    parseNumber,
    parseList,
    scale.edit,
    (text) => parseList(`${text}; 1`),
    (text) => toDimension(sketch, text),
    (text) => toDimension(sketch, `r = ${text}`),
    (text) => toDimension(sketch, `2 * ${text}`),
  ])
    expect(() => read('0,3')).toThrow(/'0,3' is unclear.* 0\.3/);
  expect(sketch.parameters).toEqual({});
});

test('numbers, lists and calls are read', () => {
  expect(parseNumber(' −1.5e3 ')).toBe(-1500);
  expect(parseList('0, 3; 0.5 4')).toEqual([0, 3, 0.5, 4]);
  expect(toDimension({ parameters: {} }, 'max(1,2)')).toBe('max(1,2)');
  for (const text of ['', ',3', '3,', '1 000', '3 mm'])
    expect(() => parseNumber(text)).toThrow(/not a number/);
});
