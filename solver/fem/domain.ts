import { InputError } from '../errors.ts';
import { range } from '../linalg/vector.ts';
import { CELLS, type CellType, nodesPerCell } from '../mesh/cell-types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { type Field, fieldBasis, type Space } from './space.ts';

/** Cells, or parts of cells, of one type. */
export interface Batch {
  readonly type: CellType;
  /** The cell of the body that each item is, or belongs to. */
  readonly cells: Int32Array;
  /** For items smaller than their cell, each item's nodes as places in that cell. */
  readonly localNodes?: Int32Array;
}

/** Where a form is integrated. */
export type Domain = readonly Batch[];

export function cellDomain(mesh: Mesh, cells: Int32Array): Domain {
  const { topology } = mesh;
  const types = [...new Set(mesh.blocks.map((block) => block.type))];
  return types
    .map((type) => ({
      type,
      cells: cells.filter((cell) => topology.reference(cell).type === type),
    }))
    .filter((batch) => batch.cells.length > 0);
}

const KIND_NAMES = [
  ['points', 'edges', 'cells'],
  ['points', 'edges', 'faces', 'cells'],
];

export interface RegionRequest {
  /** The dimensions that will do, the preferred first. */
  dimensions: readonly number[];
  /** What the region is for, for messages. */
  purpose: string;
  /** Refuses facets that have the body on both sides. */
  needsNormal?: boolean;
}

/** The cells of a region that have the first of the wanted dimensions that it offers. */
export function regionCells(
  mesh: Mesh,
  name: string,
  { dimensions, purpose }: RegionRequest,
): Int32Array {
  const cells = mesh.cellsIn(name);
  const dimensionOf = (cell: number): number => mesh.topology.reference(cell).dimension;
  for (const dimension of dimensions) {
    const matching = cells.filter((cell) => dimensionOf(cell) === dimension);
    if (matching.length > 0) return matching;
  }
  const kinds = KIND_NAMES[mesh.dimension - 2];
  const wanted = dimensions.map((dimension) => kinds[dimension]).join(' or ');
  throw new InputError(
    `${purpose} needs a region of ${wanted}, but '${name}' holds ${kinds[dimensionOf(cells[0])]}.`,
  );
}

export function regionDomain(mesh: Mesh, name: string, request: RegionRequest): Domain {
  const { topology } = mesh;
  const cells = regionCells(mesh, name, request);
  if (topology.isInBody(cells[0])) return cellDomain(mesh, cells);
  const batches = new Map<CellType, { cells: number[]; localNodes: number[] }>();
  const add = (type: CellType, parent: number, localNodes: readonly number[]): void => {
    const batch = batches.get(type) ?? { cells: [], localNodes: [] };
    batches.set(type, batch);
    batch.cells.push(parent);
    batch.localNodes.push(...localNodes);
  };
  for (const cell of cells) {
    const { type, dimension } = topology.reference(cell);
    const nodes = topology.nodesOf(cell);
    const facets = dimension === mesh.dimension - 1 ? topology.facetsAt(cell) : undefined;
    const parent = facets ? facets.at(0)?.cell : topology.cellsHolding(nodes).at(0);
    if (parent === undefined) {
      throw new InputError(`In '${name}', ${mesh.describeCell(cell)} is not attached to the body.`);
    }
    if (request.needsNormal && facets?.length !== 1) {
      throw new InputError(
        `${request.purpose} needs an outer boundary, but in '${name}' ${mesh.describeCell(cell)} lies inside the body.`,
      );
    }
    // The parent's own side has the outward orientation, whatever the file's cell has.
    const side = facets && topology.reference(parent).facets[facets[0].side];
    if (side) add(side.type, parent, side.nodes);
    else
      add(
        type,
        parent,
        Array.from(nodes, (node) => topology.nodesOf(parent).indexOf(node)),
      );
  }
  return [...batches].map(([type, batch]) => ({
    type,
    cells: Int32Array.from(batch.cells),
    localNodes: Int32Array.from(batch.localNodes),
  }));
}

export const domainDimension = (domain: Domain): number => CELLS[domain[0].type].dimension;

/**
 * For each item of a batch, its mesh nodes; or, given fields, the index of the first value at each
 * node of each field in turn.
 */
export function gatherIndices(space: Space, batch: Batch, fields?: readonly Field[]): Int32Array {
  const { start, items } = space.mesh.topology.nodes;
  const width = nodesPerCell(batch.type);
  const columns =
    fields?.flatMap((field) =>
      range(fieldBasis(field, batch.type).count).map((node) => ({
        ...field,
        node,
        localNodes: field.interpolation === 'constant' ? undefined : batch.localNodes,
      })),
    ) ??
    range(width).map((node) => ({
      connectivity: items,
      offset: 0,
      components: 1,
      node,
      localNodes: batch.localNodes,
    }));
  const indices = new Int32Array(batch.cells.length * columns.length);
  columns.forEach(({ connectivity, offset, components, node, localNodes }, column) => {
    for (let item = 0; item < batch.cells.length; item++) {
      const place =
        start[batch.cells[item]] + (localNodes ? localNodes[item * width + node] : node);
      indices[item * columns.length + column] = offset + components * connectivity[place];
    }
  });
  return indices;
}

/** A region, or the whole body if none is named. */
export const regionOrBody = (
  mesh: Mesh,
  region: string | undefined,
  request: RegionRequest,
): Domain =>
  region === undefined
    ? cellDomain(mesh, mesh.topology.bodyCells)
    : regionDomain(mesh, region, request);
