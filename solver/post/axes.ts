/** The ticked axes of a diagram: a plane grid whose two directions have different units. */
import { scaleLinear } from 'd3-scale';
import type { Camera, Viewport } from './camera.ts';
import { type Element, element, formatNumber, svg, type Theme } from './markup.ts';
import { projection } from './picking.ts';
import type { Placement } from './placement.ts';

export interface Axes {
  readonly labels: readonly string[];
  readonly placement: Placement;
  /** The diagram's lower and upper corner, as places. */
  readonly corners: Float32Array;
}

const [LEFT, TOP, RIGHT, BOTTOM] = [72, 14, 20, 46];
const TICK = 4;

/** The pixels that a diagram fills. A legend takes `margin` on the right. */
function plotArea({ width, height }: Viewport, margin: number): Record<'x' | 'y', number[]> {
  // A thumbnail has no room for axes.
  const share = Math.min(1, Math.max(0, (height - 100) / 100));
  return {
    x: [
      share * LEFT,
      Math.max(share * LEFT + 1, width - share * RIGHT - Math.min(margin, width / 3)),
    ],
    y: [height - share * BOTTOM, share * TOP],
  };
}

/** Stretches some places over the plot area. */
export function fillView(
  camera: Camera,
  clouds: readonly Float32Array[],
  viewport: Viewport,
  margin: number,
): Camera {
  const area = plotArea(viewport, margin);
  const [across, up] = [area.x, area.y].map(([from, to], axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const places of clouds)
      for (let k = axis; k < places.length; k += 3) {
        low = Math.min(low, places[k]);
        high = Math.max(high, places[k]);
      }
    const pixel = (high > low ? high - low : 1) / (to - from);
    const middle = (axis ? viewport.height : viewport.width) / 2;
    return { pixel: Math.abs(pixel), target: (high > low ? low : -0.5) + (middle - from) * pixel };
  });
  return {
    ...camera,
    target: [across.target, up.target, 0],
    halfHeight: (up.pixel * viewport.height) / 2,
    stretch: up.pixel / across.pixel,
  };
}

/** A drawing to lay over the view. It covers what zooming has pushed out of the plot area. */
export function drawAxes(
  { labels, placement, corners }: Axes,
  camera: Camera,
  viewport: Viewport,
  margin: number,
  theme: Theme,
): Element {
  const area = plotArea(viewport, margin);
  const [[left, right], [bottom, top]] = [area.x, area.y];
  const pixels = projection(camera, viewport)(corners);
  const [low, high] = [0, 3].map((first) => placement.unscale(corners.subarray(first)));
  const [xTicks, yTicks] = [area.x, area.y].map((ends, axis) => {
    const scale = scaleLinear([low[axis], high[axis]], [pixels[axis], pixels[3 + axis]]);
    // Half a pixel more, so that round-off does not lose the ticks at the ends.
    const slack = Math.sign(ends[1] - ends[0]) / 2;
    const seen = [ends[0] - slack, ends[1] + slack].map((pixel) => scale.invert(pixel));
    return scaleLinear()
      .domain(seen)
      .ticks(Math.max(2, Math.abs(ends[1] - ends[0]) / (axis ? 50 : 80)))
      .map((tick) => ({ label: formatNumber(tick, 10), at: scale(tick) }));
  });
  const text = (content: string, attributes: Element['attributes']): Element =>
    element('text', { fill: theme.muted, 'text-anchor': 'middle', ...attributes }, content);
  const frame = `M${left},${top}H${right}V${bottom}H${left}Z`;
  const marks = [
    ...xTicks.map(({ at }) => `M${at},${bottom}v${TICK}`),
    ...yTicks.map(({ at }) => `M${left},${at}h${-TICK}`),
  ];
  const { width, height } = viewport;
  return svg(
    width,
    height,
    element('path', {
      d: `M0,0H${width}V${height}H0Z${frame}`,
      fill: theme.surface,
      'fill-rule': 'evenodd',
    }),
    element('path', {
      d: frame + marks.join(''),
      fill: 'none',
      stroke: theme.muted,
      'shape-rendering': 'crispEdges',
    }),
    xTicks.map(({ label, at }) => text(label, { x: at, y: bottom + 17 })),
    yTicks.map(({ label, at }) => text(label, { x: left - 7, y: at + 4, 'text-anchor': 'end' })),
    text(labels[0], { x: (left + right) / 2, y: bottom + 36 }),
    text(labels[1], { transform: `translate(18,${(top + bottom) / 2}) rotate(-90)` }),
  );
}
