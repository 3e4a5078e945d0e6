// Times the notched plate to failure, archive included, beside FEniCSx on the same mesh:
// npm run bench -- fracture [-- PAIRS [REFINEMENT [RANKS SOLVER [plain]]]]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Archive } from '../../main/archive/archive.ts';
import { StoredRun } from '../../main/exports/stored-run.ts';
import { LAUNCHER, PYTHON, ROOT, scratch } from '../fixtures.ts';
import { hasFenics, measureProcess } from './processes.ts';
import { median } from './statistics.ts';

const [pairs = 3, refinement = 7.5, ranks = 2, ...peerSetting] = process.argv.slice(2);
const PLATE = {
  young: 210,
  poisson: 0.3,
  toughness: 2.7e-3,
  length: 0.015,
  pull: 0.007,
  steps: 70,
};
const place = scratch();
const caseFile = join(place.base, 'case.json');

/** Also leaves the mesh where the peer reads it. */
async function timeLamella(pair) {
  const path = join(place.base, `${pair}.sqlite`);
  const settings = Object.entries({ ...PLATE, refinement }).flatMap((own) => [
    '--set',
    own.join('='),
  ]);
  const run = await measureProcess(process.execPath, [
    LAUNCHER,
    'run',
    'notched-tension',
    ...settings,
    '--json',
    '--archive',
    path,
  ]);
  const archive = new Archive(path, { readOnly: true });
  const { charts, frames } = new StoredRun(archive, run.answer.id).outputs;
  const { points, blocks } = archive.events.load(frames[0].geometry);
  archive.close();
  const cells = blocks.filter(({ type }) => type === 'triangle').flatMap(({ nodes }) => [...nodes]);
  writeFileSync(caseFile, JSON.stringify({ ...PLATE, points: [...points], cells }));
  const forces = charts.get('Force on y1').series[0].y.slice(1);
  return { ...run, forces, cells: cells.length / 3 };
}

async function timePeer() {
  const setting = peerSetting.length > 0 ? peerSetting : ['mumps'];
  const script = join(ROOT, 'test/bench/notched.py');
  const run = await measureProcess('mpirun', ['-n', ranks, PYTHON, script, caseFile, ...setting]);
  return { ...run, forces: run.answer.forces };
}

const hasPeer = hasFenics();
const [ours, theirs] = [[], []];
for (let pair = 0; pair < Number(pairs); pair++) {
  ours.push(await timeLamella(pair));
  if (hasPeer) theirs.push(await timePeer());
}
place.remove();

const summary = (runs) => ({
  seconds: Number(median(runs.map(({ seconds }) => seconds)).toFixed(1)),
  MB: Math.round(median(runs.map(({ megabytes }) => megabytes))),
  'peak force': Math.max(...runs[0].forces),
  'last force': runs[0].forces.at(-1),
});
console.log(`${ours[0].cells} triangles. Medians of ${pairs} paired runs on two cores.`);
console.table({ Lamella: summary(ours), ...(hasPeer && { FEniCSx: summary(theirs) }) });
if (hasPeer) {
  const ratio = median(ours.map(({ seconds }, k) => seconds / theirs[k].seconds));
  const [{ forces }, { forces: reference }] = [ours[0], theirs[0]];
  const gaps = reference.map((force, step) => Math.abs(forces[step] - force));
  const gap = Math.max(...gaps) / Math.max(...reference);
  console.log(
    `Time ratio ${ratio.toFixed(2)}. The forces differ by ${gap.toExponential(1)} of the peak.`,
  );
  if (!(gap < 0.01)) throw new Error('The force curves disagree.');
}
