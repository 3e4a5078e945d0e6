/** A parallel projection, as plain data. */
export type Vector3 = [number, number, number];

export interface Camera {
  readonly target: Vector3;
  /** Unit vectors: towards the viewer, and up on the screen. */
  readonly back: Vector3;
  readonly up: Vector3;
  readonly halfHeight: number;
  /** The size of what is shown, which sets the depth range. */
  readonly reach: number;
  /** In a diagram, the factor by which x is drawn longer than y. */
  readonly stretch?: number;
}

export interface Viewport {
  readonly width: number;
  readonly height: number;
}

export const cross = (a: Vector3, b: Vector3): Vector3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const combine = (...terms: [number, Vector3][]): Vector3 =>
  [0, 1, 2].map((axis) =>
    terms.reduce((sum, [factor, vector]) => sum + factor * vector[axis], 0),
  ) as Vector3;
export const unit = (a: Vector3): Vector3 => combine([1 / (Math.hypot(...a) || 1), a]);

export const rightOf = ({ up, back }: Camera): Vector3 => cross(up, back);

/** Looks from a direction, with z up; or with y up, when looking along z or if a fourth entry is 1. */
export function lookFrom(direction: readonly number[]): Camera {
  const back = unit(direction.some(Boolean) ? (direction.slice(0, 3) as Vector3) : [0, 0, 1]);
  const right = unit(
    cross(Math.abs(back[2]) > 0.999 || direction[3] === 1 ? [0, 1, 0] : [0, 0, 1], back),
  );
  return { target: [0, 0, 0], back, up: cross(back, right), halfHeight: 1, reach: 1 };
}

/** Two unit vectors across an axis. For an axis in the x–y plane, the first lies in it too. */
export function normalsTo(axis: Vector3): [Vector3, Vector3] {
  const first = unit(cross(axis, Math.abs(unit(axis)[2]) > 0.9 ? [1, 0, 0] : [0, 0, 1]));
  return [first, unit(cross(axis, first))];
}

/** Where a view starts. */
export const homeCamera = (isFlat: boolean, from: readonly number[] = [0.9, -1.5, 0.95]): Camera =>
  lookFrom(isFlat ? [0, 0, 1] : from);

/** Frames all places, and leaves a margin of some pixels free on the right. */
export function fit(
  camera: Camera,
  clouds: readonly Float32Array[],
  { width, height }: Viewport,
  margin: number,
): Camera {
  const axes = [rightOf(camera), camera.up, camera.back];
  const [across, along, depth] = axes.map(([x, y, z]) => {
    let [low, high] = [Infinity, -Infinity];
    for (const places of clouds) {
      for (let k = 0; k < places.length; k += 3) {
        const value = x * places[k] + y * places[k + 1] + z * places[k + 2];
        if (value < low) low = value;
        if (value > high) high = value;
      }
    }
    return low > high ? { middle: 0, span: 1 } : { middle: (low + high) / 2, span: high - low };
  });
  const free = Math.min(margin, width / 3);
  const halfHeight = 0.58 * Math.max(along.span, (across.span * height) / (width - free)) || 1;
  const target = combine(
    [across.middle + (free * halfHeight) / height, axes[0]],
    [along.middle, axes[1]],
    [depth.middle, axes[2]],
  );
  return {
    ...camera,
    target,
    halfHeight,
    reach: Math.hypot(across.span, along.span, depth.span) || 1,
  };
}

/** The few places that bound the clouds, as seen by a camera or along an axis. They frame as all would. */
export function outermost(clouds: readonly Float32Array[], camera: Camera): Float32Array {
  const axes: Vector3[] = [
    rightOf(camera),
    camera.up,
    camera.back,
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const found: number[] = [];
  for (const places of clouds) {
    for (const [x, y, z] of axes) {
      let [low, high, lowest, highest] = [Infinity, -Infinity, 0, 0];
      for (let k = 0; k < places.length; k += 3) {
        const value = x * places[k] + y * places[k + 1] + z * places[k + 2];
        if (value < low) [low, lowest] = [value, k];
        if (value > high) [high, highest] = [value, k];
      }
      if (low <= high) for (const k of [lowest, highest]) found.push(...places.subarray(k, k + 3));
    }
  }
  return Float32Array.from(found);
}

export function pan(camera: Camera, dx: number, dy: number, { height }: Viewport): Camera {
  const pixel = (2 * camera.halfHeight) / height;
  return {
    ...camera,
    target: combine(
      [1, camera.target],
      [(-dx * pixel) / (camera.stretch ?? 1), rightOf(camera)],
      [dy * pixel, camera.up],
    ),
  };
}

/** Zooms so that the place under a pixel stays there. */
export function zoom(
  camera: Camera,
  factor: number,
  x: number,
  y: number,
  viewport: Viewport,
): Camera {
  const halfHeight = Math.min(
    Math.max(camera.halfHeight * factor, 1e-6 * camera.reach),
    100 * camera.reach,
  );
  const [dx, dy] = [x - viewport.width / 2, y - viewport.height / 2];
  return pan({ ...pan(camera, -dx, -dy, viewport), halfHeight }, dx, dy, viewport);
}

export function orbit(camera: Camera, dx: number, dy: number): Camera {
  const [yaw, pitch] = [dx / 150, dy / 150];
  const turned = combine([Math.cos(yaw), camera.back], [-Math.sin(yaw), rightOf(camera)]);
  return {
    ...camera,
    back: unit(combine([Math.cos(pitch), turned], [Math.sin(pitch), camera.up])),
    up: unit(combine([Math.cos(pitch), camera.up], [-Math.sin(pitch), turned])),
  };
}
