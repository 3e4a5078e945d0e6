/** The finite element spaces of the total variation problem, as operators on their unknowns. */
import { InputError } from '../../../errors.ts';
import type { Simplices } from '../../../mesh/simplices.ts';
import { BlockOperator } from './operator.ts';

/** Marks the sides on which z is held at zero. */
export type HeldSides = Uint8Array;

export interface Unknowns {
  /** x, y and z of each. */
  readonly coordinates: Float64Array;
  /** The unknown that goes with each corner of each cell, or −1 for a zero. */
  readonly ofCorner: Int32Array;
}

/** Functions that are affine on each cell. */
export interface AffineSpace extends Unknowns {
  /** A cell's basis function `k` at its corner `a`. */
  shape(k: number, a: number): number;
}

/**
 * Numbers the sites that are not held. `siteOf` and `isHeld` take a corner, and an unknown lies
 * where `share` puts it between the cell's corners.
 */
function numberSites(
  simplices: Simplices,
  siteOf: (corner: number) => number,
  isHeld: (site: number) => boolean,
  share: (k: number, a: number) => number,
): Unknowns {
  const { corners, nodes } = simplices;
  const numbers = new Map<number, number>();
  const coordinates: number[] = [];
  const ofCorner = nodes.map((_, corner) => {
    const [site, k] = [siteOf(corner), corner % corners];
    if (isHeld(site)) return -1;
    if (!numbers.has(site)) {
      numbers.set(site, numbers.size);
      for (let axis = 0; axis < 3; axis++) {
        let sum = 0;
        for (let a = 0; a < corners; a++)
          sum += share(k, a) * simplices.coordinate(corner - k + a, axis);
        coordinates.push(sum);
      }
    }
    return numbers.get(site) ?? -1;
  });
  if (numbers.size === 0)
    throw new InputError('The boundary conditions leave no unknown. Refine the mesh.');
  return { coordinates: Float64Array.from(coordinates), ofCorner };
}

const isSame = (k: number, a: number): number => Number(k === a);

function sideUnknowns(simplices: Simplices, isHeld: (side: number) => boolean): Unknowns {
  const { sides, dimension } = simplices;
  const share = (k: number, a: number): number => (1 - isSame(k, a)) / dimension;
  return numberSites(simplices, (corner) => sides.ofCorner[corner], isHeld, share);
}

export function constantSpace(simplices: Simplices): AffineSpace {
  const shape = (): number => 1 / simplices.corners;
  const cellOf = (corner: number): number => Math.floor(corner / simplices.corners);
  return { ...numberSites(simplices, cellOf, () => false, shape), shape };
}

/** Nodes with the same `leaderOf` share their unknown. */
export function continuousSpace(
  simplices: Simplices,
  held?: HeldSides,
  leaderOf = (node: number): number => node,
): AffineSpace {
  const { nodes, corners } = simplices;
  const heldNodes = new Set<number>();
  held?.forEach((isHeld, side) => {
    const corner = simplices.sides.opposite[2 * side];
    for (let a = 0; isHeld && a < corners; a++)
      if (a !== corner % corners) heldNodes.add(nodes[corner - (corner % corners) + a]);
  });
  const isHeld = (node: number): boolean => heldNodes.has(node);
  return {
    ...numberSites(simplices, (corner) => leaderOf(nodes[corner]), isHeld, isSame),
    shape: isSame,
  };
}

/** The basis function that is 1 on the side opposite corner k, and 0 at the other sides' centres. */
const sideShape =
  ({ dimension }: Simplices) =>
  (k: number, a: number): number =>
    1 - dimension * isSame(k, a);

export function crouzeixRaviartSpace(simplices: Simplices, held: HeldSides): AffineSpace {
  return { ...sideUnknowns(simplices, (side) => held[side] > 0), shape: sideShape(simplices) };
}

/** The unknowns are each cell's own values at the centres of its sides. */
export function discontinuousSpace(simplices: Simplices): AffineSpace {
  const share = (k: number, a: number): number => (1 - isSame(k, a)) / simplices.dimension;
  const unknowns = numberSites(
    simplices,
    (corner) => corner,
    () => false,
    share,
  );
  return { ...unknowns, shape: sideShape(simplices) };
}

/** An operator with one block for each cell, on that cell's unknowns. */
function onCells(
  { volumes, corners }: Simplices,
  { ofCorner }: Unknowns,
  rows: number,
  entry: (cell: number, row: number, k: number) => number,
): BlockOperator {
  const column = (cell: number, k: number): number => ofCorner[cell * corners + k];
  return new BlockOperator(volumes, [rows, corners], column, entry);
}

export function gradientOperator(simplices: Simplices, space: AffineSpace): BlockOperator {
  const { dimension, corners, slopes } = simplices;
  return onCells(simplices, space, dimension, (cell, axis, k) => {
    let sum = 0;
    for (let a = 0; a < corners; a++)
      sum += space.shape(k, a) * slopes[(cell * corners + a) * dimension + axis];
    return sum;
  });
}

export const meanOperator = (simplices: Simplices, space: AffineSpace): BlockOperator =>
  onCells(simplices, space, 1, () => 1 / simplices.corners);

export const cornerOperator = (simplices: Simplices, space: AffineSpace): BlockOperator =>
  onCells(simplices, space, simplices.corners, (_, a, k) => space.shape(k, a));

/** Takes values at a cell's corners to a vector whose squared length is their mean square on it. */
export function massRoot(corners: number, row: number, at: (a: number) => number): number {
  let sum = 0;
  for (let a = 0; a < corners; a++) sum += at(a);
  const coupling = (Math.sqrt(corners + 1) - 1) / corners;
  return (at(row) + coupling * sum) / Math.sqrt(corners * (corners + 1));
}

/** The operator whose norm is that of L². */
export const massOperator = (simplices: Simplices, space: AffineSpace): BlockOperator =>
  onCells(simplices, space, simplices.corners, (_, row, k) =>
    massRoot(simplices.corners, row, (a) => space.shape(k, a)),
  );

/**
 * Jumps or averages at the centres of some sides, for the constant or the discontinuous space. They
 * are divided by a `length` and weighted by area · length, so that a jump weighs like a gradient.
 */
export function sideOperator(
  { sides }: Simplices,
  { ofCorner }: Unknowns,
  kind: 'jump' | 'average',
  chosen: Int32Array,
  length: number,
): BlockOperator {
  const cornerOf = (block: number, k: number): number => sides.opposite[2 * chosen[block] + k];
  const inner = kind === 'jump' ? [1, -1] : [0.5, 0.5];
  return new BlockOperator(
    Float64Array.from(chosen, (side) => sides.areas[side] * length),
    [1, 2],
    (block, k) => (cornerOf(block, k) < 0 ? -1 : ofCorner[cornerOf(block, k)]),
    (block, _, k) => (cornerOf(block, 1) < 0 ? 1 : inner[k]) / length,
  );
}

/** Raviart–Thomas fields, whose unknowns are the normal components on the sides. */
export class FluxSpace implements Unknowns {
  readonly coordinates: Float64Array;
  readonly ofCorner: Int32Array;
  private readonly simplices: Simplices;

  /** The normal component is zero where z is free. */
  constructor(simplices: Simplices, held: HeldSides) {
    const isClosed = (side: number): boolean =>
      simplices.sides.opposite[2 * side + 1] < 0 && !held[side];
    ({ coordinates: this.coordinates, ofCorner: this.ofCorner } = sideUnknowns(
      simplices,
      isClosed,
    ));
    this.simplices = simplices;
  }

  divergence(): BlockOperator {
    return onCells(this.simplices, this, 1, (cell, _, k) => this.outflow(cell, k));
  }

  means(): BlockOperator {
    const { dimension, corners } = this.simplices;
    return onCells(this.simplices, this, dimension, (cell, axis, k) => {
      let sum = 0;
      for (let a = 0; a < corners; a++) sum += this.shape(cell, k, a, axis);
      return sum / corners;
    });
  }

  /** One block for each corner of each cell. */
  atCorners(): BlockOperator {
    const { dimension, corners, volumes, nodes } = this.simplices;
    const cellOf = (corner: number): number => Math.floor(corner / corners);
    return new BlockOperator(
      Float64Array.from(nodes, (_, corner) => volumes[cellOf(corner)] / corners),
      [dimension, corners],
      (corner, k) => this.ofCorner[cellOf(corner) * corners + k],
      (corner, axis, k) => this.shape(cellOf(corner), k, corner % corners, axis),
    );
  }

  /** The divergence of a cell's basis field k. A side's normal points out of its first cell. */
  private outflow(cell: number, k: number): number {
    const { sides, corners, volumes } = this.simplices;
    const side = sides.ofCorner[cell * corners + k];
    const sign = sides.opposite[2 * side] === cell * corners + k ? 1 : -1;
    return (sign * sides.areas[side]) / volumes[cell];
  }

  /** That field, a multiple of x − xₖ, at corner a. */
  private shape(cell: number, k: number, a: number, axis: number): number {
    const { simplices } = this;
    const first = cell * simplices.corners;
    const offset = simplices.coordinate(first + a, axis) - simplices.coordinate(first + k, axis);
    return (this.outflow(cell, k) * offset) / simplices.dimension;
  }
}
