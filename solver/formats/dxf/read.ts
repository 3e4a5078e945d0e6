import { InputError, listNames } from '../../errors.ts';
import { DEGREE, direction, distance, plus, type Point, polar } from '../../geometry/plane.ts';
import { emptySketch, type Entity, type Sketch } from '../../geometry/sketch/sketch.ts';
import { nurbs } from '../../geometry/splines.ts';
import { type DxfRecord, readEntities } from './records.ts';

export interface Drawing {
  sketch: Sketch;
  /** How many entities were read, by type and by layer. */
  entities: Map<string, number>;
  layers: Map<string, number>;
  skipped: string[];
}

/** Gives the key of the point at a place. */
type PointAt = (place: Point) => string;

/** A drawing seen from below has its x reversed: `side` is then −1, and otherwise 1. */
type Converter = (record: DxfRecord, at: PointAt, side: number) => Entity[];

const [CLOSED, SPATIAL_POLYLINE, SURFACE, FRAME_VERTEX] = [1, 8, 16 + 64, 16];

function radiusOf(record: DxfRecord): number {
  if (record.number(40) > 0) return record.number(40);
  throw record.error('the radius must be positive');
}

/** A bulge is the tangent of a quarter of the arc's turn. */
function polyline(
  corners: { place: Point; bulge: number }[],
  isClosed: boolean,
  at: PointAt,
  side: number,
): Entity[] {
  return corners.slice(0, isClosed ? undefined : -1).flatMap(({ place, bulge }, k): Entity[] => {
    const next = corners[(k + 1) % corners.length].place;
    if (distance(place, next) === 0) return [];
    const [from, to] = [place, next].map(([x, y]) => at([side * x, y]));
    const degrees = (4 * side * Math.atan(bulge)) / DEGREE;
    return [bulge === 0 ? { type: 'line', from, to } : { type: 'arc', from, to, degrees }];
  });
}

/** The turn from a start to an end, anticlockwise. Equal ends make a full turn. */
function sweep(start: number, end: number): number {
  const degrees = (((end - start) % 360) + 360) % 360;
  return degrees < 1e-5 || degrees > 360 - 1e-5 ? 360 : degrees;
}

const CONVERTERS: Record<string, Converter> = {
  LINE: (record, at) =>
    polyline(
      [10, 11].map((code) => ({ place: record.point(code), bulge: 0 })),
      false,
      at,
      1,
    ),
  CIRCLE: (record, at, side) => [
    {
      type: 'circle',
      centre: at([side * record.number(10), record.number(20)]),
      radius: radiusOf(record),
    },
  ],
  ARC(record, at, side) {
    const degrees = sweep(record.number(50), record.number(51));
    if (degrees === 360) return CONVERTERS.CIRCLE(record, at, side);
    const [from, to] = [50, 51]
      .map((code) => plus(record.point(10), polar(radiusOf(record), record.number(code))))
      .map(([x, y]) => at([side * x, y]));
    return [{ type: 'arc', from, to, degrees: side * degrees }];
  },
  ELLIPSE(record, at, side) {
    const [a, angle] = [Math.hypot(...record.point(11)), direction(record.point(11)) / DEGREE];
    const start = record.number(41, 0) / DEGREE;
    const degrees = sweep(start, record.number(42, 0) / DEGREE);
    const span = degrees < 360 && { start: side * start, end: side * (start + degrees) };
    return [
      { type: 'ellipse', centre: at(record.point(10)), a, b: a * radiusOf(record), angle, ...span },
    ];
  },
  LWPOLYLINE(record, at, side) {
    const corners = record.points(10).map((place) => ({ place, bulge: 0 }));
    if (record.number(90, corners.length) !== corners.length)
      throw record.error(
        `${record.number(90)} vertices are announced, but there are ${corners.length}`,
      );
    let corner = -1;
    for (const group of record.groups) {
      if (group.code === 10) corner++;
      if (group.code === 42 && corner >= 0) corners[corner].bulge = record.numberOf(group);
    }
    return polyline(corners, (record.number(70, 0) & CLOSED) > 0, at, side);
  },
  POLYLINE(record, at, side) {
    const flags = record.number(70, 0);
    const corners = record.members
      .filter((vertex) => !(vertex.number(70, 0) & FRAME_VERTEX))
      .map((vertex) => ({ place: vertex.point(10), bulge: vertex.number(42, 0) }));
    return polyline(corners, (flags & CLOSED) > 0, at, flags & SPATIAL_POLYLINE ? 1 : side);
  },
  SPLINE(record, at) {
    const [weights, places] = [record.numbers(41), record.points(10)];
    if (places.length === 0) {
      const through = record.points(11).map(at);
      const repeats = through.length > 2 && through[0] === through.at(-1);
      const closed = repeats || (record.number(70, 0) & CLOSED) > 0;
      return [{ type: 'spline', through: repeats ? through.slice(1) : through, closed }];
    }
    const controls = places.map((place, k) =>
      weights.length > 0 ? [...place, weights[k] ?? 0] : place,
    );
    const [degree, knots] = [record.number(71), record.numbers(40)];
    try {
      nurbs(degree, knots, controls);
    } catch (error) {
      throw error instanceof InputError ? record.error(error.message.slice(0, -1)) : error;
    }
    return [{ type: 'nurbs', degree, knots, controls }];
  },
};

function reasonToSkip(record: DxfRecord): string | undefined {
  const { type } = record;
  if (!Object.hasOwn(CONVERTERS, type))
    return type === 'INSERT' ? 'INSERT (explode blocks before saving)' : type;
  if (record.number(67, 0) === 1) return `${type} in paper space`;
  if (type === 'POLYLINE' && record.number(70, 0) & SURFACE) return 'POLYLINE mesh';
  const isTilted = Math.hypot(record.number(210, 0), record.number(220, 0)) > 1e-9;
  return isTilted && type !== 'LINE' ? `${type} outside the xy plane` : undefined;
}

/** Reads the outlines of a DXF drawing, of all layers or of some. Edges are named by their layer. */
export function readDxf(bytes: Uint8Array, fileName: string, wanted?: readonly string[]): Drawing {
  const sketch = emptySketch();
  const [entities, layers, skipped, made] = [0, 1, 2, 3].map(() => new Map<string, number>());
  const count = (counts: Map<string, number>, key: string): number =>
    counts.set(key, (counts.get(key) ?? 0) + 1).get(key) ?? 0;
  const keys = new Map<string, string>();
  const at: PointAt = ([x, y]) => {
    const key = keys.get(`${x} ${y}`) ?? `point${keys.size + 1}`;
    keys.set(`${x} ${y}`, key);
    sketch.points[key] = { x: x + 0, y: y + 0 };
    return key;
  };
  for (const record of readEntities(bytes, fileName)) {
    const layer = (record.text(8) || '0').replace(/\\U\+([0-9A-F]{4})/gi, (_, code: string) =>
      String.fromCharCode(parseInt(code, 16)),
    );
    const reason = reasonToSkip(record);
    if (reason === undefined) count(layers, layer);
    if (reason !== undefined || wanted?.includes(layer) === false) {
      count(skipped, reason ?? `on layer ${layer}`);
      continue;
    }
    count(entities, record.type);
    for (const entity of CONVERTERS[record.type](record, at, record.number(230, 1) < 0 ? -1 : 1)) {
      const key = `${entity.type}${count(made, entity.type)}`;
      sketch.entities[key] = entity;
      if (layer !== '0') sketch.marks[key] = { name: layer };
    }
  }
  const unknown = wanted?.find((layer) => !layers.has(layer));
  if (unknown !== undefined)
    throw new InputError(
      `${fileName} has no outlines on a layer '${unknown}'. It has ${listNames(layers.keys())}.`,
    );
  const list = [...skipped].map(([what, number]) => `${number} ${what}`);
  if (made.size === 0)
    throw new InputError(
      `${fileName} has no outlines.${list.length > 0 ? ` It has ${list.join(', ')}.` : ''}`,
    );
  return { sketch, entities, layers, skipped: list };
}
