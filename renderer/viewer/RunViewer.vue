<script setup lang="ts">
import { Grid3x3, Scan } from '@lucide/vue';
import { computed, reactive, ref, useTemplateRef, watch, type WritableComputedRef } from 'vue';
import type { ViewHint } from '../../main/api/contract.ts';
import type { Run } from '../archive/use-run.ts';
import { formatNumber } from '../shell/format.ts';
import ColourLegend from './ColourLegend.vue';
import { automaticWarp, quantitiesOf, rangeOf } from './quantities.ts';
import SceneView from './SceneView.vue';
import { useFrame } from './use-frame.ts';
import { displacementOf, usePicture } from './use-picture.ts';

const MOST_FACES_WITH_EDGES = 8000;
const LEGEND_WIDTH = 90;

const { run = undefined } = defineProps<{ run?: Run }>();
const sceneView = useTemplateRef('sceneView');

/** The frame that the user went to. Without one, the viewer follows the newest. */
const pinned = ref<number>();
const last = computed(() => (run?.frames.length ?? 0) - 1);
const index = computed({
  get: () => Math.min(pinned.value ?? Infinity, last.value),
  set: (chosen) => (pinned.value = chosen < last.value ? chosen : undefined),
});
const loaded = useFrame(() => {
  const stored = run?.frames.at(index.value);
  return stored && { frame: stored.id, geometry: run?.geometries.get(stored.event.geometry) ?? 0 };
});
const fields = computed(() => loaded.value?.frame.fields ?? []);

// What the user chose comes first, then the script's hint, then a default.
const chosen = reactive<ViewHint>({});
function choice(
  key: 'field' | 'component',
  options: () => string[],
): WritableComputedRef<string | undefined> {
  return computed({
    get: () =>
      [chosen[key], run?.hint[key], ...options()].find(
        (name) => name !== undefined && options().includes(name),
      ),
    set: (name) => (chosen[key] = name),
  });
}
const field = choice('field', () => [...fields.value.map(({ name }) => name), '']);
const quantities = computed(() =>
  fields.value.filter(({ name }) => name === field.value).flatMap(quantitiesOf),
);
const quantity = choice('component', () => quantities.value);
const edges = computed(
  () =>
    chosen.edges ??
    run?.hint.edges ??
    (loaded.value?.geometry.surface.faces.length ?? 0) <= MOST_FACES_WITH_EDGES,
);

const largestDisplacement = ref(0);
const warp = computed(
  () =>
    chosen.warp ??
    run?.hint.warp ??
    automaticWarp(largestDisplacement.value, loaded.value?.geometry.placement.size ?? 1),
);
watch(loaded, (now, before) => {
  const [low, high] = rangeOf(displacementOf(now?.frame.fields)?.values ?? []);
  largestDisplacement.value = Math.max(
    -low,
    high,
    now?.geometry === before?.geometry ? largestDisplacement.value : 0,
  );
});
function setWarp(event: Event): void {
  const text = (event.target as HTMLInputElement).value.trim();
  chosen.warp = text !== '' && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

// A script that is run again keeps the user's choices; another script starts afresh.
watch(
  () => run?.record.id,
  () => (pinned.value = undefined),
);
watch(
  () => run?.record.path,
  () =>
    Object.assign(chosen, {
      field: undefined,
      component: undefined,
      warp: undefined,
      edges: undefined,
    }),
);

const { layers, framed, range } = usePicture(loaded, { field, quantity, warp, edges });
const subtitle = computed(() =>
  [quantity.value, run?.hint.units?.[field.value ?? '']].filter(Boolean).join(', '),
);
const waiting = computed(() => {
  if (!run) return 'Press Run, or Ctrl+Enter, to watch the body deform.';
  if (run.record.status === 'queued') return 'This run waits for an earlier one.';
  return run.record.status === 'running' || run.frames.length > 0
    ? 'Waiting for the first frame…'
    : 'This run has no frames.';
});
</script>

<template>
  <section class="column" aria-label="Viewer">
    <p v-if="!loaded" class="empty">{{ waiting }}</p>
    <template v-else>
      <header class="bar">
        <select v-model="field" aria-label="Field">
          <option v-for="{ name } in fields" :key="name" :value="name">{{ name }}</option>
          <option value="">no field</option>
        </select>
        <select v-if="quantities.length" v-model="quantity" aria-label="Component">
          <option v-for="name in quantities" :key="name" :value="name">{{ name }}</option>
        </select>
        <label
          v-if="displacementOf(fields)"
          class="row"
          title="The factor on the displacement. Empty it for the default."
        >
          <span :class="warp === 1 ? 'muted' : 'warning'">Warp ×</span>
          <input type="text" class="warp" :value="warp" @change="setWarp" />
        </label>
        <span class="fill" />
        <button class="icon" title="Edges" :aria-pressed="edges" @click="chosen.edges = !edges">
          <Grid3x3 />
        </button>
        <button class="icon" title="Reset the view" @click="sceneView?.look()"><Scan /></button>
      </header>
      <SceneView
        ref="sceneView"
        class="fill"
        :layers
        :framed
        :is-flat="loaded.geometry.surface.isFlat"
        :from="run?.hint.from"
        :margin="LEGEND_WIDTH"
      >
        <ColourLegend v-if="range && field" :range :title="field" :subtitle />
      </SceneView>
      <footer class="row">
        <input
          v-model.number="index"
          type="range"
          class="fill"
          min="0"
          :max="last"
          aria-label="Time"
        />
        <output
          >t = {{ formatNumber(loaded.frame.time) }}
          <span class="muted">· frame {{ index + 1 }} of {{ last + 1 }}</span></output
        >
      </footer>
    </template>
  </section>
</template>

<style scoped>
.warp {
  width: 62px;
}
footer {
  flex: none;
  padding: 4px 12px;
}
output {
  min-width: 175px;
  font-variant-numeric: tabular-nums;
  text-align: right;
}
</style>
