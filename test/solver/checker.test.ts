import { expect, test } from 'vitest';
import { checker } from '../../solver/index.ts';
import { record } from './recorder.ts';

test('a checker shares its options, until a call gives its own', () => {
  const run = record();
  const agrees = checker({ source: 'Lamé', tolerance: 0.01 });
  expect([agrees('near', 100.5, 100), agrees('far', 100.5, 100, 0.001, 'Kirsch')]).toEqual([
    true,
    false,
  ]);
  expect(run.of('check')).toMatchObject([
    { name: 'near', tolerance: 0.01, source: 'Lamé' },
    { name: 'far', tolerance: 0.001, source: 'Kirsch' },
  ]);
  expect(checker({ absolute: true })('near', 100.5, 100, 0.01)).toBe(false);
});

test('a checker refuses unknown options, and a check without any tolerance', () => {
  expect(() => checker({ reference: 1 })).toThrow(/reference/);
  expect(() => checker()('stress', 1, 1)).toThrow(/tolerance/);
});
