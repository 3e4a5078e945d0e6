<script setup lang="ts">
import { FileCode, Square, Trash2 } from '@lucide/vue';
import { onActivated, onDeactivated, ref, shallowRef, watch } from 'vue';
import type { RunSummary } from '../../main/api/contract.ts';
import { openRun } from '../editor/tabs.ts';
import { call, onNotice } from '../shell/connection.ts';
import { ask, coalesce } from '../shell/feedback.ts';
import { fileName, formatSeconds, formatTime, formatValues } from '../shell/format.ts';
import { page, shownRun, workspace } from '../shell/state.ts';
import RunState from './RunState.vue';

const PAGE_SIZE = 100;

const [search, limit, isShown] = [ref(''), ref(PAGE_SIZE), ref(true)];
const runs = shallowRef<RunSummary[]>();

const refresh = coalesce(async () => {
  if (isShown.value)
    runs.value = await call('runs.list', { search: search.value, limit: limit.value });
});
watch([search, limit, isShown], refresh, { immediate: true });
onNotice('runs', refresh);
onActivated(() => (isShown.value = true));
onDeactivated(() => (isShown.value = false));

function show({ id }: RunSummary): void {
  [shownRun.value, page.value] = [id, 'Results'];
}

async function remove({ id, title }: RunSummary): Promise<void> {
  const question = {
    title: `Delete run ${id}, ${title}?`,
    detail: 'This cannot be undone.',
    choices: ['Delete'],
  };
  if (await ask(question)) await call('runs.remove', { id });
}
</script>

<template>
  <section class="column" aria-label="Archive">
    <header class="bar">
      <input
        v-model="search"
        type="search"
        placeholder="Search titles, scripts, states, dates, or cells=16"
        aria-label="Search the archive"
      />
      <span class="muted fill clip">{{ workspace?.archive }}</span>
    </header>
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
            <th>Run</th>
            <th>Title</th>
            <th>State</th>
            <th>Started</th>
            <th>Took</th>
            <th>Parameters</th>
            <th>Results</th>
            <th />
          </tr>
        </thead>
        <tbody>
          <tr
            v-for="run in runs"
            :key="run.id"
            tabindex="0"
            @click="show(run)"
            @keydown.enter.self="show(run)"
          >
            <td class="muted">{{ run.id }}</td>
            <td class="text clip" :title="run.path">
              {{ run.title }}
              <span v-if="run.title !== fileName(run.path)" class="muted">{{
                fileName(run.path)
              }}</span>
            </td>
            <td :title="run.error?.message"><RunState :run /></td>
            <td>{{ formatTime(run.created) }}</td>
            <td>{{ formatSeconds(run.seconds) }}</td>
            <td class="text clip" :title="formatValues(run.parameters)">
              {{ formatValues(run.parameters) }}
            </td>
            <td class="text clip" :title="formatValues(run.results)">
              {{ formatValues(run.results) }}
            </td>
            <td @click.stop>
              <button class="icon" title="Open with its script" @click="openRun(run.id)">
                <FileCode />
              </button>
              <button
                v-if="run.status === 'running' || run.status === 'queued'"
                class="icon"
                title="Stop"
                @click="call('runs.stop', { id: run.id })"
              >
                <Square />
              </button>
              <button v-else class="icon" title="Delete" @click="remove(run)"><Trash2 /></button>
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
input {
  width: 380px;
}
header span {
  text-align: right;
}
tbody tr {
  cursor: pointer;
  white-space: nowrap;
}
tbody tr:hover {
  background: var(--hover);
}
.text {
  width: 27%;
  max-width: 0;
}
</style>
