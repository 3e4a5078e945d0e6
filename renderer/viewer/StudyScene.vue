<script setup lang="ts">
import { computed, useTemplateRef } from 'vue';
import { drawLegend, type Pick } from '../../main/api/shared/post.ts';
import { DrawnElement } from '../shell/DrawnElement.ts';
import { attempt } from '../shell/feedback.ts';
import { formatNumber } from '../shell/format.ts';
import { currentTheme } from '../shell/state.ts';
import { useSize } from '../shell/use-size.ts';
import SceneView from './SceneView.vue';
import type { Study } from './study.ts';
import { useAnswer } from './use-answer.ts';
import type { ShownPicture } from './use-picture.ts';
import type { View } from './worker/scene.ts';

const { study, framed = undefined } = defineProps<{ study: Study; framed?: Float32Array[] }>();
const { camera, probes } = study.state;
const sceneView = useTemplateRef('sceneView');
const size = useSize(computed(() => (sceneView.value?.$el as Element | undefined) ?? null));

const LEGEND_MARGIN = 90;

/** Between two runs the scene stays, empty, and keeps its camera. */
const last = computed<ShownPicture | undefined>((before) => study.picture.value ?? before);

const legend = computed(() => {
  const { scale, titles = [] } = study.picture.value?.of ?? {};
  const height = Math.max(120, Math.min(270, size.value.height - 30));
  return scale && drawLegend(scale, titles, height, currentTheme());
});

/** A body may reach under the legend's title, but nothing under its names, and a diagram not at all. */
const margin = computed(() =>
  legend.value && (last.value?.axes || last.value?.of.scale?.names)
    ? Math.max(LEGEND_MARGIN, Number(legend.value.attributes.width) + 12)
    : LEGEND_MARGIN,
);

/** A click sets the probe, Shift adds one, and a click beside the body takes all away. */
async function probe({ to, adds, isBox }: Pick, view: View): Promise<void> {
  if (!study.picture.value || isBox) return;
  const place = await study.worker.call('pick', view, to);
  probes.value = [...(adds ? probes.value : []), ...(place ? [place] : [])];
}

const found = useAnswer(
  () => (study.picture.value && probes.value.length > 0 ? [...probes.value] : undefined),
  async (places) => places && study.worker.call('marks', places),
);
const marks = computed(() =>
  (found.value ?? []).flatMap((mark, k, all) => {
    if (!mark) return [];
    const text = typeof mark.value === 'number' ? formatNumber(mark.value, 5) : (mark.value ?? '');
    return [{ at: mark.at, label: all.length > 1 ? `${k + 1}: ${text}` : text }];
  }),
);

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
    :paint="study.picture.value?.paint"
    :is-pending="study.worker.isBusy.value"
    :framed="framed ?? last.framed"
    :is-flat="last.isFlat"
    :from="last.from"
    :axes="last.axes"
    :margin
    @pick="(pick, view) => attempt(probe(pick, view))"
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
  <div v-else-if="study.entry.value && study.worker.isBusy.value" aria-busy="true">
    <p class="empty pending">Reading the frame…</p>
  </div>
</template>

<style scoped>
/* A small frame is there before the words appear. */
.pending {
  animation: 0.4s step-end wait;
}
@keyframes wait {
  from {
    opacity: 0;
  }
}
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
