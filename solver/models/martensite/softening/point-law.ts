/** The stress, the fractions and the consistent tangent at one point: Box 2 and (42) of the paper. */
import {
  applied,
  dotProduct,
  inverted,
  type Matrix,
  rotated,
  tabulate,
} from '../../../linalg/small-matrix.ts';
import { rotatedStiffness, VOIGT_PAIRS } from '../../crystal/elasticity.ts';
import { FluxSolver } from './fluxes.ts';
import type { Material } from './material.ts';

/** In model C, a phase with a smaller fraction counts as absent. */
const ABSENT = 1e-9;

/** Where a point's row of the history keeps each quantity. */
export interface Row {
  /** The fractions come first, from austenite on. Then the driving force of each variant. */
  readonly forces: number;
  /** In Voigt's order. */
  readonly stress: number;
  /** The strain across a sheet in plane stress. */
  readonly across: number;
  readonly elasticEnergy: number;
  readonly dissipated: number;
  /** The lower triangle, for the components of the strain that the displacement sets. */
  readonly tangent: number;
  readonly width: number;
}

export function layOutRow(variantCount: number, strainCount: number): Row {
  const stress = 2 * variantCount + 1;
  return {
    forces: variantCount + 1,
    stress,
    across: stress + 6,
    elasticEnergy: stress + 7,
    dissipated: stress + 8,
    tangent: stress + 9,
    width: stress + 9 + (strainCount * (strainCount + 1)) / 2,
  };
}

/** A grain's constants in the body's axes. Tables by phase have a first row of zeros. */
export interface Lattice {
  readonly stiffness: Float64Array;
  /** The row of the compliance that gives the strain along z. */
  readonly compliance: Float64Array;
  /** εₜᵢ, with engineering shears. */
  readonly strains: Float64Array;
  /** C : εₜᵢ, in the components of the tangent. */
  readonly stresses: Float64Array;
  /** εₜᵢ : C : εₜⱼ */
  readonly coupling: Float64Array;
}

/** In plane stress, the stiffness is condensed to the given components of Voigt's six. */
export function latticeOf(
  material: Material,
  rotation: Matrix,
  components: readonly number[],
  isPlaneStress: boolean,
): Lattice {
  let stiffness = rotatedStiffness(material.stiffness, rotation);
  const compliance = inverted(stiffness);
  if (isPlaneStress) {
    const condensed = inverted(components.map((i) => components.map((j) => compliance[i][j])));
    stiffness = tabulate(
      6,
      (i, j) => condensed[components.indexOf(i)]?.[components.indexOf(j)] ?? 0,
    );
  }
  const strains = [
    VOIGT_PAIRS.map(() => 0),
    ...material.variants
      .map((strain) => rotated(strain, rotation))
      .map((strain) => VOIGT_PAIRS.map(([i, j]) => (i === j ? 1 : 2) * strain[i][j])),
  ];
  const stresses = strains.map((strain) => applied(stiffness, strain));
  const flat = (rows: Matrix): Float64Array => Float64Array.from(rows.flat());
  return {
    stiffness: flat(stiffness),
    compliance: flat([compliance[2]]),
    strains: flat(strains),
    stresses: flat(stresses.map((stress) => components.map((k) => stress[k]))),
    coupling: flat(strains.map((strain) => stresses.map((stress) => dotProduct(strain, stress)))),
  };
}

/** The product of six entries of `a` from `i` on with six of `b` from `j` on. */
const contract = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  a[i] * b[j] +
  a[i + 1] * b[j + 1] +
  a[i + 2] * b[j + 2] +
  a[i + 3] * b[j + 3] +
  a[i + 4] * b[j + 4] +
  a[i + 5] * b[j + 5];

/** Set its inputs, then call `update`. */
export class PointLaw {
  /** The total strain, in Voigt's order with engineering shears. */
  readonly strain = new Float64Array(6);
  /** The values of the material's coefficients. */
  readonly coefficients: Float64Array;
  /** The fractions at which the point has no transformation strain. */
  readonly stressFree: Float64Array;
  thresholdFactor = 1;
  step = 0;
  /** Gives the tangent of a law that hardens as much as this one softens. It is positive. */
  isStiffened = false;
  /** Says that the rows belong to the present strains already. */
  isCurrent = false;
  private readonly material: Material;
  private readonly row: Row;
  private readonly components: readonly number[];
  private readonly phaseCount: number;
  private readonly solver: FluxSolver;
  private readonly sensitivity: Float64Array;

  constructor(material: Material, row: Row, components: readonly number[]) {
    this.material = material;
    this.row = row;
    this.components = components;
    this.phaseCount = material.variants.length + 1;
    this.solver = new FluxSolver(this.phaseCount);
    this.coefficients = Float64Array.from(
      material.coefficients,
      ({ expression }) => expression.value,
    );
    this.stressFree = new Float64Array(this.phaseCount);
    this.sensitivity = new Float64Array(this.phaseCount ** 2 * components.length);
  }

  /** Reads the row that starts at `first` in `old`, and writes the one in `next`. */
  update(lattice: Lattice, old: Float64Array, next: Float64Array, first: number): void {
    const { phaseCount: n, solver, row } = this;
    const { alpha } = this.material;
    const { fractions, trialForces, forces, changes } = solver;
    for (let i = 0; i < n; i++) fractions[i] = next[first + i] = old[first + i];
    this.respond(lattice, next, first);
    for (let i = 1, at = first + row.forces; i < n; i++, at++)
      trialForces[i] = alpha * next[at] + (1 - alpha) * old[at];
    let dissipated = old[first + row.dissipated];
    solver.freeCount = 0;
    if (this.passesThreshold()) {
      this.setKinetics(lattice);
      const isSolved = solver.solve();
      for (let i = 0; i < n; i++) {
        dissipated += forces[i] * changes[i];
        next[first + i] = isSolved ? solver.finalFraction(i) : NaN;
      }
      this.respond(lattice, next, first);
    }
    next[first + row.dissipated] = dissipated;
    this.writeTangent(lattice, next, first + row.tangent);
  }

  /** The stress (29) and the driving forces (6) at the fractions in the row. */
  private respond(lattice: Lattice, next: Float64Array, first: number): void {
    const { phaseCount: n, strain, stressFree, coefficients, material, row } = this;
    const { stiffness: C, compliance, strains } = lattice;
    // This is the model's innermost loop, and scalars are faster here than arrays.
    let xx = strain[0];
    let yy = strain[1];
    let zz = strain[2];
    let yz = strain[3];
    let xz = strain[4];
    let xy = strain[5];
    for (let i = 1, k = 6; i < n; i++, k += 6) {
      const c = next[first + i] - stressFree[i];
      xx -= c * strains[k];
      yy -= c * strains[k + 1];
      zz -= c * strains[k + 2];
      yz -= c * strains[k + 3];
      xz -= c * strains[k + 4];
      xy -= c * strains[k + 5];
    }
    const at = first + row.stress;
    for (let k = 0, l = 0; k < 6; k++, l += 6)
      next[at + k] =
        C[l] * xx + C[l + 1] * yy + C[l + 2] * zz + C[l + 3] * yz + C[l + 4] * xz + C[l + 5] * xy;
    const normal = next[at] * xx + next[at + 1] * yy + next[at + 2] * zz;
    const shear = next[at + 3] * yz + next[at + 4] * xz + next[at + 5] * xy;
    next[first + row.elasticEnergy] = (normal + shear) / 2;
    next[first + row.across] = strain[2] - zz + contract(next, at, compliance, 0);
    const resistance =
      coefficients[material.thermalEnergy] +
      coefficients[material.interaction] * (2 * next[first] - 1);
    for (let i = 1; i < n; i++) {
      let force = contract(next, at, strains, 6 * i) - resistance;
      for (let j = 1; j < n; j++)
        force -= 2 * coefficients[material.interactions[i * n + j]] * next[first + j];
      next[first + row.forces + i - 1] = force;
    }
  }

  private threshold(i: number, j: number): number {
    const { material, solver } = this;
    const isWaived =
      material.hasVanishingThreshold &&
      i * j === 0 &&
      Math.min(solver.fractions[i], solver.fractions[j]) > ABSENT;
    const place = material.thresholds[i * this.phaseCount + j];
    return isWaived ? 0 : this.thresholdFactor * this.coefficients[place];
  }

  /** Whether any flux starts. At most points none does. */
  private passesThreshold(): boolean {
    const { fractions, trialForces } = this.solver;
    for (let i = 0; i < this.phaseCount; i++) {
      if (fractions[i] === 0) continue;
      for (let j = 0; j < this.phaseCount; j++) {
        const force = trialForces[j] - trialForces[i];
        if (force > 0 && force > this.threshold(i, j)) return true;
      }
    }
    return false;
  }

  private setKinetics({ coupling }: Lattice): void {
    const { phaseCount: n, solver, coefficients, material } = this;
    const interaction = coefficients[material.interaction];
    for (let i = 0, pair = 0; i < n; i++) {
      for (let j = 0; j < n; j++, pair++) {
        const hasAustenite = i === 0 || j === 0;
        solver.thresholds[pair] = this.threshold(i, j);
        solver.weights[pair] = this.step * coefficients[material.mobilities[pair]];
        const mixing = 2 * (coefficients[material.interactions[pair]] - interaction);
        solver.coupling[pair] = hasAustenite ? 0 : material.alpha * (coupling[pair] + mixing);
      }
    }
  }

  /** Adds twice what the interactions can take from the coupling. */
  private stiffen(): void {
    const { phaseCount: n, solver, coefficients, material } = this;
    for (let i = 1; i < n; i++) {
      for (let j = 1; j < n; j++) {
        solver.coupling[i * n + j] += 4 * material.alpha * coefficients[material.interaction];
        solver.coupling[i * n + i] +=
          4 * material.alpha * coefficients[material.interactions[i * n + j]];
      }
    }
  }

  private writeTangent(lattice: Lattice, next: Float64Array, first: number): void {
    const { solver, components, sensitivity } = this;
    const width = components.length;
    if (solver.freeCount > 0) {
      if (this.isStiffened) this.stiffen();
      solver.sensitivity(lattice.stresses, width, sensitivity);
    }
    for (let k = 0, at = first; k < width; k++) {
      for (let l = 0; l <= k; l++) {
        let relief = 0;
        for (let a = 0; a < solver.freeCount; a++)
          relief += sensitivity[a * width + k] * sensitivity[a * width + l];
        next[at++] =
          lattice.stiffness[6 * components[k] + components[l]] - this.material.alpha * relief;
      }
    }
  }
}
