/** Rigid tools and containers, as surfaces of revolution, boxes and lines. */
import { range } from '../linalg/vector.ts';
import type { Overlay } from '../run/events.ts';
import { lineLayer } from './arrows.ts';
import { combine, normalsTo, unit, type Vector3 } from './camera.ts';
import type { Layer } from './layer.ts';
import type { Placement } from './placement.ts';

const COLOUR = '#8a93a3';
const AROUND = 48;

/** Rows of places, of which neighbours span quads. A cage draws every so many rows and columns. */
interface Net {
  rows: Vector3[][];
  rowStep: number;
  columnStep: number;
}

/** Turns a profile of radii and heights about an axis. */
function lathe(
  origin: Vector3,
  axis: Vector3,
  profile: readonly (readonly number[])[],
  rowStep = 1,
): Net {
  const [u, v] = normalsTo(axis);
  const rows = profile.map(([radius, height]) =>
    range(AROUND + 1).map((k) =>
      combine(
        [1, origin],
        [height, axis],
        [radius * Math.cos((2 * Math.PI * k) / AROUND), u],
        [radius * Math.sin((2 * Math.PI * k) / AROUND), v],
      ),
    ),
  );
  return { rows, rowStep, columnStep: AROUND / 8 };
}

function netOf(
  overlay: Overlay,
  { scale, size }: Placement,
  isFlat: boolean,
  isRevolved: boolean,
): Net {
  const at = ([x, y, z = 0]: readonly number[]): Vector3 => [...scale([x, y, z])] as Vector3;
  const plain = (rows: Vector3[][]): Net => ({ rows, rowStep: 1, columnStep: 1 });
  if (overlay.shape === 'profile')
    return isRevolved
      ? lathe(
          at([0, 0]),
          [0, 1, 0],
          overlay.points.map(([x, y]) => [x / size, y / size]),
        )
      : plain([overlay.points.map(at)]);
  if (overlay.shape === 'box') {
    const [[x0, y0, z0], [x1, y1, z1]] = [at(overlay.min), at(overlay.max)];
    const rim = (z: number, far = y1): Vector3[] => [
      [x0, y0, z],
      [x1, y0, z],
      [x1, far, z],
      [x0, far, z],
      [x0, y0, z],
    ];
    return plain(isFlat ? [rim(z0, y0), rim(z0)] : [rim(z0, y0), rim(z0), rim(z1), rim(z1, y0)]);
  }
  const radius = overlay.radius / size;
  if (overlay.shape === 'sphere') {
    const meridian = range(25).map((k) => [
      radius * Math.sin((Math.PI * k) / 24),
      radius * Math.cos((Math.PI * k) / 24),
    ]);
    return isFlat
      ? {
          ...lathe(
            at(overlay.centre),
            [0, 0, 1],
            [
              [0, 0],
              [radius, 0],
            ],
          ),
          columnStep: Infinity,
        }
      : lathe(at(overlay.centre), [0, 0, 1], meridian, 4);
  }
  const axis = combine([1, at(overlay.to)], [-1, at(overlay.from)]);
  return lathe(at(overlay.from), unit(axis), [
    [0, 0],
    [radius, 0],
    [radius, Math.hypot(...axis)],
    [0, Math.hypot(...axis)],
  ]);
}

export function overlayLayer(
  overlay: Overlay,
  placement: Placement,
  isFlat: boolean,
  isRevolved: boolean,
): Layer {
  const { rows, rowStep, columnStep } = netOf(overlay, placement, isFlat, isRevolved);
  const width = rows[0].length;
  if (overlay.container || rows.length === 1) {
    const ends = rows.flatMap((row, i) =>
      row.flatMap((place, j) => [
        ...(j > 0 && i % rowStep === 0 ? [row[j - 1], place] : []),
        ...(i > 0 && (j + 1) % columnStep === 0 ? [rows[i - 1][j], place] : []),
      ]),
    );
    return { ...lineLayer(ends, COLOUR, overlay.container ? 1 : 3), lift: 0 };
  }
  const corners = range((rows.length - 1) * width).filter((k) => (k + 1) % width > 0);
  const vertices = Int32Array.from(
    corners.flatMap((k) => [k, k + 1, k + width, k + 1, k + width + 1, k + width]),
  );
  return {
    places: Float32Array.from(rows.flat(2)),
    width: 3,
    vertices,
    colour: COLOUR,
    isLit: !isFlat,
    lift: -1,
  };
}
