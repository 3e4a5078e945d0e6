<script setup lang="ts">
import { computed } from 'vue';
import {
  type Figure,
  leftOf,
  plus,
  type Point,
  polygonContains,
  polylineOf,
  tangent,
} from '../../../main/api/shared/sketch.ts';
import { categoryColour } from '../../../main/api/shared/post.ts';
import { formatNumber } from '../../shell/format.ts';
import type { Item } from './changes.ts';
import type { SketchDocument } from './document.ts';
import MeshCanvas from './MeshCanvas.vue';
import { roundStep, type Snap, toScreen, toWorld, type View } from './view.ts';

const {
  document,
  view,
  selection,
  hovered = undefined,
  ghost = undefined,
  snapped = undefined,
} = defineProps<{
  document: SketchDocument;
  view: View;
  selection: Item[];
  hovered?: Item;
  ghost?: Figure;
  snapped?: Snap;
}>();

const MOST_POINTS_SHOWN = 300;

const at = (place: Point): Point => toScreen(view, place);
const shift = (place: Point): string => `translate(${at(place).join()})`;
const pathOf = (points: readonly Point[]): string =>
  `M${points.map((point) => at(point).join()).join('L')}`;
const stateOf = (kind: Item['kind'], key: Item['key']): Record<string, boolean> => ({
  selected: selection.some((item) => item.kind === kind && item.key === key),
  hovered: hovered?.kind === kind && hovered.key === key,
});

const grid = computed(() => {
  const step = roundStep(view, 40);
  const [low, high] = [toWorld(view, [0, view.height]), toWorld(view, [view.width, 0])];
  return [0, 1].map((axis) =>
    Array.from({ length: Math.ceil((high[axis] - low[axis]) / step) }, (_, k) => {
      const value = (Math.ceil(low[axis] / step) + k) * step;
      return { label: formatNumber(value, 8), pixel: at([value, value])[axis] };
    }),
  );
});

/** A place well inside an area, for its label. */
function inside(outlines: Point[][]): Point {
  const all = outlines.flat();
  const candidates = outlines[0].flatMap((corner, k) => {
    const across = outlines[0][(k + (outlines[0].length >> 1)) % outlines[0].length];
    return k % Math.ceil(outlines[0].length / 12) === 0
      ? [0.5, 0.2].map((share) => plus(plus([0, 0], corner, 1 - share), across, share))
      : [];
  });
  const room = (place: Point): number =>
    outlines.every((outline, k) => polygonContains(outline, place) === (k === 0))
      ? all.reduce(
          (least, [x, y]) => Math.min(least, Math.hypot(x - place[0], y - place[1])),
          Infinity,
        )
      : 0;
  return candidates.reduce((a, b) => (room(b) > room(a) ? b : a));
}

const areas = computed(() => {
  const { arrangement, fills } = document.layout.value;
  const names = [...new Set(fills.flatMap((fill) => fill?.name ?? []))];
  return (arrangement?.faces ?? []).map(({ outlines }, face) => {
    const name = fills[face]?.name;
    const colour = fills[face]
      ? categoryColour(name === undefined ? 0 : 3 + names.indexOf(name))
      : 'transparent';
    return { outlines, name, colour, labelAt: name === undefined ? undefined : inside(outlines) };
  });
});

const figure = computed(() => ghost ?? document.layout.value.figure);

const edges = computed(() =>
  figure.value.strokes.map(({ key, curve, name, isSlit }, k, all) => {
    const along = tangent(curve, 0.5);
    const [x, y] = plus([0, 0], leftOf(along), -1 / Math.hypot(...along));
    const anchor = Math.abs(x) < 0.4 ? 'middle' : x > 0 ? 'start' : 'end';
    const label =
      name !== all[k - 1]?.name && name
        ? { name, anchor, x: 8 * x, y: 4 - 12 * y, transform: shift(curve.at(0.5)) }
        : undefined;
    return {
      key,
      label,
      d: pathOf(polylineOf(curve).points),
      class: { named: name !== undefined, slit: isSlit },
    };
  }),
);

const points = computed(() =>
  [...figure.value.places].filter(
    ([key]) =>
      figure.value.places.size <= MOST_POINTS_SHOWN ||
      Object.values(stateOf('point', key)).includes(true),
  ),
);
</script>

<template>
  <svg aria-hidden="true">
    <g
      v-for="{ label, pixel } in grid[0]"
      :key="`x${pixel}`"
      class="grid"
      :class="{ axis: label === '0' }"
    >
      <line :x1="pixel" :x2="pixel" :y2="view.height" />
      <text :x="pixel + 3" :y="view.height - 5">{{ label }}</text>
    </g>
    <g
      v-for="{ label, pixel } in grid[1]"
      :key="`y${pixel}`"
      class="grid"
      :class="{ axis: label === '0' }"
    >
      <line :y1="pixel" :y2="pixel" :x2="view.width" />
      <text v-if="pixel < view.height - 20" x="4" :y="pixel - 3">{{ label }}</text>
    </g>
    <path
      v-for="({ outlines, colour }, face) in areas"
      :key="face"
      class="area"
      :class="stateOf('area', face)"
      :fill="colour"
      :d="outlines.map(pathOf).join('')"
    />
  </svg>
  <MeshCanvas v-if="document.shown" :mesh="document.shown.mesh" :view />
  <svg aria-hidden="true">
    <path
      v-for="edge in edges"
      :key="edge.key"
      class="edge"
      :class="[edge.class, stateOf('edge', edge.key)]"
      :d="edge.d"
      :data-edge="edge.key"
    />
    <g v-for="[key, place] in points" :key="key" :transform="shift(place)">
      <circle r="3" class="point" :class="stateOf('point', key)" :data-point="key" />
      <text class="name" x="7" y="-7">{{ document.sketch.marks[key]?.name }}</text>
    </g>
    <template v-for="{ key, label } in edges" :key="key">
      <text
        v-if="label"
        class="name"
        :transform="label.transform"
        :x="label.x"
        :y="label.y"
        :text-anchor="label.anchor"
      >
        {{ label.name }}
      </text>
    </template>
    <template v-for="({ name, labelAt }, face) in areas" :key="face">
      <text v-if="labelAt" class="name" :transform="shift(labelAt)" y="16" text-anchor="middle">
        {{ name }}
      </text>
    </template>
    <template v-for="({ place }, k) in document.problems" :key="k">
      <circle v-if="place && !ghost" r="9" class="mistake" :transform="shift(place)" />
    </template>
    <g v-if="snapped" :transform="shift(snapped.place)" class="snap">
      <rect x="-4" y="-4" width="8" height="8" />
      <text x="10" y="18">{{ snapped.to === 'grid' ? '' : snapped.to }}</text>
    </g>
  </svg>
</template>

<style scoped>
svg,
canvas {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
  pointer-events: none;
}
text {
  fill: var(--muted);
  font-size: 10.5px;
}
.grid line {
  stroke: var(--hover);
  shape-rendering: crispEdges;
}
.axis line {
  stroke: var(--muted);
  opacity: 0.5;
}
.area {
  fill-opacity: 0.2;
  fill-rule: evenodd;
}
.area.selected {
  fill: var(--picked);
  fill-opacity: 0.35;
}
.edge,
.point {
  fill: none;
  stroke: var(--text);
  stroke-width: 1.4;
}
.point {
  fill: var(--surface);
}
.edge.named {
  stroke: var(--accent);
  stroke-width: 2.2;
}
.slit {
  stroke-dasharray: 6 3;
}
:is(.edge, .point).hovered {
  stroke-width: 3.2;
}
:is(.edge, .point).selected {
  stroke: var(--picked);
  stroke-width: 3.2;
}
.name {
  fill: var(--accent);
  stroke: var(--surface);
  stroke-width: 3;
  font-size: 12px;
  font-weight: 600;
  paint-order: stroke;
}
.mistake {
  fill: none;
  stroke: var(--bad);
  stroke-width: 2;
}
.snap rect {
  fill: none;
  stroke: var(--picked);
  stroke-width: 1.5;
}
</style>
