<script setup lang="ts">
import { FileCode, FileInput, Pencil, Square, Star, StepForward } from '@lucide/vue';
import { computed, onActivated, onDeactivated, reactive, ref, shallowRef, watch } from 'vue';
import type { Output, RunSummary } from '../../main/api/contract.ts';
import { isActive } from '../../main/api/shared/runs.ts';
import { openRun } from '../editor/tabs.ts';
import { call, onNotice } from '../shell/connection.ts';
import { coalesce, messageOf } from '../shell/feedback.ts';
import { fileName, formatSeconds, formatTime, formatValues } from '../shell/format.ts';
import { importByDialog } from '../shell/importing.ts';
import { MOST_COMPARED, showResults } from '../shell/state.ts';
import { deleteRuns, emptyBin, exportRuns, isResumable, labelled } from './actions.ts';
import ArchiveFilters from './ArchiveFilters.vue';
import RunState from './RunState.vue';
import RunThumbnail from './RunThumbnail.vue';

const PAGE_SIZE = 100;

const [search, limit, isShown, problem] = [ref(''), ref(PAGE_SIZE), ref(true), ref('')];
const [runs, facets] = [shallowRef<RunSummary[]>(), shallowRef<Output<'runs.facets'>>()];
const ticked = reactive(new Set<number>());
const chosen = computed(() =>
  (runs.value ?? [])
    .map(({ id }) => id)
    .filter((id) => ticked.has(id))
    .reverse(),
);
const showsBin = computed(() => search.value.includes('is:deleted'));

const refresh = coalesce(async () => {
  if (!isShown.value) return;
  try {
    [runs.value, facets.value] = await Promise.all([
      call('runs.list', { search: search.value, limit: limit.value }),
      call('runs.facets', {}),
    ]);
    problem.value = '';
  } catch (error) {
    problem.value = messageOf(error);
  }
});
watch([search, limit, isShown], refresh, { immediate: true });
onNotice('runs', refresh);
onActivated(() => (isShown.value = true));
onDeactivated(() => (isShown.value = false));

function tickAll(): void {
  const wanted = chosen.value.length === 0 ? (runs.value ?? []) : [];
  ticked.clear();
  for (const { id } of wanted) ticked.add(id);
}
</script>

<template>
  <section class="column" aria-label="Archive">
    <header class="bar">
      <ArchiveFilters v-model="search" :facets />
      <span class="fill" />
      <button @click="importByDialog"><FileInput />Import…</button>
    </header>
    <div class="bar">
      <span class="muted count">{{
        chosen.length ? `${chosen.length} ticked` : 'Tick runs to'
      }}</span>
      <button
        class="outlined"
        :title="`2 to ${MOST_COMPARED} runs`"
        :disabled="chosen.length < 2 || chosen.length > MOST_COMPARED"
        @click="showResults({ compare: chosen })"
      >
        Compare
      </button>
      <button class="outlined" :disabled="!chosen.length" @click="exportRuns(chosen)">
        Export…
      </button>
      <template v-if="showsBin">
        <button
          class="outlined"
          :disabled="!chosen.length"
          @click="call('runs.setDeleted', { ids: chosen, isDeleted: false })"
        >
          Restore
        </button>
        <button
          class="outlined"
          :disabled="!facets?.deleted"
          @click="emptyBin(facets?.deleted ?? 0)"
        >
          Empty the bin…
        </button>
      </template>
      <button v-else class="outlined" :disabled="!chosen.length" @click="deleteRuns(chosen)">
        Delete
      </button>
      <span class="bad" role="status">{{ problem }}</span>
    </div>
    <p v-if="runs?.length === 0" class="empty">
      {{
        search
          ? 'No run holds all these words.'
          : 'Every run is kept here, with its script and its files. There is none yet.'
      }}
    </p>
    <div v-else class="fill scroll">
      <table class="data">
        <thead>
          <tr>
            <th>
              <input
                type="checkbox"
                aria-label="Tick all"
                :checked="chosen.length > 0"
                @change="tickAll"
              />
            </th>
            <th
              v-for="name in [
                'Run',
                '',
                'Name',
                'State',
                'Started',
                'Took',
                'Parameters',
                'Results',
                ' ',
              ]"
              :key="name"
            >
              {{ name }}
            </th>
          </tr>
        </thead>
        <tbody>
          <tr
            v-for="run in runs"
            :key="run.id"
            tabindex="0"
            @click="showResults({ run: run.id })"
            @keydown.enter.self="showResults({ run: run.id })"
          >
            <td @click.stop>
              <input
                type="checkbox"
                :aria-label="`Tick run ${run.id}`"
                :checked="ticked.has(run.id)"
                @change="ticked.delete(run.id) || ticked.add(run.id)"
              />
            </td>
            <td class="muted">{{ run.id }}</td>
            <td class="picture"><RunThumbnail :run /></td>
            <td class="text clip" :title="[run.path, run.notes].join('\n')">
              {{ run.name || run.title }}
              <button v-if="run.sweep" class="chip" @click.stop="showResults({ sweep: run.sweep })">
                sweep {{ run.sweep }}
              </button>
              <span v-for="tag in run.tags" :key="tag" class="chip">{{ tag }}</span>
              <small class="muted clip">{{ run.notes || fileName(run.path) }}</small>
            </td>
            <td :title="run.error?.message ?? run.activity"><RunState :run /></td>
            <td>{{ formatTime(run.created) }}</td>
            <td>{{ formatSeconds(run.seconds) }}</td>
            <td
              v-for="key in ['parameters', 'results'] as const"
              :key="key"
              class="text clip"
              :title="formatValues(run[key])"
            >
              {{ formatValues(run[key]) }}
            </td>
            <td @click.stop>
              <button
                class="icon"
                title="Star"
                :class="{ starred: run.starred }"
                @click="call('runs.label', { id: run.id, labels: { starred: !run.starred } })"
              >
                <Star />
              </button>
              <button class="icon" title="Name, tags and notes" @click="labelled = run">
                <Pencil />
              </button>
              <button class="icon" title="Open with its script" @click="openRun(run.id)">
                <FileCode />
              </button>
              <button
                v-if="isActive(run)"
                class="icon"
                title="Stop"
                @click="call('runs.stop', { ids: [run.id] })"
              >
                <Square />
              </button>
              <button
                v-else-if="isResumable(run)"
                class="icon"
                title="Resume"
                @click="call('runs.resume', { ids: [run.id] })"
              >
                <StepForward />
              </button>
            </td>
          </tr>
        </tbody>
      </table>
      <button v-if="runs?.length === limit" class="item" @click="limit += PAGE_SIZE">
        Show older runs
      </button>
    </div>
  </section>
</template>

<style scoped>
.count {
  width: 84px;
  padding-left: 4px;
}
tbody tr {
  cursor: pointer;
  white-space: nowrap;
}
tbody tr:hover {
  background: var(--hover);
}
.text {
  width: 24%;
  max-width: 0;
}
table.data .picture {
  padding: 1px 0;
}
small {
  display: block;
}
.chip {
  margin-right: 4px;
  padding: 0 7px;
  border-radius: 9px;
  background: var(--selected);
  font-size: 11.5px;
}
.starred .lucide {
  fill: #f2b632;
  stroke: #c98f0f;
}
</style>
