// Times Cholesky's factorisation of the twist and sheet matrices beside CHOLMOD: npm run bench -- cholesky
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Equations } from '../../solver/fem/equations.ts';
import { numberUnknowns } from '../../solver/fem/numbering.ts';
import { box, linearElastic, rectangle } from '../../solver/index.ts';
import { findBlas } from '../../solver/linalg/direct/blas.ts';
import { DirectSolver } from '../../solver/linalg/direct/direct-solver.ts';
import { buildBody } from '../../solver/models/solid/body.ts';
import { ROOT, scratch } from '../fixtures.ts';
import { median } from './statistics.ts';

const ROUNDS = 3;
const place = scratch();
const [peer, file] = ['cholmod', 'matrix'].map((name) => join(place.folder, name));
const source = join(ROOT, 'test/bench/cholmod.c');
const hasPeer = spawnSync('cc', ['-O2', source, '-o', peer, '-lcholmod']).status === 0;
if (!hasPeer)
  console.log("CHOLMOD needs cc and Debian's libsuitesparse-dev and libopenblas0-pthread.");

function stiffnessOf(mesh) {
  const material = linearElastic({ young: 10, poisson: 0.3 });
  const { space, parts } = buildBody(mesh, { material });
  const numbering = numberUnknowns(space, []);
  const held = [...mesh.nodesIn('x0'), ...mesh.nodesIn('x1')].flatMap((node) => [
    ...numbering.unknownOf.subarray(node * mesh.dimension, (node + 1) * mesh.dimension),
  ]);
  const equations = new Equations(space, numbering, parts, Int32Array.from(held), {});
  equations.linearize();
  return { equations, coordinates: numbering.coordinates };
}

function writeLowerTriangle({ size, blockSize: b, pattern, values }) {
  const [start, rows, entries] = [[0], [], []];
  for (let column = 0; column < size; column++) {
    const block = Math.floor(column / b);
    for (let k = pattern.start[block]; k < pattern.start[block + 1]; k++)
      for (let j = Math.max(0, column - pattern.items[k] * b); j < b; j++) {
        rows.push(pattern.items[k] * b + j);
        entries.push(values[(k * b + (column % b)) * b + j]);
      }
    start.push(rows.length);
  }
  const arrays = [
    Int32Array.from([size, rows.length].concat(start, rows)),
    Float64Array.from(entries),
  ];
  writeFileSync(file, Buffer.concat(arrays.map(({ buffer }) => new Uint8Array(buffer))));
}

/** The peer's best of one and two threads. */
function peerTime() {
  const times = ['1', '2'].map((threads) => {
    const env = { ...process.env, OPENBLAS_NUM_THREADS: threads, OMP_THREAD_LIMIT: '1' };
    const { stdout } = spawnSync(peer, [file, String(ROUNDS)], { encoding: 'utf8', env });
    return median(stdout.trim().split('\n').slice(1).map(Number));
  });
  return Math.min(...times);
}

function ownTime(solver, blas) {
  process.env.LAMELLA_BLAS = blas;
  const times = Array.from({ length: ROUNDS + 1 }, () => {
    const started = performance.now();
    if (!solver.factorize('cholesky').succeeded) throw new Error('The factorisation failed.');
    return (performance.now() - started) / 1000;
  });
  return median(times.slice(1));
}

process.env.LAMELLA_THREADS = '2';
const library = findBlas()?.library;
const table = {};
for (const [name, mesh] of [
  ['sheet 256', rectangle({ cells: 256 })],
  ['twist 24', box({ cells: 24 })],
]) {
  const { equations, coordinates } = stiffnessOf(mesh);
  const solver = new DirectSolver(equations.matrix, coordinates);
  const [embedded, system] = [ownTime(solver, 'off'), library ? ownTime(solver, library) : NaN];
  writeLowerTriangle(equations.matrix);
  const theirs = hasPeer ? peerTime() : NaN;
  const row = {
    'embedded, s': embedded,
    "system's BLAS, s": system,
    'CHOLMOD, s': theirs,
    'ratio, embedded': embedded / theirs,
    'ratio, with BLAS': system / theirs,
  };
  table[name] = Object.fromEntries(
    Object.entries(row).map(([key, value]) => [key, Number(value.toFixed(2))]),
  );
  solver.dispose();
  equations.dispose();
}
place.remove();
console.log(`Medians of ${ROUNDS} numerical factorisations on two cores, without the analysis.`);
console.table(table);
