/** A laminate's picture: stripes of its phases, and the periodic displacement that fits them best. */
import { InputError, requireCount, requireKnownKeys, requireWithin } from '../../../errors.ts';
import { RealGridTransform } from '../../../linalg/fourier/real-grid.ts';
import { dotProduct } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { withArena } from '../../../linalg/wasm/heap.ts';
import { type Grid, grid } from '../../../mesh/grid.ts';
import type { Phase } from './laminate.ts';

export interface CellOptions {
  /** Along each edge. The default is 192 in 2D, and 40 in 3D. */
  cells?: number;
  /** Level k has frequencyᵏ pairs of layers across the cell. The default is 2. */
  frequency?: number;
}

export interface LaminateCell {
  readonly grid: Grid;
  readonly fields: {
    /** (F − I) X and the fluctuation. */
    readonly displacement: Float64Array;
    /** The periodic part of the displacement. */
    readonly fluctuation: Float64Array;
    /** The norm of each pixel's F. */
    readonly stretch: { values: Float64Array; location: 'cell' };
    /** Each pixel's leaf, counted from 0 in the order in which they appear. */
    readonly phase: { values: Float64Array; location: 'cell'; categories: string[] };
  };
}

function leafAt(phase: Phase, place: readonly number[], frequency: number, level = 1): Phase {
  if (!phase.layers) return phase;
  const { normal, phases } = phase.layers;
  const across = frequency ** level * dotProduct(place, normal);
  const isFirst = across - Math.floor(across) < phases[0].fraction / phase.fraction;
  return leafAt(phases[isFirst ? 0 : 1], place, frequency, level + 1);
}

const indicesOf = (item: number, width: number, dimension: number): number[] =>
  range(dimension).map((axis) => Math.floor(item / width ** axis) % width);

const wrapped = (indices: readonly number[], cells: number): number =>
  indices.reduceRight((item, index) => item * cells + (index % cells), 0);

/** Solves ∫ ∇u·∇v = load(v) in place, with periodic multilinear elements, which the FFT decouples. */
function solvePeriodic(load: Float64Array, cells: number, dimension: number): void {
  withArena((arena) => {
    const transform = new RealGridTransform(arena, [cells, cells, dimension === 3 ? cells : 1]);
    const [values, spectrum] = [arena.copyFloat64(load), transform.newSpectrum()];
    transform.forward(values, spectrum);
    for (let mode = 0; mode < transform.modeCount; mode++) {
      const row = Math.floor(mode / transform.pitch);
      const waves = [mode % transform.pitch, ...indicesOf(row, cells, dimension - 1)];
      const cosines = waves.map((wave) => Math.cos((2 * Math.PI * wave) / cells));
      const mass = cosines.reduce((product, c) => (product * (2 + c)) / 3, 1);
      const stiffness = cosines.reduce((sum, c) => sum + (6 * (1 - c) * mass) / (2 + c), 0);
      const factor = stiffness > 1e-14 ? 1 / (stiffness * load.length) : 0;
      spectrum.re[mode] *= factor;
      spectrum.im[mode] *= factor;
    }
    transform.inverse(spectrum, values);
    load.set(values);
  });
}

export function laminateCell(root: Phase, options: CellOptions): LaminateCell {
  requireKnownKeys('cell', options, ['cells', 'frequency']);
  const dimension = root.F.length;
  if (dimension < 2 || root.F[0].length !== dimension)
    throw new InputError('Only laminates of 2×2 and 3×3 matrices have a picture.');
  const cells = requireCount('cells', options.cells ?? (dimension === 2 ? 192 : 40));
  requireWithin('cells', cells, 2, dimension === 2 ? 2048 : 160);
  const frequency = requireCount('frequency', options.frequency ?? 2);
  const axes = range(dimension);
  const corners = range(2 ** dimension).map((corner) => indicesOf(corner, 2, dimension));
  const pixels = (): Float64Array => new Float64Array(cells ** dimension);
  const [loads, stretch, phase] = [axes.map(pixels), pixels(), pixels()];
  const numbers = new Map<Phase, number>();
  for (let pixel = 0; pixel < phase.length; pixel++) {
    const indices = indicesOf(pixel, cells, dimension);
    const centre = indices.map((index) => (index + 0.5) / cells);
    const leaf = leafAt(root, centre, frequency);
    numbers.set(leaf, (phase[pixel] = numbers.get(leaf) ?? numbers.size));
    stretch[pixel] = Math.hypot(...leaf.F.flat());
    for (const corner of corners) {
      const node = wrapped(
        indices.map((index, axis) => index + corner[axis]),
        cells,
      );
      const slopes = corner.map((side) => (2 * side - 1) / (cells * 2 ** (dimension - 1)));
      for (const axis of axes) loads[axis][node] += dotProduct(leaf.F[axis], slopes);
    }
  }
  for (const load of loads) solvePeriodic(load, cells, dimension);

  const fluctuation = new Float64Array(dimension * (cells + 1) ** dimension);
  const displacement = fluctuation.slice();
  for (let node = 0; dimension * node < fluctuation.length; node++) {
    const indices = indicesOf(node, cells + 1, dimension);
    for (const axis of axes) {
      const own = (fluctuation[dimension * node + axis] = loads[axis][wrapped(indices, cells)]);
      displacement[dimension * node + axis] =
        own + (dotProduct(root.F[axis], indices) - indices[axis]) / cells;
    }
  }
  const categories = [...numbers.keys()].map(
    ({ fraction }, k) => `${k + 1}: ${(100 * fraction).toPrecision(2)} %`,
  );
  return {
    grid: grid({ cells: axes.map(() => cells) }),
    fields: {
      displacement,
      fluctuation,
      stretch: { values: stretch, location: 'cell' },
      phase: { values: phase, location: 'cell', categories },
    },
  };
}
