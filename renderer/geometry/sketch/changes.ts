/** Changes of a sketch by dragging, naming and deleting. Each writes to the sketch that it is given. */
import {
  anchorOf,
  type Dimension,
  distance,
  type Layout,
  minus,
  ownerOf,
  type Point,
  pointsOf,
  type Sketch,
  type SketchMark,
} from '../../../main/api/shared/sketch.ts';
import { tidy } from './dimensions.ts';

/** A point or an edge by its key, or an area by its face. */
export type Item = { kind: 'point' | 'edge'; key: string } | { kind: 'area'; key: number };

/** A dimension that is a formula holds, like a constraint. */
const shifted = (dimension: Dimension, by: number): Dimension =>
  typeof dimension === 'number' ? tidy(dimension + by) : dimension;

function shiftPoint(sketch: Sketch, key: string, [dx, dy]: Point): void {
  const [point, owner] = [sketch.points[key], sketch.entities[ownerOf(key)]];
  if (point && 'x' in point) [point.x, point.y] = [shifted(point.x, dx), shifted(point.y, dy)];
  if (owner?.type !== 'rectangle') return;
  const corner = key.slice(ownerOf(key).length);
  if (corner.includes('x')) owner.width = shifted(owner.width, dx);
  if (corner.includes('y')) owner.height = shifted(owner.height, dy);
}

export function drag(sketch: Sketch, { figure }: Layout, item: Item, from: Point, to: Point): void {
  if (item.kind === 'area') return;
  if (item.kind === 'point')
    return shiftPoint(sketch, item.key, minus(to, figure.places.get(item.key) ?? to));
  const entity = sketch.entities[ownerOf(item.key)];
  if (!entity || item.key.endsWith('.fillet')) return;
  if (entity.type === 'circle' && typeof entity.radius === 'number') {
    entity.radius = tidy(distance(to, figure.places.get(entity.centre) ?? to)) || entity.radius;
    return;
  }
  const keys = new Set(pointsOf(entity));
  for (const key of keys)
    if (!keys.has(sketch.points[key]?.from ?? '')) shiftPoint(sketch, key, minus(to, from));
}

/** Makes everything that uses one point use another. */
export function join(sketch: Sketch, key: string, target: string): void {
  const holdsBoth = Object.values(sketch.entities).some((entity) =>
    [key, target].every((own) => pointsOf(entity).includes(own)),
  );
  const isMeasuredFrom = Object.values(sketch.points).some(({ from }) => from === key);
  if (!sketch.points[key] || !sketch.points[target] || holdsBoth || isMeasuredFrom) return;
  const swap = (own: unknown): unknown =>
    Array.isArray(own) ? own.map(swap) : own === key ? target : own;
  for (const entity of Object.values(sketch.entities)) {
    for (const [field, value] of Object.entries(entity))
      if (['from', 'to', 'centre', 'corner', 'through'].includes(field))
        Object.assign(entity, { [field]: swap(value) });
  }
  if (sketch.marks[key]) sketch.marks[target] = { ...sketch.marks[key], ...sketch.marks[target] };
  forget(sketch, key);
}

function forget(sketch: Sketch, key: string): void {
  const without = <T>(all: Record<string, T>): Record<string, T> =>
    Object.fromEntries(Object.entries(all).filter(([own]) => ownerOf(own) !== key));
  Object.assign(sketch, {
    points: without(sketch.points),
    entities: without(sketch.entities),
    marks: without(sketch.marks),
  });
  sketch.areas = sketch.areas.filter(({ edge }) => ownerOf(edge) !== key);
}

/** Drops those of the given points that nothing needs. */
export function dropUnused(sketch: Sketch, keys: Iterable<string>): void {
  const used = new Set([
    ...Object.values(sketch.entities).flatMap(pointsOf),
    ...Object.values(sketch.points).map(({ from }) => from),
  ]);
  for (const key of keys)
    if (sketch.points[key] && !used.has(key) && !sketch.marks[key]?.name) forget(sketch, key);
}

export function remove(sketch: Sketch, layout: Layout, items: readonly Item[]): void {
  const doomed = new Set<string>();
  for (const item of items) {
    if (item.kind === 'area') mark(sketch, layout, item, { hole: true });
    else if (item.key.endsWith('.fillet'))
      mark(
        sketch,
        layout,
        { kind: 'point', key: item.key.replace(/\.fillet$/, '') },
        { fillet: undefined },
      );
    else doomed.add(ownerOf(item.key));
  }
  const entities = Object.entries(sketch.entities);
  for (const [key, entity] of entities)
    if (pointsOf(entity).some((point) => sketch.points[point] && doomed.has(point)))
      doomed.add(key);
  const loosened = entities.flatMap(([key, entity]) => (doomed.has(key) ? pointsOf(entity) : []));
  for (const key of doomed) forget(sketch, key);
  // What hung on a deleted point stays where it was.
  const pin = (key: string): string => {
    if (!doomed.has(ownerOf(key))) return key;
    const [[x, y], own] = [layout.figure.places.get(key) ?? [0, 0], key.replace('.', '_')];
    sketch.points[own] = { x: tidy(x), y: tidy(y) };
    return own;
  };
  for (const point of Object.values(sketch.points)) point.from &&= pin(point.from);
  for (const entity of Object.values(sketch.entities)) {
    if ('from' in entity) [entity.from, entity.to] = [pin(entity.from), pin(entity.to)];
    if ('centre' in entity) entity.centre = pin(entity.centre);
    if ('corner' in entity) entity.corner = pin(entity.corner);
    if ('through' in entity) entity.through = entity.through.map(pin);
  }
  dropUnused(sketch, loosened);
}

export function markOf(sketch: Sketch, { entries }: Layout, item: Item): SketchMark {
  if (item.kind === 'area') return sketch.areas[entries[item.key] ?? -1] ?? {};
  return {
    ...(item.kind === 'edge' &&
      sketch.entities[ownerOf(item.key)] &&
      sketch.marks[ownerOf(item.key)]),
    ...sketch.marks[item.key],
  };
}

export function mark(
  sketch: Sketch,
  { arrangement, entries }: Layout,
  item: Item,
  values: SketchMark & { hole?: boolean },
): void {
  if (item.kind !== 'area') {
    const merged = { ...sketch.marks[item.key], ...values };
    Object.assign(sketch.marks, {
      [item.key]: Object.values(merged).some((value) => value !== undefined) ? merged : undefined,
    });
  } else if (arrangement) {
    const entry = entries[item.key] ?? sketch.areas.push(anchorOf(arrangement, item.key)) - 1;
    Object.assign(sketch.areas[entry], values);
  }
}
