/** The meshes and edits that the window may send. */
import { z } from 'zod';
import { CELL_TYPES } from '../../solver/mesh/cell-types.ts';
import type { MeshEdit } from '../../solver/mesh/edits.ts';
import type { MeshData } from '../../solver/mesh/mesh-data.ts';
import { doubles, integers } from '../runs/messages.ts';

const [text, number, index, flag] = [
  z.string(),
  z.number(),
  z.int().nonnegative(),
  z.boolean().optional(),
];
const numbers = z.array(number);

export const meshSchema: z.ZodType<MeshData> = z.object({
  points: doubles,
  blocks: z.array(z.object({ type: z.enum(CELL_TYPES), nodes: integers, auxiliary: flag })),
  regions: z.array(
    z.object({
      name: text.nullable(),
      dimension: index,
      tag: number.optional(),
      cells: integers,
      derived: flag,
    }),
  ),
  periodicLinks: z.array(integers),
});

const selection = z.union([
  z.object({ cells: integers }),
  z.object({ nodes: integers }),
  z.object({ facets: z.array(z.object({ cell: index, side: index })) }),
]);

export const editSchema: z.ZodType<MeshEdit> = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('name'), name: text.min(1), selection }),
  z.object({
    kind: z.literal('nameRegions'),
    names: z.array(z.tuple([text.min(1), z.array(text)])),
  }),
  z.object({ kind: z.literal('unname'), name: text }),
  z.object({ kind: z.literal('translate'), by: numbers }),
  z.object({ kind: z.literal('rotate'), degrees: number, axis: numbers }),
  z.object({ kind: z.literal('scale'), factors: numbers }),
  z.object({
    kind: z.literal('mirror'),
    axis: z.enum(['x', 'y', 'z']),
    at: number,
    keeps: z.boolean(),
  }),
  z.object({ kind: z.literal('merge'), path: text.optional(), tolerance: number.optional() }),
  z.object({ kind: z.literal('moveNode'), node: index, to: numbers }),
  z.object({ kind: z.literal('delete'), cells: integers }),
  z.object({ kind: z.literal('smooth') }),
  z.object({ kind: z.literal('refine'), cells: integers.optional() }),
  z.object({ kind: z.literal('order'), order: z.literal([1, 2]) }),
  z.object({ kind: z.literal('extrude'), height: number, layers: number }),
  z.object({ kind: z.literal('revolve'), degrees: number, layers: number }),
]);
