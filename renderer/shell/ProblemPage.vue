<script setup lang="ts">
import { Pane, Splitpanes } from 'splitpanes';
import { computed, defineAsyncComponent } from 'vue';
import RunBanner from '../archive/RunBanner.vue';
import { useRun } from '../archive/use-run.ts';
import LogPanel from '../charts/LogPanel.vue';
import OutputPanels from '../charts/OutputPanels.vue';
import FileExplorer from '../editor/FileExplorer.vue';
import ParameterForm from '../editor/ParameterForm.vue';
import { closePreview, preview } from '../editor/preview.ts';
import TabBar from '../editor/TabBar.vue';
import { activeTab } from '../editor/tabs.ts';
import ExampleGallery from '../gallery/ExampleGallery.vue';
import PreviewView from '../viewer/PreviewView.vue';
import RunViewer from '../viewer/RunViewer.vue';
import { Study } from '../viewer/study.ts';
import { attempt } from './feedback.ts';
import { isGalleryOpen } from './state.ts';

const ScriptEditor = defineAsyncComponent(() => import('../editor/ScriptEditor.vue'));

const run = useRun(() => activeTab.value?.lastRun);
const study = new Study(run);
// Loading and compiling the shaders takes up to a second, which the first run should not wait for.
attempt(study.worker.call('warmUp'));
const tab = computed(() => (isGalleryOpen.value ? undefined : activeTab.value));
</script>

<template>
  <Splitpanes :maximize-panes="false">
    <Pane :size="16" :min-size="8" class="sidebar">
      <Splitpanes horizontal :maximize-panes="false">
        <Pane :size="30" :min-size="10"><FileExplorer /></Pane>
        <Pane :size="70" :min-size="10"><ParameterForm v-if="tab" :key="tab.id" :tab /></Pane>
      </Splitpanes>
    </Pane>
    <Pane :size="84" class="column">
      <TabBar :run="tab && run?.record" />
      <ExampleGallery v-if="!tab" class="fill" />
      <Splitpanes v-else class="fill" :maximize-panes="false">
        <Pane :size="52" :min-size="15">
          <Splitpanes horizontal :maximize-panes="false">
            <Pane :size="74" :min-size="20"><ScriptEditor :tab :run="run?.record" /></Pane>
            <Pane :size="26" :min-size="5"><LogPanel :run /></Pane>
          </Splitpanes>
        </Pane>
        <Pane :size="48" :min-size="15">
          <Splitpanes horizontal :maximize-panes="false">
            <Pane :size="60" :min-size="20" class="column">
              <PreviewView
                v-if="preview?.tab === tab"
                :preview="preview.result"
                :worker="study.worker"
                @close="closePreview"
              />
              <template v-else
                ><RunBanner v-if="run" :run="run.record" /> <RunViewer :study class="fill"
              /></template>
            </Pane>
            <Pane :size="40" :min-size="5"><OutputPanels :study /></Pane>
          </Splitpanes>
        </Pane>
      </Splitpanes>
    </Pane>
  </Splitpanes>
</template>
