<script setup lang="ts">
import { Star, Trash2 } from '@lucide/vue';
import type { Output } from '../../main/api/contract.ts';
import { STATUSES } from '../../main/api/shared/runs.ts';

/** Each control only writes its term into the search, so typing does the same. */
const search = defineModel<string>({ required: true });
defineProps<{ facets?: Output<'runs.facets'> }>();

const terms = (): string[] => search.value.match(/(?:"[^"]*"|\S)+/g) ?? [];
const valueOf = (key: string): string =>
  terms()
    .find((term) => term.startsWith(`${key}:`))
    ?.slice(key.length + 1)
    .replaceAll('"', '') ?? '';

function set(key: string, event: Event): void {
  const { value } = event.target as HTMLInputElement;
  const added = value ? [`${key}:${value.includes(' ') ? `"${value}"` : value}`] : [];
  search.value = [...terms().filter((term) => !term.startsWith(`${key}:`)), ...added].join(' ');
}

function toggle(term: string): void {
  search.value = (
    terms().includes(term) ? terms().filter((own) => own !== term) : [...terms(), term]
  ).join(' ');
}
</script>

<template>
  <input
    v-model="search"
    type="search"
    placeholder="Words, cells=16, force>2.5, #12"
    aria-label="Search the archive"
  />
  <select
    v-for="(choices, key) in { status: STATUSES, method: facets?.methods, tag: facets?.tags }"
    :key="key"
    :aria-label="`Filter by ${key}`"
    :value="valueOf(key)"
    @change="set(key, $event)"
  >
    <option value="">any {{ key }}</option>
    <option v-for="choice in choices" :key="choice" :value="choice">{{ choice }}</option>
  </select>
  <label v-for="key in ['since', 'until']" :key="key" class="row muted"
    >{{ key }}<input type="date" :value="valueOf(key)" @change="set(key, $event)"
  /></label>
  <button
    class="icon"
    title="Only starred runs"
    :aria-pressed="terms().includes('is:starred')"
    @click="toggle('is:starred')"
  >
    <Star />
  </button>
  <button :aria-pressed="terms().includes('is:deleted')" @click="toggle('is:deleted')">
    <Trash2 />Bin{{ facets?.deleted ? ` (${facets.deleted})` : '' }}
  </button>
</template>

<style scoped>
[type='search'] {
  width: 320px;
}
</style>
