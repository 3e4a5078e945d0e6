/** A script can send its parent anything, so every message is checked before it is stored. */
import { z } from 'zod';
import { CELL_TYPES } from '../../solver/mesh/cell-types.ts';
import type { ChildMessage } from '../../solver/run/protocol.ts';

const text = z.string();
const number = z.number();
const anyNumber = z.custom<number>((value) => typeof value === 'number');
export const doubles = z.custom<Float64Array>((value) => value instanceof Float64Array);
export const integers = z.custom<Int32Array>((value) => value instanceof Int32Array);
export const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array);

const message = <Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<Shape & { type: z.ZodLiteral<Type> }> =>
  z.object({ ...shape, type: z.literal(type) });

export const settingsSchema = z.record(text, z.union([number, text, z.boolean()]));

export const childMessageSchema: z.ZodType<ChildMessage> = z.discriminatedUnion('type', [
  message('log', { level: z.enum(['info', 'warning']), text }),
  message('progress', { fraction: number, label: text }),
  message('parameters', { values: settingsSchema }),
  message('result', { name: text, value: number }),
  message('view', {
    hint: z
      .object({
        field: text,
        component: text,
        warp: number,
        edges: z.boolean(),
        from: z.array(number).length(3),
        units: z.record(text, text),
      })
      .partial(),
  }),
  message('check', {
    name: text,
    value: anyNumber,
    reference: number,
    tolerance: number,
    absolute: z.boolean(),
    source: text,
    passed: z.boolean(),
  }),
  message('checkpoint', {
    solve: number,
    time: number,
    position: number,
    stride: number,
    state: z.record(text, doubles),
  }),
  message('input', {
    path: text,
    bytes,
  }),
  message('mesh', {
    id: number,
    points: doubles,
    blocks: z.array(z.object({ type: z.enum(CELL_TYPES), nodes: integers })),
    regions: z.array(z.object({ name: text, dimension: number, cells: integers })),
  }),
  message('frame', {
    geometry: number,
    time: number,
    fields: z.array(
      z.object({
        name: text,
        location: z.enum(['point', 'cell']),
        kind: z.enum(['scalar', 'vector', 'tensor']),
        components: z.array(text),
        values: doubles,
        categories: z.array(text).optional(),
      }),
    ),
  }),
  message('conditions', {
    conditions: z.array(
      z.object({
        kind: z.enum(['support', 'motion', 'load', 'tie']),
        region: text,
        label: text,
        places: doubles,
        vectors: doubles,
        normals: doubles.optional(),
      }),
    ),
  }),
  message('iteration', { iteration: number, residual: anyNumber }),
  message('step', { time: number, accepted: z.boolean() }),
  message('curve', {
    chart: text,
    xLabel: text,
    yLabel: text,
    series: text,
    x: z.array(number),
    y: z.array(number),
  }),
  message('table', {
    name: text,
    columns: z.array(text),
    rows: z.array(z.array(z.union([anyNumber, text]))),
  }),
  message('end', {
    status: z.enum(['finished', 'stopped', 'failed']),
    error: z
      .object({
        message: text,
        file: text.optional(),
        line: number.optional(),
        column: number.optional(),
        stack: text.optional(),
      })
      .optional(),
  }),
]);

export function describeIssue({ issues: [issue] }: z.ZodError): string {
  return `${issue.path.join('.') || 'the value'}: ${issue.message}`;
}
