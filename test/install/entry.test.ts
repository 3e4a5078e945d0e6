import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { shape } from '../../solver/index.ts';
import { ROOT } from '../fixtures.ts';

test('the package meshes the same without Map.groupBy, as on Node 20', () => {
  const meshed = ({ rectangle, circle }) =>
    rectangle({ size: 4 })
      .subtract(circle({ centre: [2, 2], radius: 1 }))
      .mesh({ size: 1 }).points;
  const program = `delete Map.groupBy;
    const { shape } = await import('lamella');
    console.log((${meshed})(shape).join());`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', program], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect(printed.trim()).toBe(meshed(shape).join());
});
