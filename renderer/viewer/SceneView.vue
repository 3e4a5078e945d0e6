<script setup lang="ts">
import { computed, ref, shallowRef, useTemplateRef, watch } from 'vue';
import {
  type Axes,
  type Camera,
  drawAxes,
  fillView,
  fit,
  homeCamera,
  lookFrom,
  orbit,
  pan,
  type Pick,
  projection,
  zoom,
} from '../../main/api/shared/post.ts';
import { DrawnElement } from '../shell/DrawnElement.ts';
import { attempt } from '../shell/feedback.ts';
import { ARROWS, ZOOMS } from '../shell/keys.ts';
import { currentTheme } from '../shell/state.ts';
import { useSize } from '../shell/use-size.ts';
import AxesTriad from './AxesTriad.vue';
import type { Paint } from './view-worker.ts';
import type { View } from './worker/scene.ts';

const props = defineProps<{
  /** Without it, the view is empty. */
  paint?: Paint;
  /** Whether another picture is being made. */
  isPending?: boolean;
  /** The places that the view frames, until the user moves it. */
  framed: Float32Array[];
  isFlat: boolean;
  from?: number[];
  /** Makes it a diagram, which is stretched to fill the view. */
  axes?: Axes;
  /** Pixels on the right that a legend covers. */
  margin?: number;
  /** Whether dragging draws a box, as it always does with Ctrl. */
  isBoxing?: boolean;
}>();
const emit = defineEmits<{ pick: [pick: Pick, view: View] }>();

const host = useTemplateRef('host');
const canvas = useTemplateRef('canvas');
const problem = ref('');
const viewport = useSize(host);
/** The camera, once the user has moved it. */
const moved = defineModel<Camera | undefined>('moved', { default: undefined });
const fitted = (own: Camera): Camera =>
  viewport.value.height > 0
    ? (props.axes ? fillView : fit)(own, props.framed, viewport.value, props.margin ?? 0)
    : own;
const camera = computed(() => moved.value ?? fitted(homeCamera(props.isFlat, props.from)));
const project = computed(() => projection(camera.value, viewport.value));
const view = (): View => ({
  camera: camera.value,
  surface: { ...viewport.value, pixelRatio: devicePixelRatio },
});
const pick = (where: Omit<Pick, 'project'>): void =>
  emit('pick', { ...where, project: project.value }, view());
const drawnAxes = computed(() =>
  props.axes && viewport.value.height > 0
    ? drawAxes(props.axes, camera.value, viewport.value, props.margin ?? 0, currentTheme())
    : undefined,
);
const move = (next: Camera): void => void (moved.value = next);

/** Asked again, it looks from the other side. */
function lookAlong(axis: number): void {
  const side = camera.value.back[axis] > 0.999 ? -1 : 1;
  if (!props.isFlat) move(fitted(lookFrom([0, 1, 2].map((k) => (k === axis ? side : 0)))));
}

/** From where the left button went down to where the pointer is. */
const stroke = shallowRef<Omit<Pick, 'adds' | 'project'> & { hasMoved: boolean }>();

function onPointerDown({
  pointerId,
  button,
  offsetX,
  offsetY,
  ctrlKey,
  metaKey,
}: PointerEvent): void {
  host.value?.setPointerCapture(pointerId);
  const isBox = props.isBoxing || ctrlKey || metaKey;
  if (button === 0)
    stroke.value = { from: [offsetX, offsetY], to: [offsetX, offsetY], isBox, hasMoved: false };
}

function onPointerMove({
  buttons,
  shiftKey,
  movementX,
  movementY,
  offsetX,
  offsetY,
}: PointerEvent): void {
  if (buttons === 0 || (movementX === 0 && movementY === 0)) return;
  if (stroke.value) {
    const { from, isBox } = stroke.value;
    const hasMoved = stroke.value.hasMoved || Math.hypot(offsetX - from[0], offsetY - from[1]) > 3;
    stroke.value = { from, to: [offsetX, offsetY], isBox, hasMoved };
    if (isBox || !hasMoved) return;
  }
  if (buttons === 1 && !shiftKey && !props.isFlat) move(orbit(camera.value, movementX, movementY));
  else move(pan(camera.value, movementX, movementY, viewport.value));
}

function onPointerUp({ shiftKey }: PointerEvent): void {
  const ended = stroke.value;
  stroke.value = undefined;
  if (ended && (ended.isBox || !ended.hasMoved))
    pick({ ...ended, isBox: ended.hasMoved, adds: shiftKey });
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

const KEY_PIXELS = 20;

/** The keys do what the pointer does, at the middle of the view. */
function onKey(event: KeyboardEvent): void {
  const { key, shiftKey } = event;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const middle: [number, number] = [viewport.value.width / 2, viewport.value.height / 2];
  const [dx, dy] = ARROWS.get(key)?.map((step) => KEY_PIXELS * step) ?? [];
  const [factor, axis] = [ZOOMS.get(key), ['x', 'y', 'z'].indexOf(key.toLowerCase())];
  if (dx !== undefined && !shiftKey && !props.isFlat) move(orbit(camera.value, dx, dy));
  else if (dx !== undefined) move(pan(camera.value, dx, dy, viewport.value));
  else if (factor) move(zoom(camera.value, factor, ...middle, viewport.value));
  else if (axis >= 0) lookAlong(axis);
  else if (key === 'Home') moved.value = undefined;
  else if (key === 'Enter') pick({ from: middle, to: middle, isBox: false, adds: shiftKey });
  else return;
  event.preventDefault();
}

watch(
  () => `${props.isFlat} ${props.from?.join()} ${props.axes?.labels.join()}`,
  () => (moved.value = undefined),
);

/** The last drawing that was asked for, and whether it has yet to begin. */
let [painting, isWaiting] = [Promise.resolve(), false];
const isBusy = ref(true);

function show(picture: ImageBitmap | null, { surface }: View): void {
  if (!canvas.value) return;
  if (picture) Object.assign(canvas.value, { width: picture.width, height: picture.height });
  Object.assign(canvas.value.style, { width: `${surface.width}px`, height: `${surface.height}px` });
  canvas.value.getContext('bitmaprenderer')?.transferFromImageBitmap(picture);
}

async function draw(): Promise<void> {
  isWaiting = false;
  const own = view();
  try {
    if (problem.value || own.surface.width === 0 || own.surface.height === 0) return;
    const picture = props.paint ? await props.paint(own) : null;
    if (picture !== undefined) show(picture, own);
    else
      problem.value =
        'The picture needs WebGL 2, which this browser or its graphics driver does not offer. Everything else works.';
  } finally {
    isBusy.value = isWaiting;
  }
}

/** Gives the canvas once it shows the present picture. All changes during a drawing make only one more. */
async function render(): Promise<HTMLCanvasElement | undefined> {
  if (!isWaiting) painting = painting.then(draw, draw);
  isWaiting = isBusy.value = true;
  await painting;
  return problem.value ? undefined : (canvas.value ?? undefined);
}

watch([() => props.paint, camera, viewport], () => attempt(render()));
defineExpose({
  render,
  drawnAxes,
  hold: () => move(camera.value),
  reset: () => (moved.value = undefined),
});
</script>

<template>
  <div class="scene">
    <div
      ref="host"
      class="canvas"
      data-testid="picture"
      role="application"
      tabindex="0"
      aria-label="Picture"
      :aria-busy="isBusy || isPending"
      aria-description="Arrows turn it, or with Shift move it. Plus and minus zoom, Home resets, and Enter picks at the middle."
      @keydown="onKey"
      @pointerdown="onPointerDown"
      @pointerup="onPointerUp"
      @pointermove="onPointerMove"
      @wheel.prevent="onWheel"
      @contextmenu.prevent
      @dblclick="moved = undefined"
    >
      <canvas ref="canvas" />
    </div>
    <p v-if="problem" class="empty">{{ problem }}</p>
    <template v-else>
      <div v-if="drawnAxes" class="axes" aria-label="Axes">
        <DrawnElement :element="drawnAxes" />
      </div>
      <AxesTriad v-else :camera :is-flat @look="lookAlong" />
      <svg v-if="stroke?.isBox" class="box">
        <path :d="`M${stroke.from}H${stroke.to[0]}V${stroke.to[1]}H${stroke.from[0]}Z`" />
      </svg>
      <slot :project />
    </template>
  </div>
</template>

<style scoped>
.scene {
  position: relative;
  overflow: hidden;
  user-select: none;
}
.scene:not(:has(.axes)) {
  --surface: var(--stage);
  background: var(--surface);
}
.canvas {
  position: absolute;
  inset: 0;
  touch-action: none;
}
.canvas:focus-visible {
  outline-offset: -2px;
}
.canvas:focus-visible::after {
  position: absolute;
  inset: calc(50% - 5px);
  border: 2px solid var(--picked);
  border-radius: 50%;
  content: '';
}
.axes {
  position: absolute;
  inset: 0;
  pointer-events: none;
}
.box {
  position: absolute;
  width: 100%;
  height: 100%;
  fill: var(--picked);
  fill-opacity: 0.12;
  stroke: var(--picked);
  pointer-events: none;
}
.canvas canvas {
  display: block;
}
</style>
