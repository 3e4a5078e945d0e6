<script setup lang="ts">
import { computed, useTemplateRef } from 'vue';
import {
  displacementOf,
  drawLegend,
  type Pick,
  type Picture,
  siteAt,
  triangleAt,
  valueAt,
} from '../../main/api/shared/post.ts';
import { DrawnElement } from '../shell/DrawnElement.ts';
import { formatNumber } from '../shell/format.ts';
import { currentTheme } from '../shell/state.ts';
import { useSize } from '../shell/use-size.ts';
import SceneView from './SceneView.vue';
import type { Study } from './study.ts';

const { study, framed = undefined } = defineProps<{ study: Study; framed?: Float32Array[] }>();
const { camera, probes } = study.state;
const sceneView = useTemplateRef('sceneView');
const size = useSize(computed(() => (sceneView.value?.$el as Element | undefined) ?? null));

const LEGEND_MARGIN = 90;
const SNAP_PIXELS = 7;

/** Between two runs the scene stays, empty, and keeps its camera. */
const last = computed<Picture | undefined>((before) => study.picture.value ?? before);

const legend = computed(
  () =>
    study.scale.value &&
    drawLegend(
      study.scale.value,
      study.titles.value,
      Math.max(120, Math.min(270, size.value.height - 30)),
      currentTheme(),
    ),
);

/** A body may reach under the legend's title, but nothing under its names, and a diagram not at all. */
const margin = computed(() =>
  legend.value && (last.value?.axes || study.scale.value?.names)
    ? Math.max(LEGEND_MARGIN, Number(legend.value.attributes.width) + 12)
    : LEGEND_MARGIN,
);

/** A click sets the probe, Shift adds one, and a click beside the body takes all away. Near a node, it is the node. */
function onPick({ to, adds, isBox, project }: Pick): void {
  const [{ sheet } = {}, { body } = {}] = [study.picture.value, study.loaded.value];
  if (!sheet || !body || isBox) return;
  const pixels = project(sheet.places);
  const hit = triangleAt(pixels, sheet.triangles, to);
  const corners = hit ? [0, 1, 2].map((k) => sheet.triangles[3 * hit.triangle + k]) : [];
  const near = corners.findIndex(
    (k) => Math.hypot(pixels[3 * k] - to[0], pixels[3 * k + 1] - to[1]) < SNAP_PIXELS,
  );
  const weights = corners.map((_, k) => (near < 0 ? (hit?.weights[k] ?? 0) : Number(k === near)));
  const rest = [0, 1, 2].map((axis) =>
    corners.reduce((sum, vertex, k) => sum + weights[k] * sheet.rest[3 * vertex + axis], 0),
  );
  const steps = body.placement.lengths.map((length) => 10 ** Math.floor(Math.log10(length) - 5));
  const place =
    study.placement
      ?.unscale(rest)
      .map((value, k) => Number((steps[k] * Math.round(value / steps[k])).toPrecision(12))) ?? [];
  const site = hit && siteAt(body, place, sheet.cellOf[hit.triangle]);
  probes.value = [...(adds ? probes.value : []), ...(site ? [site.place] : [])];
}

const marks = computed(() => {
  const [{ body, frame } = {}, values] = [study.loaded.value, study.values.value];
  const displacement = displacementOf(frame?.fields);
  return probes.value.flatMap((place, k) => {
    const site = body && siteAt(body, place);
    if (!site || !study.placement) return [];
    const width = displacement?.values.length ? displacement.components.length : 0;
    const shift = new Float64Array(width).map((_, axis) =>
      site.weights.reduce(
        (sum, weight, a) =>
          sum + weight * (displacement?.values[site.nodes[a] * width + axis] ?? 0),
        0,
      ),
    );
    const value = values ? valueAt(values, site) : undefined;
    const at = study.placement.scale(site.place, shift, width, study.settings.value.warp);
    at[2] += study.picture.value?.liftOf(value ?? NaN) ?? 0;
    const text = value === undefined ? '' : (values?.categories?.[value] ?? formatNumber(value, 5));
    return [{ at, label: `${probes.value.length > 1 ? `${k + 1}: ` : ''}${text}` }];
  });
});

defineExpose({
  render: () => sceneView.value?.render(),
  axes: () => sceneView.value?.drawnAxes,
  hold: () => sceneView.value?.hold(),
});
</script>

<template>
  <SceneView
    v-if="last"
    ref="sceneView"
    v-slot="{ project }"
    v-model:moved="camera"
    :layers="study.picture.value?.layers ?? {}"
    :framed="framed ?? last.framed"
    :is-flat="last.isFlat"
    :from="last.from"
    :axes="last.axes"
    :margin
    @pick="onPick"
  >
    <svg class="marks" aria-label="Probed values">
      <polyline
        :points="
          marks
            .slice(-2)
            .map(({ at }) => project(at).slice(0, 2).join())
            .join(' ')
        "
      />
      <g
        v-for="({ at, label }, k) in marks"
        :key="k"
        :transform="`translate(${project(at).slice(0, 2)})`"
      >
        <circle r="4" />
        <text x="8" y="-7">{{ label }}</text>
      </g>
    </svg>
    <figure
      v-if="legend"
      class="overlay"
      :class="{ backed: camera || study.settings.value.focus }"
      aria-label="Legend"
    >
      <DrawnElement :element="legend" />
    </figure>
  </SceneView>
</template>

<style scoped>
figure {
  position: absolute;
  top: 10px;
  right: 12px;
  margin: 0;
  pointer-events: none;
}
.backed {
  border-radius: 2px;
  background: var(--surface);
  box-shadow: 0 0 0 5px var(--surface);
  opacity: 0.9;
}
figure :deep(text) {
  stroke: var(--surface);
}
.marks {
  position: absolute;
  width: 100%;
  height: 100%;
  fill: var(--picked);
  stroke: var(--surface);
  pointer-events: none;
}
polyline {
  fill: none;
  stroke: var(--picked);
  stroke-dasharray: 4 3;
}
text {
  fill: var(--text);
  stroke-width: 4;
  stroke-linejoin: round;
  font-weight: 600;
  paint-order: stroke;
}
</style>
