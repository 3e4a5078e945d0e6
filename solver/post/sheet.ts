/** A surface with values on it, and the ways to cut, mirror and revolve it. */
import { range } from '../linalg/vector.ts';
import type { Vector3 } from './camera.ts';
import type { Skin } from './skin.ts';

export interface Sheet extends Pick<
  Skin,
  'triangles' | 'cellOf' | 'edges' | 'outline' | 'outlineCells' | 'borders'
> {
  /** At each vertex: where it is drawn, where it lies in the body at rest, and its value. */
  readonly places: Float32Array;
  readonly rest: Float32Array;
  readonly values: Float64Array;
}

type ListName = keyof Omit<Sheet, 'places' | 'rest' | 'values'>;

/** A sheet under way. A vertex is the seven numbers of its place, its place at rest and its value. */
export class SheetBuilder {
  readonly lists: Record<ListName, number[]> = {
    triangles: [],
    cellOf: [],
    edges: [],
    outline: [],
    outlineCells: [],
    borders: [],
  };
  private readonly numbers: number[] = [];

  vertex(numbers: readonly number[]): number {
    return this.numbers.push(...numbers) / 7 - 1;
  }

  /** Adds a convex polygon. */
  polygon(corners: readonly number[], cell: number): void {
    for (let k = 2; k < corners.length; k++) {
      this.lists.triangles.push(corners[0], corners[k - 1], corners[k]);
      this.lists.cellOf.push(cell);
    }
  }

  finish(): Sheet {
    const { numbers, lists } = this;
    const count = numbers.length / 7;
    const triples = (first: number): Float32Array =>
      new Float32Array(3 * count).map((_, k) => numbers[7 * Math.floor(k / 3) + first + (k % 3)]);
    const packed = Object.fromEntries(
      Object.entries(lists).map(([name, list]) => [name, new Int32Array(list)]),
    ) as Record<ListName, Int32Array>;
    return {
      ...packed,
      places: triples(0),
      rest: triples(3),
      values: new Float64Array(count).map((_, k) => numbers[7 * k + 6]),
    };
  }
}

export type Vertices = Pick<Sheet, 'places' | 'rest' | 'values'>;

export const numbersAt = ({ places, rest, values }: Vertices, k: number): number[] => [
  places[3 * k],
  places[3 * k + 1],
  places[3 * k + 2],
  rest[3 * k],
  rest[3 * k + 1],
  rest[3 * k + 2],
  values[k],
];

/** Where a level that is `p` at `a` and `q` at `b` passes through zero. */
export const crossing = (
  a: readonly number[],
  b: readonly number[],
  p: number,
  q: number,
): number[] => a.map((value, k) => value + (p / (p - q)) * (b[k] - value));

export function joinSheets(sheets: readonly Sheet[]): Sheet {
  const joined = <List extends Float32Array | Float64Array | Int32Array>(
    Type: new (length: number) => List,
    name: keyof Sheet,
    isIndex = false,
  ): List => {
    const result = new Type(sheets.reduce((length, sheet) => length + sheet[name].length, 0));
    let [place, firstVertex] = [0, 0];
    for (const sheet of sheets) {
      result.set(isIndex ? sheet[name].map((vertex) => vertex + firstVertex) : sheet[name], place);
      [place, firstVertex] = [place + sheet[name].length, firstVertex + sheet.values.length];
    }
    return result;
  };
  const [triangles, edges, outline, borders] = (
    ['triangles', 'edges', 'outline', 'borders'] as const
  ).map((name) => joined(Int32Array, name, true));
  return {
    places: joined(Float32Array, 'places'),
    rest: joined(Float32Array, 'rest'),
    values: joined(Float64Array, 'values'),
    cellOf: joined(Int32Array, 'cellOf'),
    outlineCells: joined(Int32Array, 'outlineCells'),
    triangles,
    edges,
    outline,
    borders,
  };
}

/** Keeps the part where the level is negative. The cut joins the outline. */
export function clipSheet(sheet: Sheet, levels: Float64Array): Sheet {
  const builder = new SheetBuilder();
  const { lists } = builder;
  const known = new Int32Array(levels.length).fill(-1);
  const keep = (a: number): number =>
    known[a] >= 0 ? known[a] : (known[a] = builder.vertex(numbersAt(sheet, a)));
  const cut = (a: number, b: number): number =>
    builder.vertex(crossing(numbersAt(sheet, a), numbersAt(sheet, b), levels[a], levels[b]));
  const isIn = (vertex: number): boolean => levels[vertex] <= 0;
  sheet.cellOf.forEach((cell, triangle) => {
    const [corners, cuts]: number[][] = [[], []];
    for (let k = 0; k < 3; k++) {
      const [a, b] = [
        sheet.triangles[3 * triangle + k],
        sheet.triangles[3 * triangle + ((k + 1) % 3)],
      ];
      if (isIn(a)) corners.push(keep(a));
      if (isIn(a) !== isIn(b)) corners.push(cuts[cuts.push(cut(a, b)) - 1]);
    }
    builder.polygon(corners, cell);
    if (cuts.length === 2 && lists.outline.push(...cuts)) lists.outlineCells.push(cell);
  });
  for (const name of ['edges', 'outline', 'borders'] as const) {
    for (let k = 0; k < sheet[name].length; k += 2) {
      const [a, b] = [sheet[name][k], sheet[name][k + 1]];
      if (!isIn(a) && !isIn(b)) continue;
      lists[name].push(isIn(a) ? keep(a) : cut(a, b), isIn(b) ? keep(b) : cut(a, b));
      if (name === 'outline') lists.outlineCells.push(sheet.outlineCells[k / 2]);
    }
  }
  return builder.finish();
}

/** The ends of the segments along which the values are one of some levels. */
export function contourEnds(
  { triangles, places, values }: Sheet,
  levels: readonly number[],
): Vector3[] {
  const ends: Vector3[] = [];
  for (let first = 0; first < triangles.length; first += 3) {
    const [p, q, r] = [
      values[triangles[first]],
      values[triangles[first + 1]],
      values[triangles[first + 2]],
    ];
    for (const level of levels) {
      if (!(level > Math.min(p, q, r) && level <= Math.max(p, q, r))) continue;
      for (let k = 0; k < 3; k++) {
        const [a, b] = [triangles[first + k], triangles[first + ((k + 1) % 3)]];
        const placeOf = (vertex: number): number[] =>
          Array.from(places.subarray(3 * vertex, 3 * vertex + 3));
        if (values[a] < level !== values[b] < level)
          ends.push(
            crossing(placeOf(a), placeOf(b), values[a] - level, values[b] - level) as Vector3,
          );
      }
    }
  }
  return ends;
}

/** Adds the image in the plane where a coordinate has a value. */
export function mirrorSheet(sheet: Sheet, axis: number, plane: number, negates = false): Sheet {
  return joinSheets([
    sheet,
    {
      ...sheet,
      values: negates ? sheet.values.map((value) => -value) : sheet.values,
      places: sheet.places.map((value, k) => (k % 3 === axis ? 2 * plane - value : value)),
    },
  ]);
}

const DEGREES_PER_STEP = 5;

/** Turns a plane sheet about the line x = `axis`, z = `level`: its outline becomes a wall, and itself both ends. */
export function revolveSheet(sheet: Sheet, degrees: number, axis: number, level: number): Sheet {
  const steps = Math.ceil(degrees / DEGREES_PER_STEP);
  const turned = (x: number, y: number, step: number): number[] => {
    const angle = ((step / steps) * degrees * Math.PI) / 180;
    return [axis + (x - axis) * Math.cos(angle), y, level - (x - axis) * Math.sin(angle)];
  };
  const wall = new SheetBuilder();
  sheet.outlineCells.forEach((cell, segment) => {
    const [first, second] = [0, 1].map((end) => {
      const [x, y, , ...others] = numbersAt(sheet, sheet.outline[2 * segment + end]);
      return range(steps + 1).map((step) => wall.vertex([...turned(x, y, step), ...others]));
    });
    for (const step of range(steps))
      wall.polygon([first[step], second[step], second[step + 1], first[step + 1]], cell);
  });
  const places = sheet.places.slice();
  for (let k = 0; k < places.length; k += 3) places.set(turned(places[k], places[k + 1], steps), k);
  return joinSheets(degrees < 360 ? [sheet, { ...sheet, places }, wall.finish()] : [wall.finish()]);
}
