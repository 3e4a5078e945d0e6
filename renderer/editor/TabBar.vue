<script setup lang="ts">
import { LayoutGrid, Play, Save, Square, X } from '@lucide/vue';
import { computed, useTemplateRef, watch } from 'vue';
import type { RunSummary, Tab } from '../../main/api/contract.ts';
import RunState from '../archive/RunState.vue';
import { call } from '../shell/connection.ts';
import { isGalleryOpen } from '../shell/state.ts';
import { activate, activeTab, closeTab, isUnsaved, runTab, saveTab, tabs } from './tabs.ts';

const { run = undefined } = defineProps<{ run?: RunSummary }>();
const current = computed(() => (isGalleryOpen.value ? undefined : activeTab.value));

const strip = useTemplateRef('strip');
watch(
  [current, () => run?.status],
  () => strip.value?.querySelector('.current')?.scrollIntoView({ inline: 'nearest' }),
  { flush: 'post' },
);

function remark({ origin }: Tab): string {
  return origin.kind === 'run' ? `run ${origin.id}` : origin.kind === 'example' ? 'example' : '';
}
</script>

<template>
  <div class="tab-bar row">
    <div
      ref="strip"
      class="tabs fill"
      role="tablist"
      @wheel.passive="strip?.scrollBy($event.deltaY, 0)"
    >
      <div class="tab" :class="{ current: !current }">
        <button role="tab" :aria-selected="!current" @click="isGalleryOpen = true">
          <LayoutGrid />Examples
        </button>
      </div>
      <div
        v-for="tab in tabs"
        :key="tab.id"
        class="tab"
        :class="{ current: tab === current }"
        @mousedown.middle.prevent="closeTab(tab)"
      >
        <button
          role="tab"
          :aria-selected="tab === current"
          :title="tab.origin.kind === 'file' ? tab.origin.path : 'Not in the folder'"
          @click="activate(tab)"
        >
          {{ tab.name }}<small class="muted">{{ remark(tab) }}</small
          ><span v-if="isUnsaved(tab)" title="Not saved">●</span>
        </button>
        <button class="icon" :title="`Close ${tab.name}`" @click="closeTab(tab)"><X /></button>
      </div>
    </div>
    <template v-if="current">
      <RunState v-if="run" :run />
      <button class="icon" title="Save (Ctrl+S)" @click="saveTab(current)"><Save /></button>
      <button
        class="outlined"
        title="Shift+F5"
        :disabled="run?.status !== 'running' && run?.status !== 'queued'"
        @click="run && call('runs.stop', { id: run.id })"
      >
        <Square />Stop
      </button>
      <button class="primary" title="Ctrl+Enter" @click="runTab(current)"><Play />Run</button>
    </template>
  </div>
</template>

<style scoped>
.tab-bar {
  flex: none;
  height: 37px;
  padding-right: 8px;
  border-bottom: 1px solid var(--border);
  background: var(--chrome);
}
.tabs {
  display: flex;
  height: 100%;
  overflow: auto hidden;
  scrollbar-width: none;
}
.tab {
  display: flex;
  align-items: center;
  padding: 0 4px;
  border-right: 1px solid var(--border);
  color: var(--muted);
}
.tab.current {
  background: var(--surface);
  box-shadow: inset 0 2px var(--accent);
  color: var(--text);
}
.tab .icon {
  padding: 3px;
}
small:empty {
  display: none;
}
</style>
