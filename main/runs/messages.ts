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

export const errorSchema = z.object({
  message: text,
  file: text.optional(),
  line: number.optional(),
  column: number.optional(),
  stack: text.optional(),
});

const [place, pair, container] = [
  z.array(number).min(2).max(3),
  z.tuple([number, number]),
  z.boolean().optional(),
];
const overlays = z.array(
  z.discriminatedUnion('shape', [
    z.object({ shape: z.literal('sphere'), centre: place, radius: number, container }),
    z.object({ shape: z.literal('cylinder'), from: place, to: place, radius: number, container }),
    z.object({ shape: z.literal('box'), min: place, max: place, container }),
    z.object({ shape: z.literal('profile'), points: z.array(place).min(2), container }),
  ]),
);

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
        colours: z.enum(['linear', 'log', 'diverging', 'cyclic', 'categorical']),
        range: pair,
        focus: z.object({ at: place, size: number.positive() }),
        time: number,
        contours: z.int().min(0).max(200),
        isosurface: number,
        threshold: pair,
        cut: z.object({
          kind: z.enum(['clip', 'slice']),
          axis: z.int().min(0).max(2),
          share: number.min(0).max(1),
          flips: z.boolean(),
        }),
        arrows: text,
        regions: z.boolean(),
        mirror: text.regex(/^[xyz]*$/),
        revolve: number.min(0).max(360),
        height: number,
        tube: number.positive(),
        chart: text,
        overlays,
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
    successes: number,
    keepsAll: z.boolean(),
    state: z.record(text, doubles),
  }),
  message('method', { name: text }),
  message('start', { source: text, state: z.record(text, doubles) }),
  message('fetch', { id: number }),
  message('grid', {
    id: number,
    cells: z.array(z.int().positive()).min(2).max(3),
    size: place,
    origin: place,
    axes: z.array(text).length(2).optional(),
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
    overlays: overlays.optional(),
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
    log: z.enum(['x', 'y', 'xy']).optional(),
    series: text,
    style: z.enum(['dashed', 'dots']).optional(),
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
    error: errorSchema.optional(),
  }),
]);

export function describeIssue({ issues: [issue] }: z.ZodError): string {
  return `${issue.path.join('.') || 'the value'}: ${issue.message}`;
}
