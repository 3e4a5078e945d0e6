import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeGeometry, loadGeometry } from '../../../solver/formats/geometry-file.ts';
import { InputError } from '../../../solver/index.ts';
import { seededRandom } from '../../../solver/linalg/random.ts';
import { hasGmsh, hasShared, lamella, scratch, SHARED } from '../../fixtures.ts';
import { hasPositiveJacobians, leastAngle, measure } from '../measures.ts';

const folder = join(SHARED, 'meshes');
const readFile = (name) => readFileSync(join(folder, name));
const isThere = hasShared('the public meshes');
const entries = isThere
  ? JSON.parse(readFile('index.json')).files.filter(({ format }) => format)
  : [{ file: 'index.json' }];
const sizes = (sets) => sets.map(({ name, size }) => `${name} ${size}`).sort();

describe.skipIf(!isThere).each(entries.map((entry) => [entry.file, entry]))('%s', (file, entry) => {
  const isCad = file.endsWith('.STEP');
  const cannotRun = isCad && !hasGmsh('the STEP part');

  test.skipIf(cannotRun)('gives the counts, box and sets of the index', async () => {
    const place = scratch();
    const { json } = await lamella(place, 'mesh', 'info', join(folder, file), '--json');
    place.remove();
    expect([json.nodes, json.cells, json.entities, sizes(json.sets)]).toEqual([
      entry.nodes,
      entry.cells,
      entry.entities ?? entry.topology,
      sizes(entry.sets),
    ]);
    for (const end of ['min', 'max'])
      expect(json.boundingBox[end]).toEqual(
        entry.boundingBox[end].map((value) => expect.closeTo(value, 5)),
      );
  });

  test.skipIf(cannotRun)('has or gets cells with positive Jacobians', async () => {
    const { mesh } = await loadGeometry(readFile(file), file, readFile);
    const isSurface = mesh.dimension === 2 && mesh.boundingBox.max[2] > mesh.boundingBox.min[2];
    expect(isSurface || hasPositiveJacobians(mesh)).toBe(true);
    if (isCad) expect(measure(mesh) / entry.volumeMm3).toBeCloseTo(1, 3);
    if (file.endsWith('.DXF')) expect(leastAngle(mesh)).toBeGreaterThanOrEqual(25);
  });

  test.skipIf(isCad)('never crashes its reader when damaged at random', async () => {
    const random = seededRandom(3);
    for (let trial = 0; trial < 30; trial++) {
      const bytes = readFile(file);
      const place = Math.floor(random() ** 2 * bytes.length);
      bytes[place] = Math.floor(256 * random());
      await describeGeometry(trial % 3 ? bytes : bytes.subarray(0, place), file, readFile).catch(
        (error) => expect(error, `at ${place}`).toBeInstanceOf(InputError),
      );
    }
  });
});
