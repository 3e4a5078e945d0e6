<script setup lang="ts">
import { MousePointer2, Scan } from '@lucide/vue';
import { computed, nextTick, ref, shallowRef, useTemplateRef, watch } from 'vue';
import {
  distance,
  type Layout,
  ownerOf,
  type Point,
  type Sketch,
} from '../../../main/api/shared/sketch.ts';
import { formatNumber } from '../../shell/format.ts';
import { ARROWS, ZOOMS } from '../../shell/keys.ts';
import { useSize } from '../../shell/use-size.ts';
import { drag, type Item, join, remove } from './changes.ts';
import type { SketchDocument } from './document.ts';
import MeshingPanel from './MeshingPanel.vue';
import ParameterPanel from './ParameterPanel.vue';
import SelectionPanel from './SelectionPanel.vue';
import SketchPicture from './SketchPicture.vue';
import { type Tool, TOOLS } from './tools.ts';
import { useDrawing } from './use-drawing.ts';
import {
  extentBox,
  fitted,
  itemAt,
  snap,
  type Snap,
  toScreen,
  toWorld,
  type View,
  zoomed,
} from './view.ts';

const { document } = defineProps<{ document: SketchDocument }>();
const [sheet, entryField, panel] = [
  useTemplateRef('sheet'),
  useTemplateRef('entryField'),
  useTemplateRef('panel'),
];
const { layout } = document;

const view = shallowRef<View>({ centre: [0, 0], scale: 1, width: 0, height: 0 });
const fit = (): void => void (view.value = fitted(view.value, extentBox(layout.value)));
watch(useSize(sheet), (size) => {
  const isFirst = view.value.width === 0;
  if (size.width > 0) view.value = { ...view.value, ...size };
  if (isFirst) fit();
});

/** After typed dimensions, the drawing may be out of sight, or a speck. */
function keepInSight(): void {
  const [minX, minY, maxX, maxY] = extentBox(layout.value);
  const [[left, bottom], [right, top]] = [
    toScreen(view.value, [minX, minY]),
    toScreen(view.value, [maxX, maxY]),
  ];
  if (
    left < 0 ||
    top < 0 ||
    right > view.value.width ||
    bottom > view.value.height ||
    right - left + bottom - top < 200
  )
    fit();
}

const selection = shallowRef<Item[]>([]);
const pointer = shallowRef<{ place: Point; isFree: boolean }>();
const typed = ref('');
const snapped = computed((): Snap | undefined => {
  if (!tool.value || !pointer.value) return undefined;
  const { place, isFree } = pointer.value;
  const figure = started.value ?? layout.value.figure;
  return isFree ? { place, to: 'grid' } : snap(view.value, { ...layout.value, figure }, place);
});
const hovered = computed(() =>
  pointer.value && !tool.value ? itemAt(view.value, layout.value, pointer.value.place) : undefined,
);
const { tool, prompt, problem, started, ghost, enter, finish } = useDrawing(
  document,
  (): Snap | undefined => snapped.value,
  (key) => {
    const { figure } = layout.value;
    const edges = figure.strokes.filter(
      (stroke) => stroke.key === key || stroke.key.startsWith(`${key}.`),
    );
    selection.value = figure.places.has(key)
      ? [{ kind: 'point', key }]
      : edges.map((edge) => ({ kind: 'edge', key: edge.key }));
  },
);

// A change can take away what is selected, or number the areas anew.
watch(layout, ({ fills }, before) => {
  const exists = ({ kind, key }: Item): boolean =>
    kind === 'area'
      ? fills.length === before.fills.length
      : ownerOf(key) in document.sketch.entities || ownerOf(key) in document.sketch.points;
  if (!selection.value.every(exists)) selection.value = selection.value.filter(exists);
});

function take(next?: Tool): void {
  finish();
  tool.value = next;
  sheet.value?.focus();
}

/** How things were when the button went down, and what dragging has made of it. */
interface Press {
  pixel: Point;
  from: Point;
  view: View;
  layout: Layout;
  item?: Item;
  change?: (sketch: Sketch) => void;
  hasMoved?: boolean;
}

let press: Press | undefined;
const pixelOf = (event: MouseEvent): Point => [event.offsetX, event.offsetY];

function onDown(event: PointerEvent): void {
  // A field that is being edited commits first, while its item is still selected.
  sheet.value?.focus();
  sheet.value?.setPointerCapture(event.pointerId);
  onMove(event);
  const item = event.button === 0 && hovered.value?.kind !== 'area' ? hovered.value : undefined;
  press = {
    pixel: pixelOf(event),
    view: view.value,
    layout: layout.value,
    item,
    from: snap(view.value, layout.value, toWorld(view.value, pixelOf(event)), '').place,
  };
}

function onMove(event: PointerEvent): void {
  const pixel = pixelOf(event);
  pointer.value = { place: toWorld(view.value, pixel), isFree: event.altKey };
  if (!press || !(press.hasMoved ||= distance(pixel, press.pixel) > 4)) return;
  const { item, from, layout: before, view: start } = press;
  if (!item) {
    view.value = {
      ...start,
      centre: toWorld(start, [
        start.width / 2 + press.pixel[0] - pixel[0],
        start.height / 2 + press.pixel[1] - pixel[1],
      ]),
    };
    return;
  }
  const target: Partial<Snap> & Pick<Snap, 'place'> = event.altKey
    ? pointer.value
    : snap(view.value, before, pointer.value.place, String(item.key));
  press.change = (sketch) => {
    drag(sketch, before, item, from, target.place);
    if (item.kind === 'point' && target.point) join(sketch, item.key, target.point);
  };
  document.tryOut(press.change);
}

function onUp({ button, shiftKey, ctrlKey, metaKey }: PointerEvent): void {
  const ended = press;
  press = undefined;
  if (ended?.change) document.change(ended.change);
  if (!ended || ended.hasMoved) return;
  if (button === 2) finish();
  else if (button !== 0) return;
  else if (snapped.value) enter(snapped.value);
  else {
    const item = hovered.value;
    const others = selection.value.filter((own) => own.kind !== item?.kind || own.key !== item.key);
    const isKnown = others.length < selection.value.length;
    const adds = shiftKey || ctrlKey || metaKey;
    selection.value = [...(adds ? others : []), ...(item && !(adds && isKnown) ? [item] : [])];
  }
}

function onWheel(event: WheelEvent): void {
  view.value = zoomed(
    view.value,
    Math.exp(-Math.max(-0.3, Math.min(0.3, event.deltaY / 500))),
    pixelOf(event),
  );
}

/** Steps through the edges, the areas and the points. */
function selectNext(by: number, adds: boolean): void {
  const { figure, fills } = layout.value;
  const items = [
    ...figure.strokes.map(({ key }): Item => ({ kind: 'edge', key })),
    ...fills.map((_, key): Item => ({ kind: 'area', key })),
    ...[...figure.places.keys()].map((key): Item => ({ kind: 'point', key })),
  ];
  const isSame = (a: Item, b?: Item): boolean => a.kind === b?.kind && a.key === b.key;
  const last = items.findIndex((item) => isSame(item, selection.value.at(-1)));
  const next = items.at(last < 0 ? Math.min(0, by) : (last + by) % items.length);
  if (!next) return;
  take();
  selection.value = [...selection.value.filter((item) => adds && !isSame(item, next)), next];
}

function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const chosen = TOOLS.find(({ key }) => key === event.key.toUpperCase());
  const [[dx, dy] = [], factor] = [ARROWS.get(event.key), ZOOMS.get(event.key)];
  const middle: Point = [view.value.width / 2, view.value.height / 2];
  if (event.key === 'Escape') void (finish() || (tool.value ? take() : (selection.value = [])));
  else if (event.key === 'Enter' && tool.value) finish();
  else if (event.key === 'Enter' || event.key === 'F2')
    void nextTick(() => panel.value?.editName());
  else if (event.key === 'Delete' || event.key === 'Backspace')
    document.change((sketch) => remove(sketch, layout.value, selection.value));
  else if (tool.value && event.key.length === 1 && (ghost.value || !chosen))
    return entryField.value?.focus();
  else if (chosen) take(chosen);
  else if (event.key === 'PageDown' || event.key === 'PageUp')
    selectNext(event.key === 'PageDown' ? 1 : -1, event.shiftKey);
  else if (event.key === 'Home') fit();
  else if (dx !== undefined)
    view.value = {
      ...view.value,
      centre: toWorld(view.value, [middle[0] - 20 * dx, middle[1] - 20 * dy]),
    };
  else if (factor) view.value = zoomed(view.value, 1 / factor, middle);
  else return;
  event.preventDefault();
}

function submit(): void {
  if (typed.value.trim() === '') finish();
  else if (enter({ typed: typed.value.trim() })) typed.value = '';
  if (!problem.value && !ghost.value) keepInSight();
}
</script>

<template>
  <div class="editor">
    <div class="column fill">
      <header class="bar" role="toolbar" aria-label="Tools">
        <button title="Select and drag (Esc)" :aria-pressed="!tool" @click="take()">
          <MousePointer2 />Select
        </button>
        <button
          v-for="own in TOOLS"
          :key="own.name"
          :title="`${own.name} (${own.key})`"
          :aria-pressed="tool === own"
          @click="take(own)"
        >
          <component :is="own.icon" />{{ own.name }}
        </button>
        <span class="fill" />
        <button class="icon" title="Show all" @click="fit"><Scan /></button>
      </header>
      <div
        ref="sheet"
        class="sheet fill"
        :class="{ drawing: tool }"
        role="application"
        aria-label="Sketch"
        tabindex="0"
        @pointerdown="onDown"
        @pointermove="onMove"
        @pointerup="onUp"
        @pointerleave="pointer = undefined"
        @dblclick="tool ? finish() : panel?.editName()"
        @wheel.prevent="onWheel"
        @keydown="onKey"
        @contextmenu.prevent
      >
        <SketchPicture v-if="view.width > 0" :document :view :selection :hovered :ghost :snapped />
      </div>
      <footer class="row">
        <input
          v-if="tool"
          ref="entryField"
          v-model="typed"
          type="text"
          aria-label="Coordinates or dimension"
          spellcheck="false"
          :aria-invalid="problem !== ''"
          @keydown.enter="submit"
          @keydown.esc="take(tool)"
        />
        <span class="fill clip" :class="problem ? 'bad' : 'muted'" :title="problem">{{
          problem ||
          prompt ||
          'Click an edge, a point or an area, or press Page Down, to name it; Shift adds. Drag to move; Alt does not snap.'
        }}</span>
        <output v-if="pointer" class="muted">{{
          (snapped ?? pointer).place.map((value) => formatNumber(value, 5)).join(', ')
        }}</output>
      </footer>
    </div>
    <aside class="panels">
      <SelectionPanel ref="panel" :key="JSON.stringify(selection)" :document :selection />
      <ParameterPanel :document />
      <MeshingPanel :document />
    </aside>
  </div>
</template>

<style scoped>
.sheet {
  position: relative;
  overflow: hidden;
  outline: none;
  touch-action: none;
  user-select: none;
}
.drawing {
  cursor: crosshair;
}
footer {
  flex: none;
  height: 36px;
  padding: 0 10px;
  border-top: 1px solid var(--border);
}
</style>
