/** Structured meshes of curved shapes. */
import {
  briefPoint,
  InputError,
  requireCount,
  requireKnownKeys,
  requirePositive,
} from '../errors.ts';
import { range } from '../linalg/vector.ts';
import { merge } from './editing.ts';
import { Mesh } from './mesh.ts';
import { rectangle, type RectangleOptions } from './structured.ts';
import { requireVector } from './transforms.ts';

type Cells = Pick<RectangleOptions, 'cells' | 'grading' | 'element' | 'diagonals'>;
const CELL_OPTIONS = ['cells', 'grading', 'element', 'diagonals'];

const SIDES = ['y0', 'x1', 'y1', 'x0'] as const;

/** A point of a side, for a share from 0 to 1 of the way. */
export type Side = (share: number) => readonly number[];

export interface BlockOptions extends Cells {
  /** Four corners, anticlockwise. */
  corners: readonly (readonly number[])[];
  /** Curves in place of straight sides. `y0` and `y1` run from `x0` to `x1`, the others upwards. */
  sides?: Partial<Record<(typeof SIDES)[number], Side>>;
}

/**
 * A grid on any four-sided shape (a Coons patch). The side from the first corner to the second is
 * `y0`, and then come `x1`, `y1` and `x0`.
 * @example block({ corners: [[0, 0], [48, 44], [48, 60], [0, 44]], cells: 16 })
 */
export function block(options: BlockOptions): Mesh {
  requireKnownKeys('block', options, [...CELL_OPTIONS, 'corners', 'sides']);
  const { corners: given, sides = {}, ...cells } = options;
  requireKnownKeys('sides', sides, SIDES);
  if (given?.length !== 4) throw new InputError('A block needs four corners.');
  const [a, b, c, d] = given.map((corner) => requireVector('A corner', corner).slice(0, 2));
  const blend = (p: readonly number[], q: readonly number[], share: number): number[] =>
    [0, 1].map((k) => (1 - share) * p[k] + share * q[k]);
  const tolerance = 1e-9 * Math.hypot(c[0] - a[0], c[1] - a[1]);
  const [bottom, right, top, left] = [
    [a, b],
    [b, c],
    [d, c],
    [a, d],
  ].map((ends, k): Side => {
    const side = sides[SIDES[k]] ?? ((share) => blend(ends[0], ends[1], share));
    if (
      ends.every(
        (end, share) => Math.hypot(side(share)[0] - end[0], side(share)[1] - end[1]) <= tolerance,
      )
    )
      return side;
    throw new InputError(
      `The side ${SIDES[k]} must run from ${briefPoint(ends[0])} to ${briefPoint(ends[1])}.`,
    );
  });
  return rectangle(cells).map((u, v) => {
    const [across, up, bilinear] = [
      blend(left(v), right(v), u),
      blend(bottom(u), top(u), v),
      blend(blend(a, b, u), blend(d, c, u), v),
    ];
    return [0, 1].map((k) => across[k] + up[k] - bilinear[k]);
  });
}

function renamed(mesh: Mesh, names: Record<string, string>): Mesh {
  const kept = mesh.regions.filter(({ name }) => Object.hasOwn(names, name ?? ''));
  return new Mesh({
    ...mesh,
    regions: kept.map((region) => ({ ...region, name: names[region.name ?? ''] })),
  });
}

export interface RingOptions extends Cells {
  inner: number;
  outer: number;
  /** Less than 360 gives a sector, whose straight edges are `start` and `end`. */
  degrees?: number;
}

/**
 * A ring about the origin, with the edges `inner` and `outer`. `cells` and `grading` count
 * outwards, then around.
 * @example ring({ inner: 0.01, outer: 1, cells: [16, 48], grading: [50, 1], element: 'quad9' })
 */
export function ring(options: RingOptions): Mesh {
  requireKnownKeys('ring', options, [...CELL_OPTIONS, 'inner', 'outer', 'degrees']);
  const { inner, outer, degrees = 360, ...cells } = options;
  const width = requirePositive('outer − inner', outer - requirePositive('inner', inner));
  if (requirePositive('degrees', degrees) > 360) throw new InputError('A ring spans at most 360°.');
  const flat = rectangle(cells);
  const bend = (mesh: Mesh): Mesh =>
    mesh.map((u, v) =>
      [Math.cos, Math.sin].map((f) => (inner + width * u) * f((v * degrees * Math.PI) / 180)),
    );
  const names = { x0: 'inner', x1: 'outer', body: 'body' };
  if (degrees < 360) return bend(renamed(flat, { ...names, y0: 'start', y1: 'end' }));
  // The seam is closed before bending, since cells near a tiny hole lie below any tolerance.
  const closed = renamed(flat, names).map((u, v) => [u, v === 1 ? 0 : v]);
  return bend(new Mesh(merge([closed], 0)));
}

/**
 * A disc about the origin, as a square with four curved blocks around it. Its edge is `boundary`.
 * `cells` counts along a quarter of that edge.
 */
export function disc(
  options: { radius: number; cells: number } & Pick<Cells, 'element' | 'diagonals'>,
): Mesh {
  requireKnownKeys('disc', options, ['radius', 'cells', 'element', 'diagonals']);
  const { radius, cells, ...type } = options;
  const [core, rim] = [0.4, Math.SQRT1_2].map((share) => share * requirePositive('radius', radius));
  const square = rectangle({
    ...type,
    cells: requireCount('cells', cells),
    origin: [-core, -core],
    size: 2 * core,
  });
  const petal = block({
    ...type,
    cells: [Math.ceil(cells / 2), cells],
    corners: [
      [core, -core],
      [rim, -rim],
      [rim, rim],
      [core, core],
    ],
    sides: {
      x1: (share) => [Math.cos, Math.sin].map((f) => radius * f(((share - 0.5) * Math.PI) / 2)),
    },
  });
  const petals = range(4).map((k) =>
    renamed(petal, { x1: 'boundary', body: 'body' }).rotate(90 * k),
  );
  return new Mesh(merge([renamed(square, { body: 'body' }), ...petals]));
}
