<script setup lang="ts">
import { BoxSelect, Scan, X } from '@lucide/vue';
import { computed, reactive, ref, shallowRef, useTemplateRef, watch } from 'vue';
import { regionName } from '../../../main/api/shared/cells.ts';
import { geometryKind } from '../../../main/api/shared/files.ts';
import type { Layers, Pick } from '../../../main/api/shared/post.ts';
import { ask, attempt } from '../../shell/feedback.ts';
import { formatCount, parseList, parseNumber } from '../../shell/format.ts';
import { takeText, vTypedValue } from '../../shell/typed-value.ts';
import ValueField from '../../shell/ValueField.vue';
import { plainLayers } from '../../viewer/plain-layers.ts';
import SceneView from '../../viewer/SceneView.vue';
import { ViewWorker } from '../../viewer/view-worker.ts';
import type { MeshDocument } from './document.ts';
import GmshPanel from './GmshPanel.vue';
import { highlight } from './highlight.ts';
import { MeshModel, type PickRule, type Target } from './model.ts';
import OperationPanel from './OperationPanel.vue';
import QualityPanel from './QualityPanel.vue';

const { document } = defineProps<{ document: MeshDocument }>();
const sceneView = useTemplateRef('sceneView');

const model = computed(() => document.shown && new MeshModel(document.shown.mesh));
const cadFaces = computed(() => model.value?.cadFaces ?? []);
const rule = reactive<PickRule>({ target: 'sides', spread: 'angle', degrees: 30 });
const isBoxing = ref(false);
const selection = shallowRef(new Set<number>());
const shownRegion = ref<string>();
watch(
  () => cadFaces.value.length > 0,
  (hasFaces) => (rule.spread = hasFaces ? 'face' : 'angle'),
  { immediate: true },
);
watch([model, () => rule.target], () => (selection.value = new Set()), { flush: 'sync' });

const nouns = computed((): Record<Target, string> => ({
  nodes: 'node',
  sides: model.value?.topology.dimension === 3 ? 'face' : 'edge',
  cells: 'cell',
}));
const usesGmsh = computed(() => {
  const isShell = model.value?.topology.dimension === 2 && !model.value.body.isFlat;
  return (
    document.source !== undefined &&
    (geometryKind(document.source) === 'cad' || isShell || document.history.present.options.element)
  );
});

/** With Shift, a pick adds; or takes away, if all of it is selected already. */
function onPick(pick: Pick): void {
  const found = model.value?.pick(pick, rule) ?? [];
  const kept = new Set(pick.adds ? selection.value : []);
  const removes = found.every((item) => kept.has(item));
  for (const item of found) kept[removes ? 'delete' : 'add'](item);
  [selection.value, shownRegion.value] = [kept, undefined];
}

/** The CAD faces that the selection is made of, if it is just that. */
const selectedFaces = computed(() => {
  const whole = cadFaces.value.filter(
    ([, sides]) => sides.length > 0 && sides.every((side) => selection.value.has(side)),
  );
  return rule.target === 'sides' &&
    whole.flatMap(([, sides]) => sides).length === selection.value.size
    ? whole.map(([name]) => name)
    : [];
});

async function nameSelection(): Promise<void> {
  const name = (await ask({ title: 'Name of the set', text: '', choices: ['Name'] }))?.text;
  const [items, sides] = [Int32Array.from(selection.value).sort(), model.value?.sides ?? []];
  if (!name) return;
  const chosen =
    rule.target === 'sides'
      ? { facets: Array.from(items, (k) => ({ cell: sides[k].cell, side: sides[k].side })) }
      : rule.target === 'cells'
        ? { cells: items }
        : { nodes: items };
  await document.edit(
    selectedFaces.value.length > 0
      ? { kind: 'nameRegions', names: [[name, selectedFaces.value]] }
      : { kind: 'name', name, selection: chosen },
  );
  shownRegion.value = name;
}

const editCells = (kind: 'refine' | 'delete'): Promise<void> =>
  document.edit({ kind, cells: Int32Array.from(selection.value) });

const node = computed(() =>
  rule.target === 'nodes' && selection.value.size === 1 ? [...selection.value][0] : undefined,
);
const moveNode = (text: string): void =>
  attempt(document.edit({ kind: 'moveNode', node: node.value ?? 0, to: parseList(text) }));

const regions = computed(() => {
  const own =
    model.value?.mesh.regions.filter(
      ({ derived, dimension }) => !derived || cadFaces.value.length === 0 || dimension === 3,
    ) ?? [];
  const nounOf = (dimension: number): string =>
    dimension === model.value?.topology.dimension ? 'cell' : ['node', 'edge', 'face'][dimension];
  return own.map((region) => ({
    name: regionName(region),
    size: formatCount(region.cells.length, nounOf(region.dimension)),
  }));
});

const [limit, isolates] = [ref(0.1), ref(false)];
const cellsWhere = (test: (quality: number) => boolean): number[] =>
  Array.from(model.value?.topology.bodyCells ?? []).filter((_, k) =>
    test(document.shown?.quality[k] ?? 1),
  );
const badCells = computed(() => cellsWhere((quality) => quality <= limit.value));

function selectBad(): void {
  rule.target = 'cells';
  selection.value = new Set(badCells.value);
}

const qualityLayers = computed(
  () =>
    model.value && {
      ...highlight('poor', model.value, { cells: badCells.value }, '#e2b155', 0.3),
      ...highlight(
        'inverted',
        model.value,
        { cells: cellsWhere((quality) => quality <= 0) },
        '#e02828',
        0.6,
      ),
    },
);

const layers = computed((): Layers => {
  const own = model.value;
  if (!own) return {};
  const items = [...selection.value];
  const picked =
    rule.target === 'sides'
      ? { sides: items.map((item) => own.sides[item]) }
      : { [rule.target]: items };
  const cells = own.mesh.regions
    .filter((region) => regionName(region) === shownRegion.value)
    .flatMap((region) => Array.from(region.cells));
  const { body, edges, outline } = plainLayers(own.body, own.places);
  const showsBody = !isolates.value || badCells.value.length === 0;
  return {
    body: showsBody ? body : undefined,
    ...qualityLayers.value,
    ...highlight('region', own, { cells }, '#3f7fd9', 0.8),
    ...highlight('picked', own, picked, '#f0761e', 1),
    edges: showsBody ? edges : undefined,
    outline: showsBody ? outline : outline && { ...outline, colour: '#8791a5' },
  };
});
const worker = new ViewWorker();
const paint = computed(() => worker.painterOf(layers.value));
const framed = computed(() => (model.value ? [model.value.places] : []));
</script>

<template>
  <div class="editor">
    <div v-if="model" class="column fill">
      <header class="bar" role="toolbar" aria-label="Picking">
        <button
          v-for="(noun, target) in nouns"
          :key="target"
          :aria-pressed="rule.target === target"
          @click="rule.target = target"
        >
          {{ noun[0].toUpperCase() + noun.slice(1) }}s
        </button>
        <select v-model="rule.spread" aria-label="A click picks">
          <option value="none">one by one</option>
          <option value="angle">by feature angle</option>
          <option v-if="cadFaces.length" value="face">by CAD face</option>
        </select>
        <label v-if="rule.spread === 'angle'" class="row"
          ><input
            v-typed-value="rule.degrees"
            type="text"
            size="2"
            aria-label="Feature angle"
            @change="rule.degrees = parseNumber(takeText($event, rule.degrees))"
          />°</label
        >
        <button
          title="Drag a box, which reaches through the body. Ctrl does the same."
          :aria-pressed="isBoxing"
          @click="isBoxing = !isBoxing"
        >
          <BoxSelect />Box
        </button>
        <span class="fill muted clip">Shift adds to the selection.</span>
        <button class="icon" title="Reset the view" @click="sceneView?.reset()"><Scan /></button>
      </header>
      <SceneView
        ref="sceneView"
        class="fill"
        :paint
        :framed
        :is-flat="model.body.isFlat"
        :is-boxing
        @pick="onPick"
      />
    </div>
    <p v-else class="empty fill">
      A .geo file is a program, with your rights. It runs only when you press Run with Gmsh.
    </p>
    <aside class="panels">
      <GmshPanel v-if="usesGmsh" :document />
      <template v-if="model && document.shown">
        <section aria-label="Selection">
          <h2 class="heading">Selection</h2>
          <p class="note">
            {{ formatCount(selection.size, nouns[rule.target])
            }}{{ selectedFaces.length ? `: ${selectedFaces.join(', ')}` : '' }}
          </p>
          <ValueField
            v-if="node !== undefined"
            :label="`Node ${node + 1}`"
            :value="model.mesh.points.slice(3 * node, 3 * node + 3).join(', ')"
            :apply="moveNode"
          />
          <div v-if="selection.size" class="actions">
            <button class="primary" @click="nameSelection">Name…</button>
            <template v-if="rule.target === 'cells'">
              <button class="outlined" @click="editCells('refine')">Refine</button>
              <button class="outlined" @click="editCells('delete')">Delete</button>
            </template>
          </div>
        </section>
        <section aria-label="Regions">
          <h2 class="heading">Regions</h2>
          <p v-if="regions.length === 0" class="note">Pick something, and name it.</p>
          <div class="regions scroll">
            <div v-for="({ name, size }, k) in regions" :key="k" class="row">
              <button
                class="item fill"
                :aria-current="shownRegion === name"
                @click="shownRegion = shownRegion === name ? undefined : name"
              >
                <span class="fill clip">{{ name }}</span><small class="muted">{{ size }}</small>
              </button>
              <button
                class="icon"
                :title="`Remove the name ${name}`"
                @click="document.edit({ kind: 'unname', name })"
              >
                <X />
              </button>
            </div>
          </div>
        </section>
        <OperationPanel :document :is-plane="model.body.isFlat" />
        <QualityPanel
          v-model:limit="limit"
          v-model:isolates="isolates"
          :shown="document.shown"
          :bad-count="badCells.length"
          @select="selectBad"
        />
      </template>
    </aside>
  </div>
</template>

<style scoped>
.regions {
  max-height: 190px;
}
</style>
