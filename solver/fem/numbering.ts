import {
  cliqueGraph,
  DisjointSets,
  invertPermutation,
  levelOrder,
  type Lists,
  renumber,
} from '../linalg/graph.ts';
import type { Space } from './space.ts';

/** Which unknown of the linear system each value follows, and the system's pattern. */
export interface Numbering {
  /** −1 for values that no cell uses. Tied values share an unknown. */
  readonly unknownOf: Int32Array;
  readonly unknownCount: number;
  readonly blockSize: number;
  readonly pattern: Lists;
  /** x, y and z for each block row. */
  readonly coordinates: Float64Array;
}

/** Gives each site that holds values a number, the same for tied ones. */
function groupSites(
  space: Space,
  ties: readonly Int32Array[],
): { groupOf: Int32Array; sites: number[] } {
  const siteCount = space.mesh.nodeCount + space.mesh.topology.cellCount;
  const merged = new DisjointSets(siteCount);
  for (const pairs of ties)
    for (let k = 0; k < pairs.length; k += 2) merged.join(pairs[k], pairs[k + 1]);
  const groupOf = new Int32Array(siteCount).fill(-1);
  const sites: number[] = [];
  for (const field of space.fields) {
    for (const site of field.sites) {
      if (site < 0) continue;
      const root = merged.find(site);
      if (groupOf[root] < 0) groupOf[root] = sites.push(root) - 1;
      groupOf[site] = groupOf[root];
    }
  }
  return { groupOf, sites };
}

function siteGraph({ mesh }: Space, groupOf: Int32Array, groupCount: number): Lists {
  const { bodyCells, nodes } = mesh.topology;
  const start = new Int32Array(bodyCells.length + 1);
  const items = new Int32Array(nodes.items.length + bodyCells.length);
  let length = 0;
  bodyCells.forEach((cell, index) => {
    for (let k = nodes.start[cell]; k <= nodes.start[cell + 1]; k++) {
      const group = groupOf[k < nodes.start[cell + 1] ? nodes.items[k] : mesh.nodeCount + cell];
      if (group >= 0) items[length++] = group;
    }
    start[index + 1] = length;
  });
  return cliqueGraph({ start, items: items.subarray(0, length) }, groupCount);
}

/** The pattern of single entries, where vertex `v` has the unknowns from `first[v]` on. */
function expand(graph: Lists, first: Int32Array): Lists {
  const vertexCount = first.length - 1;
  const start = new Int32Array(first[vertexCount] + 1);
  for (let v = 0; v < vertexCount; v++) {
    let length = 0;
    for (let k = graph.start[v]; k < graph.start[v + 1]; k++)
      length += first[graph.items[k] + 1] - first[graph.items[k]];
    for (let row = first[v]; row < first[v + 1]; row++) start[row + 1] = start[row] + length;
  }
  const items = new Int32Array(start[start.length - 1]);
  for (let v = 0, filled = 0; v < vertexCount; v++) {
    for (let row = first[v]; row < first[v + 1]; row++) {
      for (let k = graph.start[v]; k < graph.start[v + 1]; k++) {
        for (let column = first[graph.items[k]]; column < first[graph.items[k] + 1]; column++)
          items[filled++] = column;
      }
    }
  }
  return { start, items };
}

/**
 * Numbers unknowns site by site, neighbours close together. `ties` are lists of node pairs. With
 * `keepsApart`, the nodes of a pair share only their pattern, so that their rows can be combined.
 */
export function numberUnknowns(
  space: Space,
  ties: readonly Int32Array[],
  { keepsApart = false } = {},
): Numbering {
  const { groupOf, sites } = groupSites(space, ties);
  const graph = siteGraph(space, groupOf, sites.length);
  const { order } = levelOrder(graph);
  const rank = invertPermutation(order);

  const first = new Int32Array(sites.length + 1);
  const placesInSite = space.fields.map((field) => {
    const known = new Map<number, number>();
    return field.sites.map((site, node) => {
      if (site < 0 || field.isGiven) return -1;
      const vertex = rank[groupOf[site]];
      const key = field.labels[node] * sites.length + vertex;
      const place = known.get(key) ?? (first[vertex + 1] += field.components) - field.components;
      if (ties.length > 0 && !keepsApart) known.set(key, place);
      return place;
    });
  });
  const isUniform = first.every((count, k) => k === 0 || count === first[1]);
  const blockSize = isUniform ? first[1] : 1;
  for (let vertex = 0; vertex < sites.length; vertex++) first[vertex + 1] += first[vertex];

  const unknownOf = new Int32Array(space.valueCount).fill(-1);
  space.fields.forEach(({ sites: own, offset, components, isGiven }, index) => {
    own.forEach((site, node) => {
      for (let c = 0; site >= 0 && !isGiven && c < components; c++) {
        unknownOf[offset + node * components + c] =
          first[rank[groupOf[site]]] + placesInSite[index][node] + c;
      }
    });
  });
  const unknownCount = first[sites.length];
  const coordinates = new Float64Array((3 * unknownCount) / blockSize);
  order.forEach((group, vertex) => {
    const place = space.sitePlace(sites[group]);
    for (let row = first[vertex]; row < first[vertex + 1]; row += blockSize)
      coordinates.set(place, (3 * row) / blockSize);
  });
  const ordered = renumber(graph, order);
  return {
    unknownOf,
    unknownCount,
    blockSize,
    coordinates,
    pattern: isUniform ? ordered : expand(ordered, first),
  };
}
