/** The drawing tools. Each turns a few clicks into a change of the sketch. */
import {
  ChartSpline,
  Circle,
  CircleDashed,
  Dot,
  Ellipse,
  Minus,
  Radius,
  RectangleHorizontal,
  Slice,
  Spline,
} from '@lucide/vue';
import type { Component } from 'vue';
import {
  cross,
  DEGREE,
  type Dimension,
  direction,
  distance,
  type Entity,
  Figure,
  minus,
  type Point,
  type Sketch,
  type SketchPoint,
  turnThrough,
} from '../../../main/api/shared/sketch.ts';
import { splitList, tidy, toDimension } from './dimensions.ts';

/** A click, which may have hit a point; or what was typed in its stead. */
export type Entry = { place: Point; point?: string } | { typed: string };

export interface Tool {
  name: string;
  key: string;
  icon: Component;
  /** What to do at each step. The last is repeated if the tool goes on until Enter. */
  prompts: string[];
  isOpenEnded?: boolean;
  /** Returns the key of what it made. */
  build(pen: Pen): string;
}

function freeKey(taken: object, stem: string): string {
  let count = 1;
  while (Object.hasOwn(taken, `${stem}${count}`)) count++;
  return `${stem}${count}`;
}

const rounded = (value: number): number => Number(value.toPrecision(4));

/** Reads entries in turn, and writes to a sketch. */
export class Pen {
  readonly sketch: Sketch;
  private readonly entries: Entry[];
  private last?: string;

  constructor(sketch: Sketch, entries: readonly Entry[]) {
    this.sketch = sketch;
    this.entries = [...entries];
  }

  /** The next entry as a point of the sketch: `x, y`, or from the last `@dx, dy` or `@length < angle`. */
  point(): string {
    const entry = this.entries.shift() as Entry;
    if ('point' in entry && entry.point) return (this.last = entry.point);
    const key = freeKey(this.sketch.points, 'point');
    this.sketch.points[key] =
      'typed' in entry
        ? this.parse(entry.typed)
        : { x: tidy(entry.place[0]), y: tidy(entry.place[1]) };
    return (this.last = key);
  }

  /** All entries that are left, as points. */
  points(): string[] {
    return [...this.entries].map(() => this.point());
  }

  /** The next entry as dimensions: typed, or measured to the click. */
  dimensions(names: string[], measure: (place: Point) => number[]): Dimension[] {
    const entry = this.entries.shift() as Entry;
    if (!('typed' in entry)) return measure(entry.place).map(tidy);
    const parts = splitList(entry.typed.replace(/^@/, ''));
    if (parts.length !== names.length) throw new Error(`Type ${names.join(', ')}.`);
    return parts.map((part) => toDimension(this.sketch, part));
  }

  placeOf(key: string): Point {
    const { places, problems } = new Figure(this.sketch);
    const place = places.get(key);
    if (place) return place;
    throw problems[0];
  }

  add(entity: Entity): string {
    const key = freeKey(this.sketch.entities, entity.role ?? entity.type);
    this.sketch.entities[key] = entity;
    return key;
  }

  private parse(text: string): SketchPoint {
    const from = text.startsWith('@') ? this.last : undefined;
    const isPolar = text.includes('<');
    const parts = splitList(text.replace(/^@/, '').replace('<', ','));
    if (parts.length !== 2)
      throw new Error('Type x, y; or from the last point @dx, dy or @length < angle.');
    const [first, second] = parts.map((part) => toDimension(this.sketch, part));
    return isPolar ? { from, length: first, angle: second } : { from, x: first, y: second };
  }
}

const NEXT = 'Click the next point, or type x, y or @dx, dy or @length < angle. Enter ends.';

const polyline =
  (role?: 'slit') =>
  (pen: Pen): string => {
    const keys = pen.points();
    return (
      keys
        .slice(1)
        .map((to, k) => pen.add({ type: 'line', from: keys[k], to, role }))
        .at(-1) ?? ''
    );
  };

const circle =
  (role?: 'hole') =>
  (pen: Pen): string => {
    const centre = pen.point();
    const [radius] = pen.dimensions(['the radius'], (place) => [
      distance(place, pen.placeOf(centre)),
    ]);
    return pen.add({ type: 'circle', centre, radius, role });
  };

function rectangle(pen: Pen): string {
  let corner = pen.point();
  const [x, y] = pen.placeOf(corner);
  const [width, height] = pen.dimensions(['width', 'height'], (place) => {
    if (place[0] < x || place[1] < y) {
      corner = freeKey(pen.sketch.points, 'point');
      pen.sketch.points[corner] = {
        x: tidy(Math.min(x, place[0])),
        y: tidy(Math.min(y, place[1])),
      };
    }
    return minus(place, [x, y]).map(Math.abs);
  });
  return pen.add({ type: 'rectangle', corner, width, height });
}

function arc(pen: Pen): string {
  const [from, to] = [pen.point(), pen.point()];
  const [degrees] = pen.dimensions(['the turn in degrees'], (place) => {
    const turn = turnThrough(pen.placeOf(from), place, pen.placeOf(to));
    return [
      Math.abs(turn - 45 * Math.round(turn / 45)) < 4 ? 45 * Math.round(turn / 45) : rounded(turn),
    ];
  });
  return pen.add({ type: 'arc', from, to, degrees });
}

function ellipse(pen: Pen): string {
  const centre = pen.point();
  let axis: Point = [1, 0];
  const [a] = pen.dimensions(['the first radius'], (place) => [
    Math.hypot(...(axis = minus(place, pen.placeOf(centre)))),
  ]);
  const [b] = pen.dimensions(['the second radius'], (place) => [
    Math.abs(cross(axis, minus(place, pen.placeOf(centre)))) / Math.hypot(...axis),
  ]);
  return pen.add({ type: 'ellipse', centre, a, b, angle: tidy(direction(axis) / DEGREE) });
}

function spline(pen: Pen): string {
  const through = pen.points();
  const closed = through.length > 3 && through[0] === through.at(-1);
  return pen.add(
    closed
      ? { type: 'spline', through: through.slice(0, -1), closed }
      : { type: 'spline', through },
  );
}

function fillet(pen: Pen): string {
  const corner = pen.point();
  const [radius] = pen.dimensions(['the radius'], (place) => [
    Number(distance(place, pen.placeOf(corner)).toPrecision(2)),
  ]);
  pen.sketch.marks[corner] = { ...pen.sketch.marks[corner], fillet: radius };
  return `${corner}.fillet`;
}

const start = (what: string): string => `Click ${what}, or type x, y.`;
const RADIUS = 'Click, or type the radius: a number, a formula, or name = number.';

export const TOOLS: Tool[] = [
  {
    name: 'Line',
    key: 'L',
    icon: Minus,
    prompts: [start('the start'), NEXT],
    isOpenEnded: true,
    build: polyline(),
  },
  {
    name: 'Arc',
    key: 'A',
    icon: Spline,
    prompts: [
      start('the start'),
      start('the end'),
      'Click a point on the arc, or type its turn in degrees.',
    ],
    build: arc,
  },
  {
    name: 'Rectangle',
    key: 'R',
    icon: RectangleHorizontal,
    prompts: [start('a corner'), 'Click the opposite corner, or type width, height.'],
    build: rectangle,
  },
  {
    name: 'Circle',
    key: 'C',
    icon: Circle,
    prompts: [start('the centre'), RADIUS],
    build: circle(),
  },
  {
    name: 'Ellipse',
    key: 'E',
    icon: Ellipse,
    prompts: [
      start('the centre'),
      'Click the end of one axis, or type its radius.',
      'Click, or type the other radius.',
    ],
    build: ellipse,
  },
  {
    name: 'Spline',
    key: 'S',
    icon: ChartSpline,
    prompts: [start('the start'), NEXT],
    isOpenEnded: true,
    build: spline,
  },
  { name: 'Fillet', key: 'F', icon: Radius, prompts: ['Click a corner.', RADIUS], build: fillet },
  {
    name: 'Hole',
    key: 'H',
    icon: CircleDashed,
    prompts: [start('the centre'), RADIUS],
    build: circle('hole'),
  },
  {
    name: 'Slit',
    key: 'K',
    icon: Slice,
    prompts: [start('the start'), NEXT],
    isOpenEnded: true,
    build: polyline('slit'),
  },
  {
    name: 'Point',
    key: 'P',
    icon: Dot,
    prompts: [start('the place')],
    build: (pen) => pen.point(),
  },
];
