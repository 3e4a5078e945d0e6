<script setup lang="ts">
import { FileCode, FileOutput, Pencil, Repeat, SkipForward } from '@lucide/vue';
import { Pane, Splitpanes } from 'splitpanes';
import LogPanel from '../charts/LogPanel.vue';
import OutputPanels from '../charts/OutputPanels.vue';
import { activeTab, launching, openRun } from '../editor/tabs.ts';
import { formatTime, formatValues } from '../shell/format.ts';
import { page, showResults } from '../shell/state.ts';
import RunViewer from '../viewer/RunViewer.vue';
import { Study } from '../viewer/study.ts';
import { exportRuns, labelled, runAgain } from './actions.ts';
import RunBanner from './RunBanner.vue';
import RunState from './RunState.vue';
import { useRun } from './use-run.ts';

const { id = undefined } = defineProps<{ id?: number }>();
const run = useRun(() => id);
const study = new Study(run);

async function goOnFrom(from: number): Promise<void> {
  await openRun(from);
  launching.value = activeTab.value && { tab: activeTab.value, from };
}
</script>

<template>
  <div class="column">
    <div v-if="!run" class="empty">
      <p>No run is shown. Run a script, or choose a run in the archive.</p>
      <button class="outlined" @click="page = 'Archive'">Open the archive</button>
    </div>
    <template v-else>
      <header class="bar">
        <strong>Run {{ run.record.id }}, {{ run.record.name || run.record.title }}</strong>
        <button class="icon" title="Name, tags and notes" @click="labelled = run.record">
          <Pencil />
        </button>
        <RunState :run="run.record" />
        <button v-if="run.record.sweep" @click="showResults({ sweep: run.record.sweep })">
          Sweep {{ run.record.sweep }}
        </button>
        <span class="muted fill clip"
          >{{ formatTime(run.record.created) }} · {{ formatValues(run.record.parameters) }}</span
        >
        <button title="From its stored script and files" @click="runAgain(run.record.id)">
          <Repeat />Run again
        </button>
        <button
          v-if="run.record.status === 'finished'"
          title="Start a new run from its final state"
          @click="goOnFrom(run.record.id)"
        >
          <SkipForward />Start from it…
        </button>
        <button @click="exportRuns([run.record.id])"><FileOutput />Export…</button>
        <button class="outlined" @click="openRun(run.record.id)">
          <FileCode />Open its script
        </button>
      </header>
      <RunBanner :run="run.record" />
      <Splitpanes class="fill" :maximize-panes="false">
        <Pane :size="64" :min-size="20"><RunViewer :study /></Pane>
        <Pane :size="36" :min-size="10">
          <Splitpanes horizontal :maximize-panes="false">
            <Pane :size="62" :min-size="10"><OutputPanels :study /></Pane>
            <Pane :size="38" :min-size="10"><LogPanel :run /></Pane>
          </Splitpanes>
        </Pane>
      </Splitpanes>
    </template>
  </div>
</template>
