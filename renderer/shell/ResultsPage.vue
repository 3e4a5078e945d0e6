<script setup lang="ts">
import { FileCode } from '@lucide/vue';
import { Pane, Splitpanes } from 'splitpanes';
import RunBanner from '../archive/RunBanner.vue';
import RunState from '../archive/RunState.vue';
import { useRun } from '../archive/use-run.ts';
import LogPanel from '../charts/LogPanel.vue';
import OutputPanels from '../charts/OutputPanels.vue';
import { openRun } from '../editor/tabs.ts';
import RunViewer from '../viewer/RunViewer.vue';
import { formatTime, formatValues } from './format.ts';
import { page, shownRun } from './state.ts';

const run = useRun(() => shownRun.value);
</script>

<template>
  <div class="column">
    <div v-if="!run" class="empty">
      <p>No run is shown. Run a script, or choose a run in the archive.</p>
      <button class="outlined" @click="page = 'Archive'">Open the archive</button>
    </div>
    <template v-else>
      <header class="bar">
        <strong>Run {{ run.record.id }}, {{ run.record.title }}</strong>
        <RunState :run="run.record" />
        <span class="muted fill clip"
          >{{ formatTime(run.record.created) }} · {{ formatValues(run.record.parameters) }}</span
        >
        <button class="outlined" @click="openRun(run.record.id)">
          <FileCode />Open its script
        </button>
      </header>
      <RunBanner :run="run.record" />
      <Splitpanes class="fill" :maximize-panes="false">
        <Pane :size="64" :min-size="20"><RunViewer :run /></Pane>
        <Pane :size="36" :min-size="10">
          <Splitpanes horizontal :maximize-panes="false">
            <Pane :size="58" :min-size="10"><OutputPanels :run /></Pane>
            <Pane :size="42" :min-size="10"><LogPanel :run /></Pane>
          </Splitpanes>
        </Pane>
      </Splitpanes>
    </template>
  </div>
</template>
