<script setup lang="ts">
import {
  onBeforeUnmount,
  onMounted,
  ref,
  shallowRef,
  useTemplateRef,
  watch,
  watchEffect,
} from 'vue';
import AxesTriad from './AxesTriad.vue';
import { type Camera, fit, lookFrom, orbit, pan, type Viewport, zoom } from './camera.ts';
import type { Layer, Scene } from './scene.ts';

const props = defineProps<{
  layers: Record<string, Layer | undefined>;
  /** The places that the view frames, until the user moves it. */
  framed: Float32Array[];
  isFlat: boolean;
  from?: number[];
  /** Pixels on the right that a legend covers. */
  margin?: number;
}>();

const host = useTemplateRef('host');
const scene = shallowRef<Scene>();
const problem = ref('');
const viewport = shallowRef<Viewport>({ width: 0, height: 0 });
const camera = shallowRef<Camera>(lookFrom([0, 0, 1]));
const isMoved = ref(false);

function look(from = props.isFlat ? [0, 0, 1] : (props.from ?? [0.9, -1.5, 0.95])): void {
  [camera.value, isMoved.value] = [lookFrom(from), false];
  frame();
}

function frame(): void {
  if (!isMoved.value && viewport.value.height > 0)
    camera.value = fit(camera.value, props.framed, viewport.value, props.margin ?? 0);
}

function move(next: Camera): void {
  [camera.value, isMoved.value] = [next, true];
}

function onPointerMove({ buttons, shiftKey, movementX, movementY }: PointerEvent): void {
  if (buttons === 0 || (movementX === 0 && movementY === 0)) return;
  if (buttons === 1 && !shiftKey && !props.isFlat) move(orbit(camera.value, movementX, movementY));
  else move(pan(camera.value, movementX, movementY, viewport.value));
}

function onWheel({ deltaY, offsetX, offsetY }: WheelEvent): void {
  move(
    zoom(
      camera.value,
      Math.exp(Math.max(-0.3, Math.min(0.3, deltaY / 500))),
      offsetX,
      offsetY,
      viewport.value,
    ),
  );
}

watch(
  () => `${props.isFlat} ${props.from?.join()}`,
  () => look(),
  { immediate: true },
);
watch([() => props.framed, viewport], frame);

let request = 0;
watchEffect(() => {
  const [current, layers, view, { width, height }] = [
    scene.value,
    props.layers,
    camera.value,
    viewport.value,
  ];
  cancelAnimationFrame(request);
  request = requestAnimationFrame(() => {
    if (width === 0 || height === 0) return;
    current?.show(layers);
    current?.render(view, width, height);
  });
});

const observer = new ResizeObserver(
  ([{ contentRect }]) =>
    (viewport.value = { width: contentRect.width, height: contentRect.height }),
);
onMounted(async () => {
  observer.observe(host.value as HTMLElement);
  const probe = document.createElement('canvas').getContext('webgl2');
  probe?.getExtension('WEBGL_lose_context')?.loseContext();
  if (!probe) {
    problem.value =
      'The picture needs WebGL 2, which this browser or its graphics driver does not offer. Everything else works.';
    return;
  }
  const { Scene } = await import('./scene.ts');
  if (host.value) scene.value = new Scene(host.value);
});
onBeforeUnmount(() => {
  observer.disconnect();
  cancelAnimationFrame(request);
  scene.value?.dispose();
});

defineExpose({ look });
</script>

<template>
  <div class="scene">
    <div
      ref="host"
      class="canvas"
      data-testid="picture"
      @pointerdown="host?.setPointerCapture($event.pointerId)"
      @pointermove="onPointerMove"
      @wheel.prevent="onWheel"
      @contextmenu.prevent
      @dblclick="look()"
    />
    <p v-if="problem" class="empty">{{ problem }}</p>
    <template v-else>
      <AxesTriad :camera :is-flat @look="look" />
      <slot />
    </template>
  </div>
</template>

<style scoped>
.scene {
  position: relative;
  overflow: hidden;
  user-select: none;
}
.canvas {
  position: absolute;
  inset: 0;
  touch-action: none;
}
.canvas :deep(canvas) {
  display: block;
  height: 100%;
}
</style>
