import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { lamella, ROOT, scratch } from '../fixtures.ts';

const FOLDER = join(ROOT, 'resources/templates');

/** For each template, a result and the bounds that a hand calculation gives it. */
const EXPECTED = {
  // In free uniaxial stress the force is 0.62; the clamps add a little.
  '01-rubber.ts': ['force', 0.6, 0.7],
  // F L³ / 3 E I = 0.1905
  '02-stress.ts': ['deflection', 0.187, 0.194],
  // Howland's factor on the gross section is 3.24.
  '03-plate.ts': ['peakStress', 310, 335],
  // Lamé: p (b² + a²) / (b² − a²) = 130
  '04-vessel.ts': ['hoopStress', 129, 131],
  // The limit load of a beam is 120, and hardening adds to it.
  '05-plasticity.ts': ['force', 120, 170],
  // Hertz gives 7.1 for a half-space, and a block on a base is stiffer.
  '06-contact.ts': ['load', 7.1, 10],
  // A fin: 20 + 180 / cosh(m L) = 78.5
  '07-heat.ts': ['tipTemperature', 77.5, 80],
  // From the notch to the far edge.
  '08-fracture.ts': ['crackLength', 0.48, 0.55],
  // Above the bound of Reuss, and far below that of Voigt.
  '09-cell.ts': ['c11', 7790, 9500],
  // The series for a square gives 0.07367.
  '10-equation.ts': ['middle', 0.0736, 0.0738],
};

const place = scratch();
afterAll(() => place.remove());

test.each(readdirSync(FOLDER))('the template %s runs as it is, without a warning', async (file) => {
  const [result, low, high] = EXPECTED[file];
  const { status, stderr, json } = await lamella(place, 'run', join(FOLDER, file), '--json');
  expect(status, stderr).toBe(0);
  expect(stderr).not.toMatch(/warning/i);
  expect(json.results[result]).toBeGreaterThan(low);
  expect(json.results[result]).toBeLessThan(high);
});
