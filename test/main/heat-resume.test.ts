import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lamella, scratch, start, until } from '../fixtures.ts';
import { visibleOutputs } from './outputs.ts';

const SCRIPT = `import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { conduction, expanding, linearElastic, rectangle, report, solid, stencilHeat } from 'lamella';
const halt = (name) => async ({ time }) => {
  if (time !== 0.5 || !existsSync('halt') || readFileSync('halt', 'utf8') !== name) return;
  writeFileSync('halted', '');
  while (existsSync('halt')) await setTimeout(20);
};
const plate = await stencilHeat({ cells: 8, initial: 0, edges: { temperature: 't^3 * x' } }).solve({ until: 1, steps: 4, onStep: halt('stencils') });
const mesh = rectangle({ cells: 3 });
const heat = await conduction(mesh, { conductivity: '1 + T', capacity: 1 }).temperature('x0', 1).solve({ until: 1, steps: 4, onStep: halt('conduction') });
const material = expanding(linearElastic({ young: 1, poisson: 0.3 }), { coefficient: 1e-3 });
const body = await solid(mesh, { material, analysis: 'planeStrain' }).fix('x0').temperature(heat).solve({ steps: 4, onStep: halt('solid') });
report({ plate: plate.temperature([0.5, 0.5]), heat: heat.temperature([1, 0]), shift: body.displacement([1, 0]).x });
`;

test('a run that is stopped in each of three thermal solves ends as an unbroken one', async () => {
  const place = scratch({ 'heat.ts': SCRIPT });
  const [halt, halted] = ['halt', 'halted'].map((name) => join(place.folder, name));
  const whole = await lamella(place, 'run', 'heat.ts', '--json');
  for (const name of ['stencils', 'conduction', 'solid']) {
    writeFileSync(halt, name);
    const { child, ended } = start(
      place,
      name === 'stencils' ? ['run', 'heat.ts'] : ['resume', '2'],
    );
    await until(() => existsSync(halted));
    child.kill('SIGINT');
    await ended;
    for (const file of [halt, halted]) rmSync(file);
  }
  const resumed = await lamella(place, 'resume', '2', '--json');
  expect(resumed.stderr).toMatch(/Resumed at/);
  for (const [name, value] of Object.entries(whole.json.results))
    expect(resumed.json.results[name]).toBeCloseTo(value, 12);
  expect(visibleOutputs(place.archive, 2)).toHaveLength(visibleOutputs(place.archive, 1).length);
  place.remove();
});
