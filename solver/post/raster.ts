/** Draws a picture without a graphics card, for thumbnails and reports. */
import { fillView } from './axes.ts';
import { type Camera, combine, cross, fit, homeCamera, unit, type Vector3 } from './camera.ts';
import { NO_VALUE, toRgb } from './colours.ts';
import { type Layer, LIGHT } from './layer.ts';
import { projection } from './picking.ts';
import type { Picture } from './picture.ts';

/** Each pixel is the mean of so many samples across and down. */
const SAMPLES = 2;

class Canvas {
  readonly colours: Float32Array;
  readonly depths: Float32Array;
  private readonly width: number;
  private readonly height: number;

  constructor(width: number, height: number) {
    [this.width, this.height] = [width, height];
    this.colours = new Float32Array(4 * width * height);
    this.depths = new Float32Array(width * height).fill(-Infinity);
  }

  plot(x: number, y: number, depth: number, rgb: readonly number[], opacity = 1): void {
    const k = y * this.width + x;
    if (x < 0 || x >= this.width || !(depth >= this.depths[k])) return;
    this.depths[k] = depth;
    for (let c = 0; c < 4; c++)
      this.colours[4 * k + c] += opacity * ((rgb[c] ?? 1) - this.colours[4 * k + c]);
  }

  triangle([a, b, c]: Vector3[], colourAt: (u: number, v: number, w: number) => number[]): void {
    const area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    const [[left, right], [top, bottom]] = [this.width, this.height].map((limit, axis) => [
      Math.max(0, Math.ceil(Math.min(a[axis], b[axis], c[axis]))),
      Math.min(limit - 1, Math.max(a[axis], b[axis], c[axis])),
    ]);
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const u = ((b[0] - x) * (c[1] - y) - (b[1] - y) * (c[0] - x)) / area;
        const v = ((c[0] - x) * (a[1] - y) - (c[1] - y) * (a[0] - x)) / area;
        const w = 1 - u - v;
        if (Math.min(u, v, w) >= -1e-9)
          this.plot(x, y, u * a[2] + v * b[2] + w * c[2], colourAt(u, v, w));
      }
    }
  }

  line([a, b]: Vector3[], rgb: number[], opacity: number): void {
    const steps = Math.min(4 * this.width, Math.ceil(Math.hypot(b[0] - a[0], b[1] - a[1])));
    for (let k = 0; k < steps; k++) {
      const [x, y, depth] = combine([1 - k / steps, a], [k / steps, b]);
      this.plot(Math.round(x), Math.round(y), depth, rgb, opacity);
    }
  }
}

function shader({ palette, isStepped }: NonNullable<Layer['shades']>): (shade: number) => number[] {
  const [colours, blank] = [palette.map(toRgb), toRgb(NO_VALUE)];
  return (shade) => {
    if (Number.isNaN(shade)) return blank;
    const place = Math.max(
      0,
      Math.min(
        colours.length - 1,
        isStepped ? Math.floor(shade * colours.length) : shade * (colours.length - 1),
      ),
    );
    return combine(
      [1 - (place % 1), colours[Math.floor(place)]],
      [place % 1, colours[Math.ceil(place)]],
    );
  };
}

export const cameraFor = (
  { framed, isFlat, from, axes }: Picture,
  width: number,
  height: number,
): Camera => (axes ? fillView : fit)(homeCamera(isFlat, from), framed, { width, height }, 0);

/** Red, green, blue and opacity for each pixel, row by row. */
export function rasterize(
  picture: Picture,
  width: number,
  height: number,
  camera = cameraFor(picture, width, height),
): Uint8Array {
  const viewport = { width: SAMPLES * width, height: SAMPLES * height };
  const [canvas, project] = [
    new Canvas(viewport.width, viewport.height),
    projection(camera, viewport),
  ];
  const [pixel, light] = [(2 * camera.halfHeight) / viewport.height, unit([...LIGHT.from])];
  for (const layer of Object.values(picture.layers)) {
    if (!layer) continue;
    const { vertices, shades, lift = 0 } = layer;
    const [pixels, rgb, colourOf] = [
      project(layer.places),
      toRgb(layer.colour ?? '#ffffff'),
      shades && shader(shades),
    ];
    for (let first = 0; layer.width > 1 && first < vertices.length; first += layer.width) {
      const own = Array.from(vertices.subarray(first, first + layer.width));
      const corners = own.map((k): Vector3 => [
        pixels[3 * k],
        pixels[3 * k + 1],
        pixels[3 * k + 2] / pixel + SAMPLES * lift,
      ]);
      if (layer.width === 2) {
        canvas.line(corners, rgb, layer.opacity ?? 1);
        continue;
      }
      const [x, y, z] = unit(
        cross(
          combine([1, corners[1]], [-1, corners[0]]),
          combine([1, corners[2]], [-1, corners[0]]),
        ),
      );
      // Rows count downwards.
      const facing = Math.sign(z) * (x * light[0] - y * light[1] + z * light[2]);
      const brightness = layer.isLit ? LIGHT.ambient + LIGHT.diffuse * Math.max(0, facing) : 1;
      const [p, q, r] = own.map((k) => shades?.values[shades.onItems ? first / 3 : k] ?? 0);
      canvas.triangle(corners, (u, v, w) =>
        (colourOf?.(u * p + v * q + w * r) ?? rgb).map((value) => Math.min(1, brightness * value)),
      );
    }
  }
  const mean = (k: number, channel: number): number => {
    const first = SAMPLES * (Math.floor(k / width) * viewport.width + (k % width));
    let sum = 0;
    for (let s = 0; s < SAMPLES ** 2; s++)
      sum +=
        canvas.colours[
          4 * (first + Math.floor(s / SAMPLES) * viewport.width + (s % SAMPLES)) + channel
        ];
    return sum / SAMPLES ** 2;
  };
  return new Uint8Array(4 * width * height).map((_, k) =>
    Math.round(255 * (k % 4 === 3 ? mean(k >> 2, 3) : mean(k >> 2, k % 4) / mean(k >> 2, 3))),
  );
}
