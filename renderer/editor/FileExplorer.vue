<script setup lang="ts">
import { FilePlus, FolderOpen } from '@lucide/vue';
import { call } from '../shell/connection.ts';
import { isChoosingTemplate, workspace } from '../shell/state.ts';
import FolderEntries from './FolderEntries.vue';
</script>

<template>
  <section class="column" aria-label="Files">
    <h2 class="heading">
      <span class="fill clip" :title="workspace?.folder">{{ workspace?.name }}</span>
      <button
        v-if="workspace?.canChoose"
        class="icon"
        title="Open a folder"
        @click="call('workspace.choose', {})"
      >
        <FolderOpen />
      </button>
      <button class="icon" title="New problem (Alt+N)" @click="isChoosingTemplate = true">
        <FilePlus />
      </button>
    </h2>
    <div class="fill scroll"><FolderEntries path="" :depth="0" /></div>
  </section>
</template>
