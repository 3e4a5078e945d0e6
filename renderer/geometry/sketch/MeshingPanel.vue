<script setup lang="ts">
import { Grid3x3 } from '@lucide/vue';
import { computed } from 'vue';
import type { SketchMeshing } from '../../../main/api/shared/sketch.ts';
import { parseNumber } from '../../shell/format.ts';
import ValueField from '../../shell/ValueField.vue';
import { openDocument } from '../documents.ts';
import { MeshDocument } from '../mesh/document.ts';
import MeshSummary from '../mesh/MeshSummary.vue';
import { toDimension } from './dimensions.ts';
import type { SketchDocument } from './document.ts';

const { document } = defineProps<{ document: SketchDocument }>();
const settings = computed(() => document.sketch.mesh);

const ELEMENTS = {
  triangle6: '6-node triangles',
  triangle: '3-node triangles',
  quad9: '9-node quads',
  quad8: '8-node quads',
  quad: '4-node quads',
};
const NUMBERS = [
  { key: 'minAngle', label: 'Least angle, °', hint: '25' },
  { key: 'curveAngle', label: 'Curve step, °', hint: '15' },
  { key: 'growth', label: 'Growth', hint: '1.25' },
] as const;

const set = (values: SketchMeshing): void =>
  document.change((sketch) => Object.assign(sketch.mesh, values));

function setSize(text: string): void {
  document.change(
    (sketch) => (sketch.mesh.size = text === '' ? undefined : toDimension(sketch, text)),
  );
}

function setPeriodic(text: string): void {
  const pairs = text.split(',').map((pair) => pair.split('=').map((name) => name.trim()));
  if (text !== '' && pairs.some(({ length }) => length !== 2))
    throw new Error('Type pairs of edges: left = right, bottom = top.');
  set({ periodic: text === '' ? undefined : (pairs as [string, string][]) });
}
</script>

<template>
  <section aria-label="Meshing">
    <h2 class="heading">Mesh</h2>
    <label class="field">
      Cells
      <select
        :value="settings.element ?? 'triangle6'"
        @change="
          set({ element: ($event.target as HTMLSelectElement).value as SketchMeshing['element'] })
        "
      >
        <option v-for="(label, name) in ELEMENTS" :key="name" :value="name">{{ label }}</option>
      </select>
    </label>
    <ValueField label="Cell size" :value="settings.size" hint="automatic" :apply="setSize" />
    <ValueField
      v-for="{ key, label, hint } in NUMBERS"
      :key="key"
      :label
      :hint
      :value="settings[key]"
      :apply="(text) => set({ [key]: text === '' ? undefined : parseNumber(text) })"
    />
    <ValueField
      label="Periodic"
      :value="settings.periodic?.map((pair) => pair.join(' = ')).join(', ')"
      hint="left = right"
      :apply="setPeriodic"
    />
    <div class="actions">
      <button class="primary" title="Ctrl+Enter" @click="document.mesh()"><Grid3x3 />Mesh</button>
      <button
        v-if="document.shown"
        class="outlined"
        @click="
          openDocument(new MeshDocument(document.name.replace(/\.\w+$/, '.msh'), document.shown))
        "
      >
        Edit or export
      </button>
    </div>
    <MeshSummary v-if="document.shown" :shown="document.shown" />
    <p
      v-for="({ message }, k) in document.problems.slice(0, 5)"
      :key="k"
      class="note bad"
      role="alert"
    >
      {{ message }}
    </p>
  </section>
</template>
