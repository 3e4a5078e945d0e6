/** The problems that Lamella and a peer both solve, and what their answers must be. */
import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Archive } from '../../main/archive/archive.ts';
import { StoredRun } from '../../main/exports/stored-run.ts';
import { EXAMPLES, PYTHON, ROOT } from '../fixtures.ts';
import { hasFenics, measureExample, measureProcess } from './processes.ts';

const fenics = (script, ...args) =>
  measureProcess('mpirun', ['-n', 2, PYTHON, join(ROOT, 'test/bench', script), ...args]);

const expecting = (name, reference, tolerance) => (ours, theirs) => {
  for (const value of [ours.answer.results[name], theirs?.answer[name] ?? reference])
    if (!(Math.abs(value / reference - 1) < tolerance))
      throw new Error(`The ${name} is ${value}, not ${reference}.`);
};

const hyperelastic = (example, cells, solver, energy) => ({
  peer: `FEniCSx, ${solver}`,
  hasPeer: hasFenics,
  ours: (env) => measureExample(example, { cells }, env),
  // The first run compiles its forms.
  warmUp: () => fenics('twist.py', example, 8, solver),
  theirs: () => fenics('twist.py', example, cells, solver),
  compare: expecting('energy', energy, 1e-7),
});

const plasticPlate = {
  peer: 'CalculiX',
  hasPeer() {
    if (!spawnSync('ccx', ['-v']).error) return true;
    console.log("CalculiX is not installed (Debian's calculix-ccx), so only Lamella is timed.");
    return false;
  },
  ours: (env) => measureExample('plastic-plate', {}, env),
  theirs(folder) {
    copyFileSync(join(EXAMPLES, 'plasticity/plastic-plate.inp'), join(folder, 'plate.inp'));
    const read = () => {
      const totals = readFileSync(join(folder, 'plate.dat'), 'utf8').trim().split(/\s+/);
      return { force: Number(totals.at(-2)) };
    };
    return measureProcess('ccx', ['plate'], { cwd: folder, env: { OMP_NUM_THREADS: '2' }, read });
  },
  compare: expecting('force', 128824.2, 0.003),
};

const PLATE = {
  young: 210,
  poisson: 0.3,
  toughness: 2.7e-3,
  length: 0.015,
  pull: 0.007,
  steps: 70,
};

function meshAndForces(path, run) {
  const archive = new Archive(path, { readOnly: true });
  const { charts, frames } = new StoredRun(archive, run).outputs;
  const { points, blocks } = archive.events.load(frames[0].geometry);
  archive.close();
  const cells = blocks.filter(({ type }) => type === 'triangle').flatMap(({ nodes }) => [...nodes]);
  const forces = charts.get('Force on y1').series[0].y.slice(1);
  return { mesh: { points: [...points], cells }, forces };
}

/** The peer reads the mesh that Lamella has made. */
function notchedInFenics(folder, { mesh }, changes = {}) {
  writeFileSync(join(folder, 'case.json'), JSON.stringify({ ...PLATE, ...mesh, ...changes }));
  return fenics('notched.py', join(folder, 'case.json'), 'mumps');
}

const notchedPlate = {
  peer: 'FEniCSx, mumps',
  hasPeer: hasFenics,
  ours: (env) =>
    measureExample('notched-tension', { ...PLATE, refinement: 7.5 }, env, meshAndForces),
  warmUp: (folder, ours) => notchedInFenics(folder, ours, { steps: 1, pull: 1e-4 }),
  theirs: notchedInFenics,
  compare({ forces }, theirs) {
    if (!theirs) return;
    const reference = theirs.answer.forces;
    const gaps = reference.map((force, step) => Math.abs(forces[step] - force));
    const gap = Math.max(...gaps) / Math.max(...reference);
    if (!(gap < 0.01)) throw new Error(`The force curves differ by ${gap} of the peak.`);
    return gap;
  },
};

export const CASES = {
  twist: hyperelastic('twist', 24, 'cg', 0.30730526724),
  sheet: hyperelastic('sheet', 256, 'mumps', 1.26764485047),
  'plastic-plate': plasticPlate,
  'notched-tension': notchedPlate,
};
