/** The tangent-point energy of a surface by vertex quadrature. The normal ∂₁y × ∂₂y is not scaled. */
import { PairTable } from '../../../mesh/pair-table.ts';
import { SUMS } from '../energy/pair-kernel.ts';
import type { Term, Workspace } from '../energy/point-energy.ts';
import { type PairRule, TangentPoint } from '../energy/tangent-point.ts';
import type { Seams } from './seams.ts';
import { SIDES, type Triangulation } from './triangulation.ts';

/** A triangle or an edge of the quadrature, with its area or length. */
export interface Patch {
  readonly nodes: readonly number[];
  readonly size: number;
}

export const patchesOf = (grid: Triangulation, { nodeOf }: Seams): Patch[] =>
  Array.from(grid.areas, (size, k) => ({ nodes: grid.cornersOf(k).map((v) => nodeOf[v]), size }));

/** The edges that have one triangle, once the seams are closed. */
export function boundaryOf(grid: Triangulation, { nodeOf }: Seams): Patch[] {
  const seen = new PairTable(grid.vertexCount);
  const sides = Array.from(grid.triangles, (_, k): Patch => {
    const [a, b] = SIDES[k % 3].map((corner) => grid.triangles[k - (k % 3) + corner]);
    return { nodes: [nodeOf[a], nodeOf[b]], size: Math.hypot(...grid.chord(a, b)) };
  });
  const shared = new Set<number>();
  sides.forEach(({ nodes: [a, b] }, k) => {
    const other = seen.get(a, b);
    if (other === undefined) seen.set(a, b, k);
    else shared.add(k).add(other);
  });
  return sides.filter((_, k) => !shared.has(k));
}

/** The inner integral at a node leaves out the patches that hold it. */
function pairRule(outerPatches: readonly Patch[], innerPatches: readonly Patch[]): PairRule {
  const pointOf = new Map<number, number>();
  for (const patches of [innerPatches, outerPatches])
    for (const { nodes } of patches)
      for (const node of nodes) if (!pointOf.has(node)) pointOf.set(node, pointOf.size);
  const [outer, inner] = [outerPatches, innerPatches].map((patches) => {
    const weights = new Float64Array(pointOf.size);
    for (const { nodes, size } of patches)
      for (const node of nodes) weights[pointOf.get(node) as number] += size / nodes.length;
    return weights;
  });
  const removed = Array.from(outer, () => new Map<number, number>());
  for (const { nodes, size } of innerPatches) {
    const points = nodes.map((node) => pointOf.get(node) as number);
    for (const i of points)
      for (const j of points) removed[i].set(j, (removed[i].get(j) ?? 0) + size / nodes.length);
  }
  return { nodes: Int32Array.from(pointOf.keys()), outer, inner, removed };
}

/** target += factor · a × b, each given as an array and an offset. */
// prettier-ignore
function addCross(target: Float64Array, t: number, factor: number, a: Float64Array, i: number, b: Float64Array, j: number): void {
  target[t] += factor * (a[i + 1] * b[j + 2] - a[i + 2] * b[j + 1]);
  target[t + 1] += factor * (a[i + 2] * b[j] - a[i] * b[j + 2]);
  target[t + 2] += factor * (a[i] * b[j + 1] - a[i + 1] * b[j]);
}

/** The normal of each node, in the first three of its nine numbers. */
function fillNormals(values: Float64Array, normals: Float64Array): Float64Array {
  normals.fill(0);
  for (let k = 0; k < values.length; k += 9) addCross(normals, k, 1, values, k + 3, values, k + 6);
  return normals;
}

export class PlateRepulsion implements Term {
  readonly name = 'repulsion';
  private readonly work: Workspace;
  private readonly rho: number;
  private readonly q: number;
  private readonly normals: Float64Array;
  private pairs: TangentPoint;

  constructor(
    work: Workspace,
    law: { rho: number; q: number },
    outer: readonly Patch[],
    inner = outer,
  ) {
    [this.work, this.rho, this.q] = [work, law.rho, law.q];
    this.normals = new Float64Array(work.values.length);
    this.pairs = new TangentPoint('surface', law.q, pairRule(outer, inner));
  }

  /** Changes the quadrature. */
  use(patches: readonly Patch[]): void {
    this.pairs.dispose();
    this.pairs = new TangentPoint('surface', this.q, pairRule(patches, patches));
  }

  evaluate(): number {
    const { values, gradient } = this.work;
    const { rho, pairs } = this;
    const { sums, rule } = pairs;
    const energy = pairs.evaluate(values, fillNormals(values, this.normals), 9);
    for (let point = 0; point < rule.nodes.length; point++) {
      const own = 9 * rule.nodes[point];
      for (let c = 0; c < 3; c++) gradient[own + c] += rho * sums[SUMS * point + c];
      addCross(gradient, own + 3, rho, values, own + 6, sums, SUMS * point + 3);
      addCross(gradient, own + 6, rho, sums, SUMS * point + 3, values, own + 3);
    }
    return rho * energy;
  }

  /** At each node, as of the last evaluation; 0 where the quadrature has no point. */
  density(): Float64Array {
    return this.pairs.density(this.normals.length / 9);
  }

  densityAt(values: Float64Array): Float64Array {
    this.pairs.evaluate(values, fillNormals(values, this.normals), 9);
    return this.density();
  }

  /** The force per area on each node's place, as of the last evaluation. */
  force(): Float64Array {
    const { sums, rule } = this.pairs;
    const force = new Float64Array(this.normals.length / 3);
    rule.nodes.forEach((node, point) => {
      for (let c = 0; c < 3; c++)
        force[3 * node + c] = (-this.rho * sums[SUMS * point + c]) / rule.outer[point];
    });
    return force;
  }

  /** νₖ ∫ |dₖ| / |d|², by which Bartels, Meyer and Palus picture the repulsion. */
  pseudoForce(values: Float64Array): Float64Array {
    const { nodes, inner, removed } = this.pairs.rule;
    const normals = fillNormals(values, this.normals);
    const force = new Float64Array(values.length / 3);
    const weights = inner.slice();
    nodes.forEach((node, i) => {
      removed[i].forEach((weight, j) => (weights[j] -= weight));
      let [first, second, third] = [0, 0, 0];
      for (let j = 0; j < nodes.length; j++) {
        const x = values[9 * node] - values[9 * nodes[j]];
        const y = values[9 * node + 1] - values[9 * nodes[j] + 1];
        const z = values[9 * node + 2] - values[9 * nodes[j] + 2];
        const factor = i === j ? 0 : weights[j] / (x * x + y * y + z * z);
        first += factor * Math.abs(x);
        second += factor * Math.abs(y);
        third += factor * Math.abs(z);
      }
      force.set(
        [first, second, third].map((sum, c) => sum * normals[9 * node + c]),
        3 * node,
      );
      removed[i].forEach((_, j) => (weights[j] = inner[j]));
    });
    return force;
  }

  dispose(): void {
    this.pairs.dispose();
  }
}
