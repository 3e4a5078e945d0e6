/** Hierarchical quadrature: from the coarsest mesh, refine the triangles that hold most of the energy. */
import { total } from '../../../linalg/lists.ts';
import { range } from '../../../linalg/vector.ts';
import { PairTable } from '../../../mesh/pair-table.ts';
import type { Workspace } from '../energy/point-energy.ts';
import { type Patch, PlateRepulsion } from './repulsion.ts';
import type { Seams } from './seams.ts';
import type { Triangulation } from './triangulation.ts';

interface Cell extends Patch {
  readonly children: readonly Cell[];
}

/** Each level keeps the vertices of the last, and a new one has two old neighbours: its edge's ends. */
function treeOf(levels: readonly Triangulation[], { nodeOf }: Seams): Cell[] {
  const middles = levels.slice(1).map(({ edges, vertexCount }, level) => {
    const [table, firstEnd] = [new PairTable(vertexCount), new Map<number, number>()];
    const old = levels[level].vertexCount;
    for (let k = 0; k < edges.length; k += 2) {
      const [end, middle] = [Math.min(edges[k], edges[k + 1]), Math.max(edges[k], edges[k + 1])];
      if (end >= old) continue;
      const other = firstEnd.get(middle);
      if (other === undefined) firstEnd.set(middle, end);
      else table.set(other, end, middle);
    }
    return table;
  });
  const cell = (corners: number[], size: number, level: number): Cell => {
    const nodes = corners.map((vertex) => nodeOf[vertex]);
    if (level === middles.length) return { nodes, size, children: [] };
    const own = corners.map(
      (vertex, k) => middles[level].get(vertex, corners[(k + 1) % 3]) as number,
    );
    const quarters = [own, ...corners.map((vertex, k) => [vertex, own[k], own[(k + 2) % 3]])];
    return { nodes, size, children: quarters.map((quarter) => cell(quarter, size / 4, level + 1)) };
  };
  return Array.from(levels[0].areas, (area, k) => cell(levels[0].cornersOf(k), area, 0));
}

/** Refines the fewest cells that hold the share σ of the energy; with σ = 1, all. */
function refined(cells: readonly Cell[], density: Float64Array, sigma: number): Cell[] {
  const shares = cells.map(({ nodes, size }) => size * total(nodes.map((node) => density[node])));
  const isMarked = new Uint8Array(cells.length).fill(Number(sigma === 1));
  let missing = sigma * total(shares);
  for (const k of range(cells.length).sort((a, b) => shares[b] - shares[a])) {
    if (missing <= 0) break;
    isMarked[k] = 1;
    missing -= shares[k];
  }
  return cells.flatMap((cell, k) => (isMarked[k] ? cell.children : cell));
}

export class HierarchicalRepulsion extends PlateRepulsion {
  private readonly roots: readonly Cell[];
  private readonly sigma: number;
  /** The quadrature of each level before the last. */
  private readonly coarse: PlateRepulsion[];
  /** The cells that each level after the first has in use. */
  private readonly inUse: (readonly Cell[])[] = [];

  constructor(
    work: Workspace,
    law: { rho: number; q: number; sigma: number },
    levels: readonly Triangulation[],
    seams: Seams,
  ) {
    const roots = treeOf(levels, seams);
    super(work, law, roots);
    [this.roots, this.sigma] = [roots, law.sigma];
    this.coarse = levels.slice(1).map(() => new PlateRepulsion(work, law, roots));
  }

  adapt(values: Float64Array): void {
    let cells = this.roots;
    this.coarse.forEach((quadrature, level) => {
      const next = refined(cells, quadrature.densityAt(values), this.sigma);
      const last = this.inUse.at(level);
      if (last?.length !== next.length || next.some((cell, k) => cell !== last[k]))
        (this.coarse.at(level + 1) ?? this).use(next);
      cells = this.inUse[level] = next;
    });
  }

  override dispose(): void {
    super.dispose();
    for (const quadrature of this.coarse) quadrature.dispose();
  }
}
