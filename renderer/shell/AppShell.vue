<script setup lang="ts">
import {
  Archive,
  BookOpen,
  ChartSpline,
  Command,
  FileCode,
  Moon,
  Shapes,
  Sun,
  X,
} from '@lucide/vue';
import { type Component, defineAsyncComponent, ref } from 'vue';
import { labelled } from '../archive/actions.ts';
import ArchivePage from '../archive/ArchivePage.vue';
import LabelDialog from '../archive/LabelDialog.vue';
import LaunchDialog from '../editor/LaunchDialog.vue';
import { launching, restoreTabs } from '../editor/tabs.ts';
import TemplateDialog from '../editor/TemplateDialog.vue';
import { loadExamples } from '../gallery/examples.ts';
import { restoreSketch } from '../geometry/documents.ts';
import GeometryPage from '../geometry/GeometryPage.vue';
import CommandPalette from './CommandPalette.vue';
import { onKeyDown } from './commands.ts';
import { isConnected } from './connection.ts';
import { connectDesktop } from './desktop.ts';
import { attempt, errors, information, question } from './feedback.ts';
import { importFiles } from './importing.ts';
import ProblemPage from './ProblemPage.vue';
import QuestionDialog from './QuestionDialog.vue';
import ResultsPage from './ResultsPage.vue';
import {
  isChoosingTemplate,
  isDark,
  isPaletteOpen,
  loadWorkspace,
  page,
  PAGES,
  toggleTheme,
} from './state.ts';
import StatusBar from './StatusBar.vue';

const VIEWS: Record<(typeof PAGES)[number], { icon: Component; content: Component }> = {
  Problem: { icon: FileCode, content: ProblemPage },
  Geometry: { icon: Shapes, content: GeometryPage },
  Results: { icon: ChartSpline, content: ResultsPage },
  Archive: { icon: Archive, content: ArchivePage },
  Manual: {
    icon: BookOpen,
    content: defineAsyncComponent(() => import('../manual/ManualPage.vue')),
  },
};

const isReady = ref(false);
attempt(
  Promise.all([loadWorkspace(), restoreTabs(), restoreSketch()]).then(() => {
    isReady.value = true;
    connectDesktop();
  }),
);
// The pictures take a while through a tunnel, so nothing waits for them.
attempt(loadExamples());
window.addEventListener('keydown', onKeyDown, { capture: true });
</script>

<template>
  <div
    class="column"
    @dragover.prevent
    @drop.prevent="importFiles([...($event.dataTransfer?.files ?? [])])"
  >
    <p v-if="!isConnected" class="problem" role="alert">
      The connection to Lamella is lost. If you started it again, open the new address that it
      printed.
    </p>
    <div class="body fill">
      <nav aria-label="Pages">
        <button
          v-for="(name, k) in PAGES"
          :key="name"
          :aria-pressed="page === name"
          :title="`${name} (Alt+${k + 1})`"
          @click="page = name"
        >
          <component :is="VIEWS[name].icon" />{{ name }}
        </button>
        <span class="fill" />
        <button title="All commands (Ctrl+K)" @click="isPaletteOpen = true"><Command /></button>
        <button title="Switch between light and dark" @click="toggleTheme">
          <Sun v-if="isDark" /><Moon v-else />
        </button>
      </nav>
      <main v-if="isReady" class="fill">
        <KeepAlive><component :is="VIEWS[page].content" /></KeepAlive>
      </main>
    </div>
    <StatusBar />
    <CommandPalette v-if="isPaletteOpen" />
    <TemplateDialog v-if="isChoosingTemplate" />
    <LabelDialog v-if="labelled" :run="labelled" @close="labelled = undefined" />
    <LaunchDialog v-if="launching" v-bind="launching" @close="launching = undefined" />
    <QuestionDialog v-if="question" :key="question.title" :question />
    <div class="toasts">
      <p v-if="information" class="problem information row" role="status">
        <span class="fill">{{ information.text }}</span>
        <button
          v-if="information.action"
          class="outlined"
          @click="information.action.run().then(() => (information = undefined))"
        >
          {{ information.action.title }}
        </button>
        <button class="icon" title="Dismiss" @click="information = undefined"><X /></button>
      </p>
      <p v-for="(message, k) in errors" :key="message" class="problem row" role="alert">
        <span class="fill">{{ message }}</span>
        <button class="icon" title="Dismiss" @click="errors.splice(k, 1)"><X /></button>
      </p>
    </div>
  </div>
</template>

<style scoped>
.body {
  display: flex;
}
nav {
  display: flex;
  flex-direction: column;
  gap: 2px;
  width: 68px;
  padding: 6px 4px;
  border-right: 1px solid var(--border);
  background: var(--chrome);
}
nav button {
  flex-direction: column;
  gap: 3px;
  padding: 8px 0;
  color: var(--muted);
  font-size: 10.5px;
}
nav button[aria-pressed='true'] {
  color: var(--accent);
}
nav .lucide {
  width: 19px;
  height: 19px;
}
.toasts {
  position: fixed;
  right: 14px;
  bottom: 36px;
  z-index: 20;
  display: grid;
  gap: 8px;
  width: 440px;
}
.toasts p {
  max-height: 30vh;
  border: 1px solid var(--bad);
  border-radius: 7px;
  overflow-wrap: anywhere;
}
.toasts .information {
  border-color: var(--border);
  background: var(--chrome);
}
</style>
