import { parseExpression } from '@babel/parser';
import { z } from 'zod';
import { InputError } from '../errors.ts';
import { type Sketch, SKETCH_FORMAT, SKETCH_VERSION } from '../geometry/sketch/sketch.ts';
import { PLANE_TYPES } from '../mesh/structured.ts';
import { textOf } from './text.ts';

const [text, number, flag] = [z.string(), z.number(), z.boolean().optional()];
const dimension = z.union([number, text], 'expected a number or a formula');
const name = text.min(1).optional();
const key = text.regex(/^[^.]+$/, 'a key must not hold a dot');

const role = z.enum(['hole', 'slit']).optional();

const entity = <Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<Shape & { type: z.ZodLiteral<Type>; role: typeof role }, z.core.$strict> =>
  z.strictObject({ type: z.literal(type), ...shape, role });

export const sketchSchema: z.ZodType<Sketch> = z.strictObject({
  format: z.literal(SKETCH_FORMAT),
  version: z.literal(SKETCH_VERSION),
  parameters: z.record(text, number).default({}),
  points: z.record(
    key,
    z.union(
      [
        z.strictObject({ from: name, x: dimension, y: dimension }),
        z.strictObject({ from: name, length: dimension, angle: dimension }),
      ],
      'expected x and y, or length and angle',
    ),
  ),
  entities: z.record(
    key,
    z.union(
      [
        entity('line', { from: text, to: text }),
        entity('arc', { from: text, to: text, degrees: dimension }),
        entity('arc', { from: text, to: text, radius: dimension, clockwise: flag, large: flag }),
        entity('circle', { centre: text, radius: dimension }),
        entity('ellipse', {
          centre: text,
          a: dimension,
          b: dimension,
          angle: dimension,
          start: dimension.optional(),
          end: dimension.optional(),
        }),
        entity('rectangle', { corner: text, width: dimension, height: dimension }),
        entity('spline', { through: z.array(text), closed: flag }),
        entity('nurbs', {
          degree: number,
          knots: z.array(number),
          controls: z.array(z.array(number).min(2).max(3)),
        }),
      ],
      'expected a line, arc, circle, ellipse, rectangle, spline or nurbs with just its own entries',
    ),
  ),
  marks: z
    .record(
      text,
      z.strictObject({ name, size: dimension.optional(), fillet: dimension.optional() }),
    )
    .default({}),
  areas: z
    .array(
      z.strictObject({
        edge: text,
        at: number,
        side: z.enum(['left', 'right']),
        name,
        size: dimension.optional(),
        hole: flag,
      }),
    )
    .default([]),
  mesh: z
    .strictObject({
      size: dimension,
      element: z.enum(PLANE_TYPES),
      minAngle: number,
      curveAngle: number,
      growth: number,
      periodic: z.array(z.tuple([text, text])),
    })
    .partial()
    .default({}),
});

/** Node's messages often give no place, so a parser that does is asked. */
function lineOfMistake(source: string, error: SyntaxError): number {
  const position = /position (\d+)/.exec(error.message)?.[1];
  if (position) return source.slice(0, Number(position)).split('\n').length;
  try {
    parseExpression(source);
  } catch (found) {
    return (found as { loc?: { line: number } }).loc?.line ?? 1;
  }
  const near = /"(.+)"(?:\.\.\.)? is not/s.exec(error.message)?.[1] ?? '';
  return source.slice(0, source.indexOf(near) + near.length / 2).split('\n').length;
}

export function readSketch(bytes: Uint8Array, fileName: string): Sketch {
  const source = textOf(bytes);
  let content: { format?: unknown; version?: unknown } | null;
  try {
    content = JSON.parse(source) as typeof content;
  } catch (error) {
    const line = lineOfMistake(source, error as SyntaxError);
    throw new InputError(
      `${fileName}, line ${line}: this is not valid JSON, or it ends too early.`,
    );
  }
  if (content?.format !== SKETCH_FORMAT)
    throw new InputError(`${fileName} is not a Lamella sketch.`);
  if (typeof content.version === 'number' && content.version > SKETCH_VERSION)
    throw new InputError(
      `${fileName} is of version ${content.version}, and needs a newer Lamella.`,
    );
  const { data, error } = sketchSchema.safeParse(content);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new InputError(`${fileName}, at ${path.join('.') || 'the top'}: ${message}.`);
}
