import { invertLists, invertPermutation, type Lists } from '../graph.ts';
import type { SparseMatrix } from '../sparse-matrix.ts';
import type { Arena } from '../wasm/heap.ts';
import { type Dissection, nestedDissection } from './dissection.ts';

/** The fronts of a multifrontal factorisation. Indices are places in the elimination order. */
export interface Analysis {
  /** The unknown at each place. */
  order: Int32Array;
  /** For each place, the first place of its panel. A panel does not end within a node. */
  panelFirst: Int32Array;
  /** Front `f` eliminates the places from `firstPivot[f]` up to `firstPivot[f + 1]`. */
  firstPivot: Int32Array;
  /** The later places that each front touches. */
  border: Lists;
  /** For each item of `border`, its row in the parent's front. */
  rowInParent: Int32Array;
  /** For each block of the matrix, its first row in the front that holds it; −1 above the diagonal. */
  rowInFront: Int32Array;
  children: Lists;
  roots: number[];
  /** Where each front's columns start among the factor's entries; the last item is their count. */
  panelStart: Float64Array;
  /** Multiplications that a symmetric factorisation spends on each front, and on all. */
  frontWork: Float64Array;
  work: number;
  largestFront: number;
}

export const pivotCount = ({ firstPivot }: Analysis, front: number): number =>
  firstPivot[front + 1] - firstPivot[front];

export const borderSize = ({ border }: Analysis, front: number): number =>
  border.start[front + 1] - border.start[front];

/** Columns eliminated at once. Pivoting stays within such a panel. */
export const PANEL_WIDTH = 48;
const LARGEST_GROUP = 16;

/** Merges consecutive block rows with the same pattern into one vertex. */
function compress({ pattern, blockSize }: SparseMatrix): { graph: Lists; firstRow: number[] } {
  const { start, items } = pattern;
  const rows = start.length - 1;
  const repeatsPrevious = (row: number): boolean => {
    const length = start[row + 1] - start[row];
    if (length !== start[row] - start[row - 1]) return false;
    for (let k = start[row]; k < start[row + 1]; k++)
      if (items[k] !== items[k - length]) return false;
    return true;
  };
  const firstRow: number[] = [];
  const groupOf = new Int32Array(rows);
  for (let row = 0; row < rows; row++) {
    const isFull = row === 0 || (row - firstRow[firstRow.length - 1]) * blockSize >= LARGEST_GROUP;
    if (isFull || !repeatsPrevious(row)) firstRow.push(row);
    groupOf[row] = firstRow.length - 1;
  }
  const graph = { start: new Int32Array(firstRow.length + 1), items: new Int32Array(items.length) };
  let length = 0;
  firstRow.forEach((row, group) => {
    for (let k = start[row]; k < start[row + 1]; k++) {
      if (firstRow[groupOf[items[k]]] === items[k]) graph.items[length++] = groupOf[items[k]];
    }
    graph.start[group + 1] = length;
  });
  firstRow.push(rows);
  return { graph, firstRow };
}

/** For each front, the sorted later vertices (by their places) that it touches. */
function findBorders(graph: Lists, { order, frontEnd }: Dissection, children: Lists): Int32Array[] {
  const placeOf = invertPermutation(order);
  const seenBy = new Int32Array(order.length).fill(-1);
  const found = new Int32Array(order.length);
  const borders: Int32Array[] = [];
  frontEnd.forEach((end, front) => {
    let length = 0;
    const touch = (place: number): void => {
      if (place < end || seenBy[place] === front) return;
      seenBy[place] = front;
      found[length++] = place;
    };
    for (let place = frontEnd[front - 1] ?? 0; place < end; place++) {
      const vertex = order[place];
      for (let k = graph.start[vertex]; k < graph.start[vertex + 1]; k++) {
        touch(placeOf[graph.items[k]]);
      }
    }
    for (let k = children.start[front]; k < children.start[front + 1]; k++) {
      borders[children.items[k]].forEach(touch);
    }
    borders.push(found.slice(0, length).sort());
  });
  return borders;
}

function childLists(parent: number[]): Lists {
  const start = new Int32Array(parent.length + 1);
  parent.forEach((above, front) => (start[front + 1] = start[front] + (above < 0 ? 0 : 1)));
  const items = Int32Array.from(parent.filter((above) => above >= 0));
  return invertLists({ start, items }, parent.length);
}

function cutPanels({ firstPivot, panelFirst }: Analysis, startsGroup: Uint8Array): void {
  for (let front = 0; front + 1 < firstPivot.length; front++) {
    const last = firstPivot[front + 1];
    for (let start = firstPivot[front], end; start < last; start = end) {
      end = Math.min(start + PANEL_WIDTH, last);
      while (end < last && end > start && !startsGroup[end]) end--;
      if (end === start) end += PANEL_WIDTH;
      panelFirst.fill(start, start, end);
    }
  }
  panelFirst[panelFirst.length - 1] = -1;
}

/** Finds where the matrix's blocks and the children's updates go in each front. */
function mapRows(analysis: Analysis, { blockSize, pattern }: SparseMatrix): void {
  const { order, border, children, firstPivot, rowInParent, rowInFront } = analysis;
  const placeOf = invertPermutation(order);
  const rowOf = new Int32Array(order.length);
  for (let front = 0; front + 1 < firstPivot.length; front++) {
    let row = 0;
    for (let place = firstPivot[front]; place < firstPivot[front + 1]; place++)
      rowOf[place] = row++;
    for (let k = border.start[front]; k < border.start[front + 1]; k++)
      rowOf[border.items[k]] = row++;
    for (let place = firstPivot[front]; place < firstPivot[front + 1]; place += blockSize) {
      const blockRow = order[place] / blockSize;
      for (let k = pattern.start[blockRow]; k < pattern.start[blockRow + 1]; k++) {
        const other = placeOf[pattern.items[k] * blockSize];
        rowInFront[k] = other < place ? -1 : rowOf[other];
      }
    }
    for (let c = children.start[front]; c < children.start[front + 1]; c++) {
      const child = children.items[c];
      for (let k = border.start[child]; k < border.start[child + 1]; k++) {
        rowInParent[k] = rowOf[border.items[k]];
      }
    }
  }
}

function measureFronts(analysis: Analysis): void {
  const { panelStart, frontWork } = analysis;
  for (let front = 0; front < frontWork.length; front++) {
    const [pivots, rest] = [pivotCount(analysis, front), borderSize(analysis, front)];
    const size = pivots + rest;
    panelStart[front + 1] = panelStart[front] + size * pivots;
    // The second term stands for moving the front's entries, which small fronts are bound by.
    frontWork[front] = (size ** 3 - rest ** 3) / 6 + 8 * size * size;
    analysis.work += frontWork[front];
    analysis.largestFront = Math.max(analysis.largestFront, size);
  }
}

/** Orders a matrix and lays out its fronts. `coordinates` holds three numbers for each block row. */
export function analyse(arena: Arena, matrix: SparseMatrix, coordinates?: Float64Array): Analysis {
  const { graph, firstRow } = compress(matrix);
  const weight = new Int32Array(firstRow.length - 1).map(
    (_, group) => (firstRow[group + 1] - firstRow[group]) * matrix.blockSize,
  );
  const groupCoordinates =
    coordinates &&
    new Float64Array(3 * weight.length).map(
      (_, k) => coordinates[3 * firstRow[(k / 3) | 0] + (k % 3)],
    );
  const dissection = nestedDissection(graph, weight, groupCoordinates);
  const children = childLists(dissection.parent);
  const borders = findBorders(graph, dissection, children);

  const order = arena.int32(matrix.size);
  const startsGroup = new Uint8Array(matrix.size);
  const firstPlace = new Int32Array(weight.length + 1);
  dissection.order.forEach((group, k) => {
    startsGroup[firstPlace[k]] = 1;
    firstPlace[k + 1] = firstPlace[k] + weight[group];
    for (let i = 0; i < weight[group]; i++) {
      order[firstPlace[k] + i] = firstRow[group] * matrix.blockSize + i;
    }
  });

  const start = arena.int32(borders.length + 1);
  borders.forEach((groups, front) => {
    start[front + 1] = groups.reduce((n, k) => n + firstPlace[k + 1] - firstPlace[k], start[front]);
  });
  const items = arena.int32(start[borders.length]);
  let length = 0;
  for (const groups of borders) {
    for (const k of groups) {
      for (let place = firstPlace[k]; place < firstPlace[k + 1]; place++) items[length++] = place;
    }
  }

  const analysis: Analysis = {
    order,
    panelFirst: arena.int32(matrix.size + 1),
    firstPivot: arena.copyInt32([0, ...dissection.frontEnd.map((end) => firstPlace[end])]),
    border: { start, items },
    rowInParent: arena.int32(length),
    rowInFront: arena.int32(matrix.pattern.items.length),
    children: { start: arena.copyInt32(children.start), items: arena.copyInt32(children.items) },
    roots: dissection.parent.flatMap((above, front) => (above < 0 ? [front] : [])),
    panelStart: arena.float64(borders.length + 1),
    frontWork: arena.float64(borders.length),
    work: 0,
    largestFront: 0,
  };
  cutPanels(analysis, startsGroup);
  mapRows(analysis, matrix);
  measureFronts(analysis);
  return analysis;
}
