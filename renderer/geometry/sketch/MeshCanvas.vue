<script setup lang="ts">
import { computed, useTemplateRef, watchEffect } from 'vue';
import type { MeshData } from '../../../main/api/contract.ts';
import { toScreen, type View } from './view.ts';
import { isDark } from '../../shell/state.ts';
import { bodyOfMesh, placesOf } from '../../viewer/plain-layers.ts';

const { mesh, view } = defineProps<{ mesh: MeshData; view: View }>();
const canvas = useTemplateRef('canvas');

/** Paths are in single precision, so this one spans a fixed size, whatever the unit. */
const SPAN = 1000;

const picture = computed(() => {
  const body = bodyOfMesh(mesh);
  const [{ placement }, { edges }, places, path] = [body, body.skin, placesOf(body), new Path2D()];
  edges.forEach((vertex, k) =>
    path[k % 2 === 0 ? 'moveTo' : 'lineTo'](
      SPAN * places[3 * vertex],
      SPAN * places[3 * vertex + 1],
    ),
  );
  return { path, placement };
});

watchEffect((onCleanup) => {
  const [context, { path, placement }, ink] = [
    canvas.value?.getContext('2d'),
    picture.value,
    isDark.value ? '#8fa6cc' : '#54698f',
  ];
  const [x, y] = toScreen(view, [placement.centre[0], placement.centre[1]]).map(
    (value) => value * devicePixelRatio,
  );
  const scale = (view.scale * devicePixelRatio * placement.size) / SPAN;
  const size = { width: view.width * devicePixelRatio, height: view.height * devicePixelRatio };
  const request = requestAnimationFrame(() => {
    if (!context) return;
    Object.assign(context.canvas, size);
    context.setTransform(scale, 0, 0, -scale, x, y);
    Object.assign(context, { lineWidth: 0.7 / scale, strokeStyle: ink });
    context.stroke(path);
  });
  onCleanup(() => cancelAnimationFrame(request));
});
</script>

<template>
  <canvas ref="canvas" />
</template>
