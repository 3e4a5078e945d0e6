import { expect, test } from 'vitest';
import {
  hexagonalSlipSystems,
  planeHexagonalSlipSystems,
  schmidFactor,
  schmidTensor,
  slipSystems,
} from '../../../../solver/models/crystal/slip-systems.ts';

test.each(['fcc', 'bcc'] as const)('%s has eight systems at 1/√6 under a cube axis', (lattice) => {
  const factors = slipSystems(lattice).map((system) => Math.abs(schmidFactor(system, [0, 2, 0])));
  expect(factors.filter((factor) => Math.abs(factor - 1 / Math.sqrt(6)) < 1e-12)).toHaveLength(8);
  expect(factors.filter((factor) => factor < 1e-12)).toHaveLength(4);
});

test('only pyramidal systems feel a tension along the c-axis', () => {
  const c = 1.624;
  const systems = hexagonalSlipSystems(c);
  expect(systems).toHaveLength(12);
  for (const system of systems) {
    const expected = system.family === 'pyramidal' ? c / (1 + c * c) : 0;
    expect(schmidFactor(system, [0, 0, 1])).toBeCloseTo(expected, 12);
  }
  const [x, y] = planeHexagonalSlipSystems(c)[1].direction;
  expect((Math.atan2(y, x) * 180) / Math.PI).toBeCloseTo(61.9, 1);
});

test('a rounded table keeps the volume, and a wrong one is refused', () => {
  const [system] = slipSystems([{ direction: [0.866, 0.5, 0], normal: [-1, 1.732, 0.001] }]);
  const tensor = schmidTensor(system);
  expect(tensor[0][0] + tensor[1][1] + tensor[2][2]).toBeCloseTo(0, 15);
  expect(() => slipSystems([{ direction: [1, 1, 0], normal: [1, 0, 0] }])).toThrow(/system 1.*45/);
  expect(() => slipSystems([{ direction: [1, 0], normal: [0, 1, 0] }])).toThrow(/3 numbers/);
});
