<script setup lang="ts">
import { Eye, Layers, LayoutGrid, Play, Save, Square, X } from '@lucide/vue';
import { computed, useTemplateRef, watch } from 'vue';
import type { RunSummary, Tab } from '../../main/api/contract.ts';
import RunState from '../archive/RunState.vue';
import { call } from '../shell/connection.ts';
import { isGalleryOpen } from '../shell/state.ts';
import { previewTab } from './preview.ts';
import {
  activate,
  activeTab,
  closeTab,
  isUnsaved,
  launching,
  runTab,
  saveTab,
  tabs,
} from './tabs.ts';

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
        @click="run && call('runs.stop', { ids: [run.id] })"
      >
        <Square />Stop
      </button>
      <button
        class="outlined"
        title="Show the mesh, supports and loads without solving (F6)"
        @click="previewTab(current)"
      >
        <Eye />Preview
      </button>
      <button
        class="outlined"
        title="Sweep parameters, start from another run, or send to Slurm"
        @click="launching = { tab: current }"
      >
        <Layers />Sweep…
      </button>
      <button class="primary" title="Ctrl+Enter" @click="runTab(current)"><Play />Run</button>
    </template>
  </div>
</template>

<style scoped>
small:empty {
  display: none;
}
</style>
