// Times the real 3D transform beside FFTW's, and whole runs of the sphere: npm run bench -- fft
// Arguments: 'transform' for that part alone, or the spheres to run, such as 128 or 256:clamped.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RealGridTransform } from '../../solver/linalg/fourier/real-grid.ts';
import { withArena } from '../../solver/linalg/wasm/heap.ts';
import { ROOT, scratch, start } from '../fixtures.ts';
import { median, timed } from './statistics.ts';

const ROUNDS = 11;
const place = scratch();
const peer = join(place.folder, 'fftw');

/** There and back. The values start tiny, since each round multiplies them by their count. */
function ownTime(cells) {
  return withArena((arena) => {
    const transform = new RealGridTransform(arena, cells);
    const [values, spectrum] = [
      arena.float64(cells[0] * cells[1] * cells[2]),
      transform.newSpectrum(),
    ];
    for (let k = 0; k < values.length; k++) values[k] = 1e-150 * Math.sin(k);
    const times = Array.from({ length: ROUNDS + 4 }, () => {
      const started = performance.now();
      transform.forward(values, spectrum);
      transform.inverse(spectrum, values);
      return (performance.now() - started) / 1000;
    });
    return median(times.slice(4));
  });
}

function peerTime(cells, threads) {
  const { stdout } = spawnSync(peer, [...cells, threads, ROUNDS].map(String), { encoding: 'utf8' });
  return stdout ? median(stdout.trim().split('\n').map(Number)) : NaN;
}

function transforms() {
  const libraries = ['-lfftw3_threads', '-lfftw3', '-lm'];
  if (
    spawnSync('cc', ['-O2', join(ROOT, 'test/bench/fftw.c'), '-o', peer, ...libraries]).status !== 0
  )
    console.log("FFTW did not build (Debian's gcc and libfftw3-dev), so only Lamella is timed.");
  const grids = [
    [128, 128, 128],
    [105, 105, 105],
    [160, 120, 84],
  ];
  const rows = grids.flatMap((cells) =>
    [1, 2].map((threads) => {
      process.env.LAMELLA_THREADS = String(threads);
      const [own, other] = [ownTime(cells), peerTime(cells, threads)];
      return {
        grid: cells.join(' × '),
        threads,
        'Lamella, ms': (1000 * own).toFixed(1),
        'FFTW, ms': (1000 * other).toFixed(1),
        ratio: (own / other).toFixed(2),
      };
    }),
  );
  delete process.env.LAMELLA_THREADS;
  console.table(rows);
}

/** Notes the peak memory of a process and its children, in MB. Linux only. */
function notePeaks(id, peaks) {
  try {
    const [, kilobytes] = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'));
    peaks.set(id, kilobytes / 1024);
    const children = readFileSync(`/proc/${id}/task/${id}/children`, 'utf8');
    for (const child of children.match(/\d+/g) ?? []) notePeaks(child, peaks);
  } catch {
    // The process has ended.
  }
}

async function sphere(cells, control = 'free') {
  const settings = [`cells=${cells}`, 'radius=12.5', 'stretch=1.04', `control=${control}`];
  const peaks = new Map();
  const { child, ended } = start(place, [
    'run',
    'fft-sphere',
    ...settings.flatMap((own) => ['--set', own]),
  ]);
  const watch = setInterval(() => notePeaks(child.pid, peaks), 50);
  const seconds = await timed(() => ended);
  clearInterval(watch);
  const { stdout, stderr } = await ended;
  if (child.exitCode !== 0) throw new Error(stdout + stderr);
  const megabytes = [...peaks.values()].map(Math.round);
  console.log(stdout);
  console.log(
    `The whole command on ${cells}³ voxels: ${seconds.toFixed(1)} s; peaks of ${megabytes.join(' + ')} MB`,
  );
}

const wanted = process.argv.length > 2 ? process.argv.slice(2) : ['transform', '128', '128', '128'];
for (const part of wanted) await (part === 'transform' ? transforms() : sphere(...part.split(':')));
place.remove();
