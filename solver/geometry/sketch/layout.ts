/** Decides which areas of a sketch hold material. */
import { InputError } from '../../errors.ts';
import { arrange, type Arrangement, OUTSIDE } from '../arrangement.ts';
import { type Mark, namedPlaces } from '../body.ts';
import { outlineProblems } from '../outline-check.ts';
import { Figure, type KeyedStroke } from './figure.ts';
import type { Area, Sketch } from './sketch.ts';

export interface Layout {
  readonly figure: Figure;
  readonly arrangement?: Arrangement<KeyedStroke>;
  /** For each face, the place of its entry in the sketch's `areas`, and its material if any. */
  readonly entries: readonly (number | undefined)[];
  readonly fills: readonly (Mark | undefined)[];
  readonly problems: readonly InputError[];
}

function faceOf({ edges }: Arrangement<KeyedStroke>, { edge, at, side }: Area): number {
  for (const { origins, sides } of edges) {
    for (const { stroke, start, end } of origins) {
      // Edges of a closed curve may run beyond t = 1.
      const holds = (t: number): boolean => (t - start) * (t - end) <= 0;
      if (stroke.key === edge && (holds(at) || holds(at + 1)))
        return sides[(side === 'left') === start < end ? 0 : 1];
    }
  }
  return OUTSIDE;
}

/** An anchor for a face: best on an edge that is a whole stroke, which no dimension can take away. */
export function anchorOf(
  { edges }: Arrangement<KeyedStroke>,
  face: number,
): Pick<Area, 'edge' | 'at' | 'side'> {
  const anchors = edges.flatMap(({ sides, origins: [{ stroke, start, end }] }) => {
    if (sides.filter((side) => side === face).length !== 1) return [];
    const isOuter = sides.includes(OUTSIDE);
    const side = (sides[0] === face) === start < end ? ('left' as const) : ('right' as const);
    const at = Number((((start + end) / 2) % 1).toPrecision(6));
    return [{ edge: stroke.key, at, side, merit: Math.abs(end - start) + Number(isOuter) / 100 }];
  });
  const { edge, at, side } = anchors.reduce((a, b) => (b.merit > a.merit ? b : a));
  return { edge, at, side };
}

/** What lies in material is a hole, and what lies in a hole is material, unless the sketch says so. */
export function layOut(sketch: Sketch): Layout {
  const figure = new Figure(sketch);
  let arrangement: Arrangement<KeyedStroke>;
  try {
    arrangement = arrange(figure.strokes, namedPlaces(figure.points));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { figure, entries: [], fills: [], problems: [...figure.problems, error] };
  }
  const { faces } = arrangement;
  const entries: (number | undefined)[] = faces.map(() => undefined);
  sketch.areas.forEach((area, k) => {
    const face = faceOf(arrangement, area);
    if (face !== OUTSIDE) entries[face] = k;
  });
  const fills: (Mark | undefined)[] = faces.map(() => undefined);
  // A face comes after the larger one that it lies in.
  faces.forEach(({ within, loops }, face) => {
    const area = sketch.areas[entries[face] ?? -1] as Area | undefined;
    const isCutOut = loops.size > (faces[within]?.loops.size ?? 0);
    if (area?.hole ?? (isCutOut || fills[within] !== undefined)) return;
    fills[face] = { name: area?.name };
    figure.about(
      area?.name ?? 'An area',
      () => (fills[face] = { name: area?.name, size: figure.size(area?.size) }),
    );
  });
  const problems = [...figure.problems, ...outlineProblems(arrangement)];
  return { figure, arrangement, entries, fills, problems };
}

/** The names that a sketch's mesh will have. */
export function sketchNames({ marks, areas }: Sketch): string[] {
  return [
    ...new Set(['body', ...[...areas, ...Object.values(marks)].flatMap(({ name }) => name ?? [])]),
  ];
}
