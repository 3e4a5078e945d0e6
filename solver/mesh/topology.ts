import { invertLists, type Lists } from '../linalg/graph.ts';
import {
  blockSize,
  type CellBlock,
  CELLS,
  nodesPerCell,
  type ReferenceCell,
} from './cell-types.ts';
import { MOST_SIDES, neighboursOf, OUTER } from './neighbours.ts';

/** A side of a cell. */
export interface Facet {
  readonly cell: number;
  /** An index into the reference cell's `facets`. */
  readonly side: number;
}

function fillSteps(target: Int32Array, first: number, step: number): void {
  for (let k = 0; k < target.length; k++) target[k] = first + k * step;
}

/** How cells, numbered through their blocks in turn, hang together. */
export class Topology {
  readonly cellCount: number;
  /** The largest dimension of any cell. Cells of this dimension make up the body. */
  readonly dimension: number;
  readonly nodes: Lists;
  readonly bodyCells: Int32Array;
  private readonly blocks: readonly CellBlock[];
  private readonly blockOf: Int32Array;
  private readonly nodeCount: number;
  private cellsAtNodes?: Lists;
  private across?: Int32Array;

  constructor(blocks: readonly CellBlock[], nodeCount: number) {
    this.blocks = blocks;
    this.nodeCount = nodeCount;
    this.cellCount = blocks.reduce((count, block) => count + blockSize(block), 0);
    this.dimension = blocks.reduce((most, { type }) => Math.max(most, CELLS[type].dimension), 0);
    this.blockOf = new Int32Array(this.cellCount);
    const start = new Int32Array(this.cellCount + 1);
    const items = new Int32Array(blocks.reduce((length, block) => length + block.nodes.length, 0));
    const bodyCells = new Int32Array(this.cellCount);
    let [first, bodyCount] = [0, 0];
    for (const [index, block] of blocks.entries()) {
      const count = blockSize(block);
      items.set(block.nodes, start[first]);
      this.blockOf.fill(index, first, first + count);
      fillSteps(start.subarray(first, first + count + 1), start[first], nodesPerCell(block.type));
      if (CELLS[block.type].dimension === this.dimension)
        fillSteps(bodyCells.subarray(bodyCount, (bodyCount += count)), first, 1);
      first += count;
    }
    this.nodes = { start, items };
    this.bodyCells = bodyCells.slice(0, bodyCount);
  }

  /** The cell of the body across each side, at `MOST_SIDES * cell + side`. */
  get neighbours(): Int32Array {
    return (this.across ??= neighboursOf(
      this.blocks,
      this.dimension,
      this.nodeCount,
      this.cellCount,
    ));
  }

  reference(cell: number): ReferenceCell {
    return CELLS[this.blocks[this.blockOf[cell]].type];
  }

  nodesOf(cell: number): Int32Array {
    return this.nodes.items.subarray(this.nodes.start[cell], this.nodes.start[cell + 1]);
  }

  isInBody(cell: number): boolean {
    return this.reference(cell).dimension === this.dimension;
  }

  /** The cell's number in its file, or else counted from 1. */
  tagOf(cell: number): number {
    const block = this.blockOf[cell];
    return this.blocks[block].tags?.[cell - this.blockOf.indexOf(block)] ?? cell + 1;
  }

  facetNodes({ cell, side }: Facet): number[] {
    const first = this.nodes.start[cell];
    return this.reference(cell).facets[side].nodes.map((node) => this.nodes.items[first + node]);
  }

  /** The cells of the body that hold all the given nodes. */
  cellsHolding(nodes: ArrayLike<number>): number[] {
    const { start, items } = (this.cellsAtNodes ??= invertLists(this.nodes, this.nodeCount));
    const found: number[] = [];
    for (let k = start[nodes[0]]; k < start[nodes[0] + 1]; k++) {
      const cell = items[k];
      let holdsAll = found.at(-1) !== cell;
      for (let m = 1; holdsAll && m < nodes.length; m++) holdsAll = this.holds(cell, nodes[m]);
      if (holdsAll && this.isInBody(cell)) found.push(cell);
    }
    return found;
  }

  /** The sides of the body's cells that coincide with a cell of one dimension less. */
  facetsAt(cell: number): Facet[] {
    const corners = this.nodesOf(cell).subarray(0, this.reference(cell).cornerCount);
    return this.cellsHolding(corners).flatMap((parent) => {
      const side = this.reference(parent).facets.findIndex((_, candidate) => {
        const nodes = this.facetNodes({ cell: parent, side: candidate });
        return corners.every((corner) => nodes.includes(corner));
      });
      return side < 0 ? [] : [{ cell: parent, side }];
    });
  }

  /** The sides that belong to one cell alone. */
  exteriorFacets(): Facet[] {
    const found: Facet[] = [];
    this.neighbours.forEach(
      (other, k) =>
        other === OUTER && found.push({ cell: Math.floor(k / MOST_SIDES), side: k % MOST_SIDES }),
    );
    return found;
  }

  private holds(cell: number, node: number): boolean {
    const { start, items } = this.nodes;
    for (let k = start[cell]; k < start[cell + 1]; k++) if (items[k] === node) return true;
    return false;
  }
}
