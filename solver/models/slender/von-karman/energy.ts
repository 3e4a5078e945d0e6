/** γ²/2 ∫ Q(D²w) + ½ ∫ Q(ε̃(u) + ∇w ⊗ ∇w + X) − ∫ f w − ∫ g·u, with Q(A) = |A|² + ratio (tr A)². */
import { dot } from '../../../linalg/vector.ts';
import type { SparseMatrix } from '../../../linalg/sparse-matrix.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import {
  createWorkspace,
  type Density,
  patternOf,
  pointEnergy,
  pointKernel,
  quadraticForm,
  type Term,
  type Workspace,
} from '../energy/point-energy.ts';
import { collectPoints, joinPoints, type Point, type Points } from '../energy/points.ts';
import { kirchhoffPoints } from '../plate/kirchhoff.ts';
import { seamsOf } from '../plate/seams.ts';
import type { Triangulation } from '../plate/triangulation.ts';

const BENDING = '(y11^2 + y12^2 + y21^2 + y22^2 + ratio * (y11 + y22)^2)';
/** ε̃ is twice the symmetric gradient. */
const STRAIN = 'strain = [[exx, exy], [exy, eyy]]';
const FULL_STRAIN = `${STRAIN}; A = strain + outer([wx, wy], [wx, wy]) + sym(X)`;

export class VonKarmanPoints {
  readonly grid: Triangulation;
  readonly bending: Points;
  /** At the corners of each triangle: the strain of u alone, and that together with ∇w. */
  readonly strain: Points;
  readonly membrane: Points;

  constructor(grid: Triangulation) {
    const { triangles, areas, places } = grid;
    const at = (corner: number): Pick<Point, 'weight' | 'place'> => ({
      weight: areas[Math.floor(corner / 3)] / 3,
      place: places.subarray(3 * triangles[corner], 3 * triangles[corner] + 3),
    });
    let own = { dofs: [0], rows: [0] };
    this.grid = grid;
    this.bending = kirchhoffPoints(grid, seamsOf(grid), 'midpoints');
    this.strain = collectPoints(triangles.length, ['exx', 'eyy', 'exy'], (corner) => {
      if (corner % 3 === 0) {
        const slopes = grid.gradients(corner / 3);
        own = {
          dofs: grid.cornersOf(corner / 3).flatMap((vertex) => [2 * vertex, 2 * vertex + 1]),
          rows: [
            ...slopes.flatMap(([x]) => [2 * x, 0]),
            ...slopes.flatMap(([, y]) => [0, 2 * y]),
            ...slopes.flatMap(([x, y]) => [y, x]),
          ],
        };
      }
      return { ...own, ...at(corner) };
    });
    const slopes = collectPoints(triangles.length, ['wx', 'wy'], (corner) => ({
      dofs: [3 * triangles[corner] + 1, 3 * triangles[corner] + 2],
      rows: [1, 0, 0, 1],
      ...at(corner),
    }));
    this.membrane = joinPoints(slopes, this.strain, 3 * grid.vertexCount);
  }
}

export interface VonKarmanLaw {
  readonly gamma: number;
  readonly ratio: number;
  /** What the energy is multiplied by when it is reported. */
  readonly scale: number;
  /** X at each corner of each triangle. */
  readonly prestrain: Float64Array;
  /** On each value, and not scaled. */
  readonly forces: Float64Array;
}

export class VonKarmanEnergy {
  readonly work: Workspace;
  readonly law: VonKarmanLaw;
  readonly points: VonKarmanPoints;
  readonly bending: Term;
  /** The terms that depend on u. */
  readonly others: readonly Term[];
  /** The matrices of Q(D²w) and of Q(ε̃(u)), which are also the inner products of the flow. */
  readonly bendingMatrix: SparseMatrix;
  readonly strainMatrix: SparseMatrix;
  private readonly kernels = new Map<string, () => Float64Array>();

  constructor(arena: Arena, points: VonKarmanPoints, law: VonKarmanLaw) {
    const { vertexCount } = points.grid;
    const work = (this.work = createWorkspace(arena, 5 * vertexCount, 1));
    const constants = { gamma: law.gamma, ratio: law.ratio };
    [this.law, this.points] = [law, points];
    this.bending = pointEnergy('bending', work, points.bending, {
      formula: `gamma^2 / 2 * ${BENDING}`,
      constants,
    });
    const load: Term = {
      name: 'load',
      evaluate() {
        law.forces.forEach((force, k) => (work.gradient[k] -= force));
        return -dot(law.forces, work.values);
      },
    };
    this.others = [
      pointEnergy(
        'membrane',
        work,
        points.membrane,
        this.ofStrain('(A : A + ratio * tr(A)^2) / 2'),
      ),
      ...(law.forces.some(Boolean) ? [load] : []),
    ];
    const matrix = (own: Points, blockSize: number, formula: string): SparseMatrix =>
      quadraticForm(work, { blockSize, pattern: patternOf(own, blockSize, vertexCount) }, own, {
        formula,
        constants,
      });
    this.bendingMatrix = matrix(points.bending, 3, `${BENDING} / 2`);
    this.strainMatrix = matrix(
      points.strain,
      2,
      `${STRAIN}; (strain : strain + ratio * tr(strain)^2) / 2`,
    );
  }

  /** |D²w| in each triangle, at the workspace's values. */
  curvatures(): Float64Array {
    const density = { formula: BENDING, constants: { ratio: 0 } };
    return this.cellMeans(this.points.bending, density).map(Math.sqrt);
  }

  /** A component of the membrane strain, half of ε̃(u) + ∇w ⊗ ∇w + X, in each triangle. */
  strains(component: string): Float64Array {
    return this.cellMeans(this.points.membrane, this.ofStrain(`A.${component} / 2`));
  }

  private cellMeans(points: Points, density: Density): Float64Array {
    const kernel = this.kernels.get(density.formula) ?? pointKernel(this.work, points, density);
    this.kernels.set(density.formula, kernel);
    return this.points.grid.cellMeans(kernel());
  }

  private ofStrain(formula: string): Density {
    const data = { X: { shape: [2, 2], values: this.law.prestrain } };
    return { formula: `${FULL_STRAIN}; ${formula}`, constants: { ratio: this.law.ratio }, data };
  }
}
