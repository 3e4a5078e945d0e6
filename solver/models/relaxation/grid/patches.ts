/** The energy of a piecewise linear map, and the coordinate search that lowers it. */
import { range } from '../../../linalg/vector.ts';
import { instantiate } from '../../../linalg/wasm/builder.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { Simplices } from '../../../mesh/simplices.ts';
import type { EnergyDensity } from '../energy.ts';
import { EnvelopeTable } from './table.ts';

/** A move must gain this share of its patch's energy, or rounding could move a node for ever. */
const LEAST_GAIN = 1e-14;
const [LEAST_SWEEPS, SWEEPS_FOR_A_NODE] = [10_000, 100];

export class Patches {
  /** Du of each cell. */
  readonly gradients: Float64Array;
  private readonly energy: EnergyDensity;
  private readonly table?: EnvelopeTable;
  private readonly cells: Int32Array[];
  private readonly volumes: Float64Array;
  /** For each corner of each cell, the gradient of its shape function. */
  private readonly slopes: Float64Array;
  /** For each node, its corners, counted over all cells. */
  private readonly cornersAt: number[][];
  private readonly densities: Float64Array;
  /** The kernel's input, the matrices within it, and its output. */
  private readonly source: Float64Array;
  private readonly trials: Float64Array;
  private readonly energies: Float64Array;
  private readonly target: Float64Array;
  private readonly run: (source: number, target: number, count: number) => void;

  constructor(arena: Arena, mesh: Mesh, density: EnergyDensity | EnvelopeTable) {
    const { topology } = mesh;
    const { energy } = density;
    this.energy = energy;
    if (density instanceof EnvelopeTable) this.table = density;
    this.cells = Array.from(topology.bodyCells, (cell) => topology.nodesOf(cell));
    ({ volumes: this.volumes, slopes: this.slopes } = new Simplices('minimizeEnergy', mesh));
    this.cornersAt = range(mesh.nodeCount).map(() => []);
    this.cells.forEach((nodes, cell) =>
      nodes.forEach((node, k) => this.cornersAt[node].push(cell * nodes.length + k)),
    );
    this.gradients = new Float64Array(this.cells.length * energy.size);
    this.densities = new Float64Array(this.cells.length);
    this.source = arena.float64(1 + this.gradients.length);
    this.source[0] = energy.definition.memory ?? 0;
    this.trials = this.source.subarray(1);
    this.energies = arena.float64(this.cells.length);
    this.target = new Float64Array(this.cells.length);
    this.run = instantiate(energy.kernel('values')).run;
  }

  /** Takes the map u, and returns ∫ g(Du) + ν |Du|². */
  load(u: Float64Array, regularization: number): number {
    const { gradients, slopes, cells, densities } = this;
    const { rows, columns, size } = this.energy;
    gradients.fill(0);
    cells.forEach((nodes, cell) =>
      nodes.forEach((node, k) => {
        for (let i = 0; i < rows; i++)
          for (let j = 0; j < columns; j++)
            gradients[cell * size + i * columns + j] +=
              u[node * rows + i] * slopes[(cell * nodes.length + k) * columns + j];
      }),
    );
    this.trials.set(gradients);
    this.evaluate(cells.length, regularization);
    densities.set(this.target);
    return densities.reduce((sum, density, cell) => sum + density * this.volumes[cell], 0);
  }

  /** The share of the volume whose gradient lies outside the table. */
  get shareOutside(): number {
    const { table, gradients, volumes, energy } = this;
    const isOutside = (cell: number): boolean =>
      Number.isNaN(table?.interpolate(gradients, cell * energy.size) ?? 0);
    const outside = volumes.reduce((sum, volume, cell) => sum + (isOutside(cell) ? volume : 0), 0);
    return outside / volumes.reduce((sum, volume) => sum + volume, 0);
  }

  /**
   * Moves free nodes by ±step for as long as that lowers the energy, and says whether that has come
   * to an end. A node is tried again only after its patch has changed.
   */
  search(u: Float64Array, isFree: Uint8Array, step: number, regularization: number): boolean {
    const { rows, columns } = this.energy;
    const isDue = isFree.slice();
    this.load(u, regularization);
    const mostSweeps = LEAST_SWEEPS + SWEEPS_FOR_A_NODE * isFree.length;
    for (let sweep = 0; sweep < mostSweeps && isDue.includes(1); sweep++) {
      for (let node = 0; node < isDue.length; node++) {
        if (!isDue[node]) continue;
        isDue[node] = 0;
        for (let row = 0; row < rows; row++) {
          let move = step;
          if (!this.tryMove(node, row, move, regularization)) {
            move = -step;
            if (!this.tryMove(node, row, move, regularization)) continue;
          }
          u[node * rows + row] += move;
          for (const corner of this.cornersAt[node]) {
            const nodes = this.cells[(corner / (columns + 1)) | 0];
            for (let k = 0; k < nodes.length; k++) isDue[nodes[k]] = isFree[nodes[k]];
          }
        }
      }
    }
    return !isDue.includes(1);
  }

  private tryMove(node: number, row: number, move: number, regularization: number): boolean {
    const { trials, gradients, slopes, target, volumes, densities } = this;
    const { columns, size } = this.energy;
    const corners = this.cornersAt[node];
    for (let k = 0; k < corners.length; k++) {
      const cell = (corners[k] / (columns + 1)) | 0;
      for (let e = 0; e < size; e++) trials[k * size + e] = gradients[cell * size + e];
      for (let j = 0; j < columns; j++)
        trials[k * size + row * columns + j] += move * slopes[corners[k] * columns + j];
    }
    this.evaluate(corners.length, regularization);
    let before = 0;
    let after = 0;
    for (let k = 0; k < corners.length; k++) {
      const cell = (corners[k] / (columns + 1)) | 0;
      before += volumes[cell] * densities[cell];
      after += volumes[cell] * target[k];
    }
    if (!(after + LEAST_GAIN * Math.abs(after) < before)) return false;
    for (let k = 0; k < corners.length; k++) {
      const cell = (corners[k] / (columns + 1)) | 0;
      densities[cell] = target[k];
      for (let e = 0; e < size; e++) gradients[cell * size + e] = trials[k * size + e];
    }
    return true;
  }

  /** Fills `target` with the densities of the first trial matrices. */
  private evaluate(count: number, regularization: number): void {
    const { table, trials, target } = this;
    const { size } = this.energy;
    let hasEnergies = false;
    for (let k = 0; k < count; k++) {
      let density = table ? table.interpolate(trials, k * size) : NaN;
      if (Number.isNaN(density)) {
        if (!hasEnergies) this.run(this.source.byteOffset, this.energies.byteOffset, count);
        hasEnergies = true;
        density = this.energies[k];
      }
      for (let e = k * size; regularization > 0 && e < (k + 1) * size; e++)
        density += regularization * trials[e] * trials[e];
      target[k] = density;
    }
  }
}
