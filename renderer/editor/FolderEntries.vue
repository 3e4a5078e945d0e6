<script setup lang="ts">
import {
  Archive,
  Box,
  ChevronDown,
  ChevronRight,
  File,
  FileCode,
  Grid3x3,
  PencilRuler,
} from '@lucide/vue';
import { type Component, reactive, shallowRef } from 'vue';
import type { FileEntry } from '../../main/api/contract.ts';
import { importRuns } from '../archive/actions.ts';
import { openGeometry } from '../geometry/documents.ts';
import { call, onNotice } from '../shell/connection.ts';
import { coalesce, messageOf } from '../shell/feedback.ts';
import { activeTab, openFile } from './tabs.ts';

const { path, depth } = defineProps<{ path: string; depth: number }>();
const entries = shallowRef<FileEntry[]>();
const problem = shallowRef('');
const expanded = reactive(new Set<string>());

const ICONS: Record<FileEntry['kind'], Component> = {
  folder: ChevronRight,
  script: FileCode,
  mesh: Grid3x3,
  sketch: PencilRuler,
  cad: Box,
  runs: Archive,
  other: File,
};

const refresh = coalesce(async () => {
  try {
    [entries.value, problem.value] = [await call('files.list', { path }), ''];
  } catch (error) {
    problem.value = messageOf(error);
  }
});
refresh();
onNotice('files', refresh);

async function open(entry: FileEntry): Promise<void> {
  if (entry.kind === 'script' || entry.kind === 'other') await openFile(entry.path);
  else if (entry.kind === 'runs') await importRuns(entry.path);
  else if (entry.kind !== 'folder') await openGeometry(entry.path);
  else if (!expanded.delete(entry.path)) expanded.add(entry.path);
}

function isActive(entry: FileEntry): boolean {
  const origin = activeTab.value?.origin;
  return origin?.kind === 'file' && origin.path === entry.path;
}
</script>

<template>
  <p v-if="problem" class="note">{{ problem }}</p>
  <p
    v-else-if="entries?.length === 0"
    class="note"
    :style="{ paddingLeft: `${12 + 14 * depth}px` }"
  >
    This folder is empty.
  </p>
  <template v-for="entry in entries" :key="entry.path">
    <button
      class="item"
      :aria-current="isActive(entry)"
      :style="{ paddingLeft: `${12 + 14 * depth}px` }"
      :title="entry.path"
      @click="open(entry)"
    >
      <component :is="expanded.has(entry.path) ? ChevronDown : ICONS[entry.kind]" class="muted" />
      <span class="clip">{{ entry.name }}</span>
    </button>
    <FolderEntries v-if="expanded.has(entry.path)" :path="entry.path" :depth="depth + 1" />
  </template>
</template>
