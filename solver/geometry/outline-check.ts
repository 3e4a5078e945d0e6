import { DisjointSets } from '../linalg/graph.ts';
import type { Arrangement, Stroke } from './arrangement.ts';
import { distance, GeometryError } from './plane.ts';

/** Finds the loose ends of outlines, and the places where one crosses itself. */
export function outlineProblems({ vertices, edges }: Arrangement): GeometryError[] {
  const passing = vertices.places.map((): Stroke[] => []);
  const ending = vertices.places.map((): Stroke[] => []);
  const [degrees, slitEnds] = [vertices.places.map(() => 0), new Set<number>()];
  const numbers = new Map<Stroke, number>();
  for (const { ends, origins } of edges) {
    // A stroke drawn twice counts once.
    const [{ stroke, start, end }] = origins;
    if (!numbers.has(stroke)) numbers.set(stroke, numbers.size);
    ends.forEach((vertex, k) => {
      const t = k === 0 ? start : end;
      if (origins.some((origin) => origin.stroke.isSlit)) slitEnds.add(vertex);
      if (origins.every((origin) => origin.stroke.isSlit)) return;
      degrees[vertex]++;
      (!stroke.curve.isClosed && (t === 0 || t === 1) ? ending : passing)[vertex].push(stroke);
    });
  }
  // An outline is a run of strokes that meet end to end, two at a time.
  const outlines = new DisjointSets(numbers.size);
  const outlineOf = (stroke: Stroke): number => outlines.find(numbers.get(stroke) ?? 0);
  for (const strokes of ending)
    if (strokes.length === 2) outlines.join(outlineOf(strokes[0]), outlineOf(strokes[1]));
  const looseEnds = vertices.places.filter(
    (_, vertex) => degrees[vertex] === 1 && !slitEnds.has(vertex),
  );
  const open = looseEnds.slice(0, 50).map((place) => {
    const gap = looseEnds.reduce(
      (least, other) => (other === place ? least : Math.min(least, distance(place, other))),
      Infinity,
    );
    const nearest =
      gap < Infinity ? `The nearest other end is ${Number(gap.toPrecision(3))} away. ` : '';
    return new GeometryError(
      'The outline is open',
      place,
      `${nearest}Close it, or make the line a slit.`,
    );
  });
  const crossed = passing.flatMap((strokes, vertex) =>
    new Set(strokes.map(outlineOf)).size < strokes.length / 2
      ? [new GeometryError('The outline crosses itself', vertices.places[vertex])]
      : [],
  );
  return [...crossed, ...open];
}
