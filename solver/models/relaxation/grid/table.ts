/** A relaxed energy that is stored on a grid of matrices. */
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describeFileError, InputError } from '../../../errors.ts';
import type { Matrix } from '../../../linalg/small-matrix.ts';
import { maximumNorm, range } from '../../../linalg/vector.ts';
import { readInput } from '../../../run/inputs.ts';
import { outputs } from '../../../run/outputs.ts';
import { briefMatrix, type EnergyDensity, type Landscape, requireEnergy } from '../energy.ts';
import {
  coordinatesOf,
  entriesOf,
  forEachRow,
  type Lattice,
  pointCount,
  stepsTo,
  widthOf,
} from '../lattice.ts';

/** @internal */
export interface TableFacts {
  readonly lattice: Lattice;
  /** The steps from the centre to a face of the window. */
  readonly windowSteps: number;
  readonly directionCount: number;
  readonly sweeps: number;
  readonly converged: boolean;
}

const FORMAT = 'lamella envelope table 1';
const ON_NODE = 1e-10;
const PROBES = 61;

/** The energy at some points of the lattice, by which a file knows it again. */
function fingerprint(energy: EnergyDensity, lattice: Lattice): (number | null)[] {
  const entries = entriesOf(energy, lattice.isDiagonal);
  const matrices = new Float64Array(PROBES * energy.size);
  for (const probe of range(PROBES)) {
    const point = Math.floor(((probe * Math.SQRT2 + 0.5) % 1) * pointCount(lattice));
    coordinatesOf(lattice, point).forEach(
      (x, k) => (matrices[probe * energy.size + entries[k]] = x),
    );
  }
  return [...energy.values(matrices)].map((value) => (value < Infinity ? value : null));
}

export class EnvelopeTable implements Landscape {
  readonly energy: EnergyDensity;
  /** The values at the grid's points. F's last entry counts first. */
  readonly nodes: Float64Array;
  readonly directionCount: number;
  readonly sweeps: number;
  readonly converged: boolean;
  private readonly facts: TableFacts;
  /** For each entry of F, its axis or −1. */
  private readonly axisOf: Int32Array;
  private readonly corners: Int32Array;
  private readonly weights: Float64Array;
  private hasWarned = false;

  /** @internal */
  constructor(energy: EnergyDensity, nodes: Float64Array, facts: TableFacts) {
    const entries = entriesOf(energy, facts.lattice.isDiagonal);
    this.energy = energy;
    this.nodes = nodes;
    this.facts = facts;
    this.directionCount = facts.directionCount;
    this.sweeps = facts.sweeps;
    this.converged = facts.converged;
    this.axisOf = Int32Array.from(range(energy.size), (k) => entries.indexOf(k));
    this.corners = new Int32Array(2 ** entries.length);
    this.weights = new Float64Array(2 ** entries.length);
  }

  /** The multilinear interpolant. Outside the grid it is the unrelaxed energy. */
  value(F: Matrix): number {
    return this.values(this.energy.flatten(F))[0];
  }

  values(matrices: Float64Array): Float64Array {
    const { size, columns } = this.energy;
    return Float64Array.from(range(matrices.length / size), (k) => {
      const value = this.interpolate(matrices, k * size);
      if (!Number.isNaN(value)) return value;
      const F = matrices.subarray(k * size, (k + 1) * size);
      if (!this.hasWarned)
        outputs.warn(
          `F = ${briefMatrix(F, columns)} lies outside the table, so the unrelaxed energy is used there.`,
        );
      this.hasWarned = true;
      return this.energy.values(F)[0];
    });
  }

  /** @internal At the matrix that starts at `first`; NaN outside the grid. */
  interpolate(matrices: Float64Array, first: number): number {
    const { axisOf, corners, weights, nodes } = this;
    const { centre, half, spacing } = this.facts.lattice;
    let count = 1;
    corners[0] = 0;
    weights[0] = 1;
    for (let k = 0; k < axisOf.length; k++) {
      if (axisOf[k] < 0) {
        if (Math.abs(matrices[first + k]) > ON_NODE * spacing) return NaN;
        continue;
      }
      const place = (matrices[first + k] - centre[axisOf[k]]) / spacing + half;
      if (!(place >= -ON_NODE && place <= 2 * half + ON_NODE)) return NaN;
      const index = (place + ON_NODE) | 0;
      const share = place - index;
      for (let c = 0; c < count; c++) corners[c] = corners[c] * (2 * half + 1) + index;
      // On a node the next one has no say, though it may be infinite or not exist.
      if (share <= ON_NODE || index === 2 * half) continue;
      for (let c = 0; c < count; c++) {
        corners[count + c] = corners[c] + 1;
        weights[count + c] = weights[c] * share;
        weights[c] *= 1 - share;
      }
      count *= 2;
    }
    let value = 0;
    for (let c = 0; c < count; c++) value += weights[c] * nodes[corners[c]];
    return value;
  }

  /** The least and the most by which the table exceeds another energy, at the window's points. */
  excessOver(other: EnergyDensity): { least: number; most: number } {
    const { lattice, windowSteps } = this.facts;
    if (requireEnergy('excessOver', other).size !== this.energy.size)
      throw new InputError('The other energy takes matrices of another size.');
    const [width, steps] = [widthOf(lattice), new Float64Array(lattice.centre.length)];
    const excess = { least: Infinity, most: -Infinity };
    const window = { ...lattice, half: windowSteps };
    forEachRow(other, window, (first, samples) => {
      stepsTo(first, windowSteps, steps);
      const start = steps.reduce((point, step) => point * width + step + lattice.half, 0);
      for (let x = 0; x < samples.length; x++) {
        const difference = this.nodes[start + x] - samples[x];
        if (difference < excess.least) excess.least = difference;
        if (difference > excess.most) excess.most = difference;
      }
    });
    return excess;
  }

  /** The largest distance from the energy's closed-form envelope, at the window's points. */
  get error(): number {
    return maximumNorm(Float64Array.from(Object.values(this.excessOver(this.energy.exact))));
  }

  /** Writes a line of JSON, and then the values as little-endian doubles. */
  save(path: string): void {
    if (typeof path !== 'string')
      throw new InputError(`A file name must be text, but is ${String(path)}.`);
    const { energy, facts, nodes } = this;
    const header = { format: FORMAT, ...facts, probes: fingerprint(energy, facts.lattice) };
    const file = resolve(outputs.host.folder ?? '.', path);
    try {
      writeFileSync(file, `${JSON.stringify(header)}\n`);
      writeFileSync(file, new Uint8Array(nodes.buffer), { flag: 'a' });
    } catch (error) {
      throw new InputError(describeFileError(file, error));
    }
  }
}

/**
 * Reads a table that `save` wrote for the same energy. The file is stored with the run.
 * @example const table = await loadEnvelopeTable('wells.envelope', energy);
 */
export async function loadEnvelopeTable(
  path: string,
  energy: EnergyDensity,
): Promise<EnvelopeTable> {
  requireEnergy('loadEnvelopeTable', energy);
  const bytes = readInput(path);
  const start = bytes.subarray(0, 1e4).indexOf(10) + 1;
  const { headerOf } = await import('./table-header.ts');
  const header = headerOf(bytes.subarray(0, start));
  if (header?.format !== FORMAT || header.windowSteps > header.lattice.half)
    throw new InputError(`${path} is no table of an envelope.`);
  const { format: _, probes, ...facts } = header;
  const { lattice } = facts;
  if (bytes.length - start !== 8 * pointCount(lattice))
    throw new InputError(`${path} is damaged: it should hold ${pointCount(lattice)} values.`);
  const agrees = (own: number | null, k: number): boolean =>
    own === probes[k] ||
    Math.abs((own ?? NaN) - (probes[k] ?? NaN)) <= 1e-9 * Math.abs(own ?? 0) + 1e-14;
  const fits = entriesOf(energy, lattice.isDiagonal).length === lattice.centre.length;
  if (!fits || !fingerprint(energy, lattice).every(agrees))
    throw new InputError(`${path} was computed for another energy, or for other constants.`);
  if (!facts.converged) outputs.warn(`The table in ${path} had not converged when it was saved.`);
  const nodes = new Float64Array(pointCount(lattice));
  new Uint8Array(nodes.buffer).set(bytes.subarray(start));
  return new EnvelopeTable(energy, nodes, facts);
}
