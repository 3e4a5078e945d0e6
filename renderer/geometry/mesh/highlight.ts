import { CELLS, type CellType } from '../../../main/api/shared/cells.ts';
import type { Layer } from '../../viewer/scene.ts';
import { segmentsOf, trianglesOf } from '../../viewer/surface.ts';
import type { MeshModel } from './model.ts';

export interface Piece {
  readonly type: CellType;
  readonly nodes: readonly number[];
}

export const cellPieces = ({ topology }: MeshModel, cells: Iterable<number>): Piece[] =>
  Array.from(cells, (cell) => ({
    type: topology.reference(cell).type,
    nodes: Array.from(topology.nodesOf(cell)),
  }));

/** Layers that mark points, lines, faces or solid cells in a colour. */
export function highlight(
  name: string,
  { places }: MeshModel,
  pieces: readonly Piece[],
  colour: string,
  lift: number,
): Record<string, Layer> {
  const flat = pieces.flatMap(({ type, nodes }) =>
    CELLS[type].dimension < 3
      ? [{ type, nodes }]
      : CELLS[type].facets.map((facet) => ({
          type: facet.type,
          nodes: facet.nodes.map((k) => nodes[k]),
        })),
  );
  const vertices = (dimension: number, split: (piece: Piece) => readonly number[]): Int32Array =>
    Int32Array.from(flat.filter(({ type }) => CELLS[type].dimension === dimension).flatMap(split));
  return {
    [`${name} points`]: {
      places,
      colour,
      width: 1,
      vertices: vertices(0, ({ nodes }) => nodes),
      size: 7,
      lift: lift + 6,
    },
    [`${name} lines`]: {
      places,
      colour,
      width: 2,
      vertices: vertices(1, ({ nodes }) => segmentsOf(nodes)),
      size: 4,
      lift: lift + 3,
    },
    [`${name} faces`]: {
      places,
      colour,
      width: 3,
      vertices: vertices(2, trianglesOf),
      isLit: true,
      lift,
    },
  };
}
