/** The patterns of smoothed aggregation, and the modes that its coarse levels keep. */
import { invertLists, type Lists } from '../graph.ts';
import type { SingleMatrix } from './single-matrix.ts';

/** Vaněk's greedy grouping: a free vertex takes its free neighbourhood, and the rest join one nearby. */
export function aggregate({ start, items }: Lists): { groupOf: Int32Array; count: number } {
  const seeded = new Int32Array(start.length - 1).fill(-1);
  let count = 0;
  for (let vertex = 0; vertex < seeded.length; vertex++) {
    let k = start[vertex];
    while (k < start[vertex + 1] && seeded[items[k]] < 0) k++;
    if (k < start[vertex + 1]) continue;
    for (k = start[vertex]; k < start[vertex + 1]; k++) seeded[items[k]] = count;
    count++;
  }
  const [groupOf, votes] = [seeded.slice(), new Int32Array(count)];
  for (let vertex = 0; vertex < seeded.length; vertex++) {
    if (seeded[vertex] >= 0) continue;
    let most = 0;
    for (let k = start[vertex]; k < start[vertex + 1]; k++) {
      const group = seeded[items[k]];
      if (group < 0 || ++votes[group] <= most) continue;
      most = votes[group];
      groupOf[vertex] = group;
    }
    for (let k = start[vertex]; k < start[vertex + 1]; k++)
      if (seeded[items[k]] >= 0) votes[seeded[items[k]]] = 0;
  }
  return { groupOf, count };
}

export function productPattern(a: Lists, b: Lists, columnCount: number): Lists {
  const start = new Int32Array(a.start.length);
  const seenBy = new Int32Array(columnCount).fill(-1);
  let [items, length] = [new Int32Array(a.items.length + columnCount), 0];
  for (let row = 0; row + 1 < start.length; row++) {
    if (length + columnCount > items.length) {
      const longer = new Int32Array(2 * items.length);
      longer.set(items);
      items = longer;
    }
    for (let k = a.start[row]; k < a.start[row + 1]; k++) {
      for (let m = b.start[a.items[k]], end = b.start[a.items[k] + 1]; m < end; m++) {
        const column = b.items[m];
        if (seenBy[column] === row) continue;
        seenBy[column] = row;
        items[length++] = column;
      }
    }
    start[row + 1] = length;
  }
  return { start, items: items.subarray(0, length) };
}

/** The transposed pattern, and where each of its items lies in the given one. */
export function transposedPattern(
  pattern: Lists,
  columnCount: number,
): { pattern: Lists; places: Int32Array } {
  const transposed = invertLists(pattern, columnCount);
  const [next, places] = [transposed.start.slice(), new Int32Array(pattern.items.length)];
  for (let k = 0; k < places.length; k++) places[next[pattern.items[k]]++] = k;
  return { pattern: transposed, places };
}

/** Translations, and rotations where the unknowns are those of a displacement. A row for each unknown. */
export function rigidModes(places: Float64Array, blockSize: number): Float64Array {
  const width = modeCount(blockSize);
  const modes = new Float64Array((places.length / 3) * blockSize * width);
  for (let node = 0; node < places.length / 3; node++) {
    const first = node * blockSize * width;
    for (let c = 0; c < blockSize; c++) modes[first + c * width + c] = 1;
    for (let turn = 0; turn < width - blockSize; turn++) {
      const next = (turn + 1) % 3;
      modes[first + turn * width + blockSize + turn] = places[next] - places[3 * node + next];
      modes[first + next * width + blockSize + turn] = places[3 * node + turn] - places[turn];
    }
  }
  return modes;
}

export const modeCount = (blockSize: number): number => (blockSize * (blockSize + 1)) / 2;

/** A mode that keeps less of its length in an aggregate depends on the others there, and is dropped. */
const DEPENDENT = 1e-9;

/**
 * Makes the modes orthonormal on each aggregate, which gives the tentative prolongator. Returns the
 * modes of the coarse level, the factors R of those QR decompositions.
 */
export function fitModes(
  tentative: SingleMatrix,
  members: Lists,
  modes: Float64Array,
): Float64Array {
  const { height, width, columnCount, values } = tentative;
  const coarse = new Float64Array(columnCount * width * width);
  let q = new Float64Array();
  for (let group = 0; group < columnCount; group++) {
    const first = members.start[group];
    const length = (members.start[group + 1] - first) * height;
    if (q.length < length * width) q = new Float64Array(2 * length * width);
    for (let j = 0; j < width; j++) {
      let before = 0;
      for (let m = first, n = j * length; m < members.start[group + 1]; m++) {
        for (let i = 0; i < height; i++, n++) {
          q[n] = modes[(members.items[m] * height + i) * width + j];
          before += q[n] * q[n];
        }
      }
      for (let k = 0; k <= j; k++) {
        let share = 0;
        for (let n = 0; n < length; n++) share += q[k * length + n] * q[j * length + n];
        if (k < j) for (let n = 0; n < length; n++) q[j * length + n] -= share * q[k * length + n];
        else share = share > DEPENDENT ** 2 * before ? Math.sqrt(share) : 0;
        coarse[(group * width + k) * width + j] = share;
      }
      const size = coarse[(group * width + j) * width + j];
      for (let m = first, n = j * length; m < members.start[group + 1]; m++)
        for (let i = 0; i < height; i++, n++)
          values[(members.items[m] * width + j) * height + i] = q[n] = size && q[n] / size;
    }
  }
  return coarse;
}
