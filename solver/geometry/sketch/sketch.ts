/** A drawing as plain data, as a `.sketch` file holds it. A change here is a change of its format. */
import type { PlaneElement } from '../../mesh/structured.ts';

export const SKETCH_FORMAT = 'lamella-sketch';
export const SKETCH_VERSION = 1;

/** A number, or a formula of the sketch's parameters. Angles are in degrees. */
export type Dimension = number | string;

/** A place, measured from the origin or from another point. */
export type SketchPoint = { from?: string } & (
  { x: Dimension; y: Dimension } | { length: Dimension; angle: Dimension }
);

/** Points are given by their keys. */
export type Entity = { role?: 'hole' | 'slit' } & (
  | { type: 'line'; from: string; to: string }
  | { type: 'arc'; from: string; to: string; degrees: Dimension }
  | {
      type: 'arc';
      from: string;
      to: string;
      radius: Dimension;
      clockwise?: boolean;
      large?: boolean;
    }
  | { type: 'circle'; centre: string; radius: Dimension }
  | {
      type: 'ellipse';
      centre: string;
      a: Dimension;
      b: Dimension;
      angle: Dimension;
      start?: Dimension;
      end?: Dimension;
    }
  | { type: 'rectangle'; corner: string; width: Dimension; height: Dimension }
  | { type: 'spline'; through: string[]; closed?: boolean }
  | { type: 'nurbs'; degree: number; knots: number[]; controls: number[][] }
);

/** What is said of a point, an entity, or a part of one such as `rectangle1.top`. */
export interface SketchMark {
  name?: string;
  size?: Dimension;
  /** The radius that rounds a corner. The arc's key is the point's, with `.fillet`. */
  fillet?: Dimension;
}

/** What is said of an enclosed area. It is found from an edge, so it follows every dimension. */
export interface Area {
  edge: string;
  /** How far along the edge, from 0 to 1. */
  at: number;
  side: 'left' | 'right';
  name?: string;
  size?: Dimension;
  hole?: boolean;
}

export interface SketchMeshing {
  /** Its formula may use `x` and `y` too. */
  size?: Dimension;
  element?: PlaneElement;
  minAngle?: number;
  curveAngle?: number;
  growth?: number;
  periodic?: [string, string][];
}

export interface Sketch {
  format: typeof SKETCH_FORMAT;
  version: typeof SKETCH_VERSION;
  parameters: Record<string, number>;
  points: Record<string, SketchPoint>;
  entities: Record<string, Entity>;
  marks: Record<string, SketchMark>;
  areas: Area[];
  mesh: SketchMeshing;
}

export const emptySketch = (): Sketch => ({
  format: SKETCH_FORMAT,
  version: SKETCH_VERSION,
  parameters: {},
  points: {},
  entities: {},
  marks: {},
  areas: [],
  mesh: {},
});

/** The point or entity that a key such as `rectangle1.top` belongs to. */
export const ownerOf = (key: string): string => key.split('.')[0];

export function pointsOf(entity: Entity): string[] {
  if ('from' in entity) return [entity.from, entity.to];
  if ('centre' in entity) return [entity.centre];
  if ('corner' in entity) return [entity.corner];
  return 'through' in entity ? entity.through : [];
}

/** JSON with one line for each point, entity, mark and area. */
export function sketchText(sketch: Sketch): string {
  const inline = (value: unknown): string => JSON.stringify(value, null, 1).replace(/\n\s*/g, ' ');
  const section = (value: unknown): string => {
    if (typeof value !== 'object' || value === null) return inline(value);
    const isList = Array.isArray(value);
    const rows = Object.entries(value)
      .filter(([, item]) => item !== undefined)
      .map(([key, item]) => `\n    ${isList ? '' : `${inline(key)}: `}${inline(item)}`);
    const body = rows.length > 0 ? `${rows.join(',')}\n  ` : '';
    return isList ? `[${body}]` : `{${body}}`;
  };
  const rows = Object.entries(sketch).map(([key, value]) => `  "${key}": ${section(value)}`);
  return `{\n${rows.join(',\n')}\n}\n`;
}
