<script setup lang="ts">
import { X } from '@lucide/vue';
import { computed } from 'vue';
import type { Glyphs, Preview } from '../../main/api/contract.ts';
import {
  arrow,
  Body,
  combine,
  cone,
  type Layer,
  lineLayer,
  thinOut,
  type Vector3,
  vectorAt,
} from '../../main/api/shared/post.ts';
import { formatCount } from '../shell/format.ts';
import { placesOf, plainLayers } from './plain-layers.ts';
import SceneView from './SceneView.vue';
import type { ViewWorker } from './view-worker.ts';

const { preview = undefined, worker } = defineProps<{ preview?: Preview; worker: ViewWorker }>();
defineEmits<{ close: [] }>();

const COLOURS: Record<Glyphs['kind'], string> = {
  support: '#2f6fd6',
  motion: '#1a9a55',
  load: '#e0452b',
  tie: '#a34fd0',
};
const [SPACING, ARROW, CONE] = [0.035, 0.075, 0.02];

function marks({ kind, vectors, normals }: Glyphs, places: Float32Array, isFlat: boolean): Layer {
  const items = thinOut(places, SPACING);
  const longest = items.reduce(
    (most, item) => Math.max(most, Math.hypot(...vectorAt(vectors, item))),
    0,
  );
  if (longest === 0)
    return {
      places,
      width: 1,
      vertices: Int32Array.from(items),
      colour: COLOURS[kind],
      size: 6,
      lift: 5,
    };
  const ends = items.flatMap((item): Vector3[] => {
    const [place, vector] = [vectorAt(places, item), vectorAt(vectors, item)];
    // Marks stay outside the body. Without a normal, that is away from its centre.
    const outwards = normals ? vectorAt(normals, item) : place;
    const isInward = vector.reduce((sum, value, axis) => sum + value * outwards[axis], 0) < 0;
    if (kind === 'support') return cone(place, combine([isInward ? CONE : -CONE, vector]), isFlat);
    const scaled = combine([ARROW / longest, vector]);
    return arrow(combine([1, place], [isInward ? -1 : 0, scaled]), scaled, isFlat);
  });
  return lineLayer(ends, COLOURS[kind]);
}

const picture = computed(() => {
  if (!preview?.mesh) return undefined;
  const body = new Body(preview.mesh);
  const [{ isFlat }, places] = [body, placesOf(body)];
  const glyphs = preview.conditions.map((own) =>
    marks(own, body.placement.scale(own.places), isFlat),
  );
  const layers = {
    ...plainLayers(body, places),
    ...Object.fromEntries(glyphs.map((layer, k) => [`marks ${k} ${layer.width}`, layer])),
  };
  return {
    scene: {
      paint: worker.painterOf(layers),
      isFlat,
      framed: [places, ...glyphs.map((layer) => layer.places)],
    },
    cells: body.topology.cellCount,
  };
});

const legend = computed(() =>
  [
    ...Map.groupBy(preview?.conditions ?? [], ({ kind, region }) => `${kind} ${region}`).values(),
  ].map((own) => ({
    colour: COLOURS[own[0].kind],
    text: `${own[0].region}: ${[...new Set(own.map(({ label }) => label))].join(', ')}`,
  })),
);
</script>

<template>
  <section class="column" aria-label="Preview">
    <header class="bar">
      <strong>Preview</strong>
      <span class="fill muted clip">{{
        picture ? `${formatCount(picture.cells, 'cell')}; nothing is solved or archived` : ''
      }}</span>
      <button class="icon" title="Close the preview" @click="$emit('close')"><X /></button>
    </header>
    <p v-if="preview?.error" class="problem" role="alert">
      <strong v-if="preview.error.line" class="bad"
        >{{ preview.error.file }} Line {{ preview.error.line }}: </strong
      >{{ preview.error.message }}
    </p>
    <SceneView v-if="picture" class="fill" v-bind="picture.scene">
      <ul class="overlay" aria-label="Supports and loads">
        <li v-for="{ colour, text } in legend" :key="text">
          <span :style="{ color: colour }">■</span> {{ text }}
        </li>
      </ul>
    </SceneView>
    <p v-else-if="!preview?.error" class="empty">
      {{ preview ? 'The script neither solves nor shows a mesh.' : 'Meshing…' }}
    </p>
  </section>
</template>

<style scoped>
ul {
  position: absolute;
  top: 6px;
  left: 12px;
  margin: 0;
  padding: 0;
  list-style: none;
  pointer-events: none;
}
</style>
