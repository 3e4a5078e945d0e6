<script setup lang="ts">
import { computed } from 'vue';
import { componentsOf, displacementOf, symbolOf } from '../../main/api/shared/post.ts';
import { parseNumber } from '../shell/format.ts';
import { takeText, vTypedValue } from '../shell/typed-value.ts';
import type { Study } from './study.ts';

const { study } = defineProps<{ study: Study }>();
const FORMULA = '\nformula';

const settings = computed(() => study.settings.value);
const fields = computed(() => study.entry.value?.event.fields ?? []);
const components = computed(() =>
  fields.value.filter(({ name }) => name === settings.value.field).flatMap(componentsOf),
);
const valueOf = (event: Event): string => (event.target as HTMLInputElement).value;

/** The numbers and colours that suit one field do not suit another. */
function chooseField(name: string): void {
  const { hint = {} } = study.run.value ?? {};
  const { range, colours, threshold, isosurface } =
    name === (hint.field ?? fields.value.at(0)?.name) ? hint : ({} as typeof hint);
  const current = fields.value.find((own) => own.name === settings.value.field);
  const start = current ? symbolOf(current.name) + (current.kind === 'tensor' ? '.xx' : '') : 'x';
  study.state.choose({
    range,
    colours,
    threshold,
    isosurface,
    ...(name === FORMULA ? { formula: start } : { field: name, formula: undefined }),
  });
}

function setWarp(event: Event): void {
  const text = takeText(event, settings.value.warp);
  study.state.choose({ warp: text === '' ? study.run.value?.hint.warp : parseNumber(text) });
}
</script>

<template>
  <select
    :value="settings.formula ? FORMULA : (settings.field ?? '')"
    aria-label="Field"
    @change="chooseField(valueOf($event))"
  >
    <option v-for="{ name } in fields" :key="name" :value="name">{{ name }}</option>
    <option :value="FORMULA">a formula…</option>
    <option value="">no field</option>
  </select>
  <input
    v-if="settings.formula"
    v-typed-value="settings.formula"
    type="text"
    class="formula"
    spellcheck="false"
    aria-label="Formula"
    :title="`It may use x, y, z, t and ${fields.map(({ name }) => symbolOf(name)).join(', ')}.`"
    :aria-invalid="study.needs.value.problem !== undefined"
    @change="study.state.choose({ formula: valueOf($event).trim() || undefined })"
  />
  <select
    v-if="components.length"
    :value="settings.component"
    aria-label="Component"
    @change="study.state.choose({ component: valueOf($event) })"
  >
    <option v-for="name in components" :key="name" :value="name">{{ name }}</option>
  </select>
  <label
    v-if="displacementOf(fields)"
    class="row"
    title="The factor on the displacement. Empty it for the default."
  >
    <span :class="settings.warp === 1 ? 'muted' : 'warning'">Warp ×</span>
    <input v-typed-value="settings.warp" type="text" class="warp" @change="setWarp" />
  </label>
</template>

<style scoped>
label {
  flex: none;
  white-space: nowrap;
}
select {
  text-overflow: ellipsis;
}
.warp {
  width: 52px;
}
.formula {
  flex: 3;
  min-width: 100px;
  font-family: var(--mono);
}
</style>
