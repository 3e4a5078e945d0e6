<script setup lang="ts">
import { FileCode, FileInput, PencilRuler, Redo2, Save, Undo2, X } from '@lucide/vue';
import { Pane, Splitpanes } from 'splitpanes';
import FileExplorer from '../editor/FileExplorer.vue';
import { call } from '../shell/connection.ts';
import { importByDialog } from '../shell/importing.ts';
import {
  activateDocument,
  activeDocument as current,
  closeDocument,
  documents,
  newSketch,
} from './documents.ts';
import MeshEditor from './mesh/MeshEditor.vue';
import { useInScript } from './script-for.ts';
import { SketchDocument } from './sketch/document.ts';
import SketchEditor from './sketch/SketchEditor.vue';
import { activity } from './work.ts';

const keys = new WeakMap<object, symbol>();
const keyOf = (document: object): symbol =>
  keys.get(document) ?? (keys.set(document, Symbol()).get(document) as symbol);
</script>

<template>
  <Splitpanes :maximize-panes="false">
    <Pane :size="14" :min-size="8" class="sidebar"><FileExplorer /></Pane>
    <Pane :size="86" class="column">
      <div class="tab-bar row">
        <div class="tabs" role="tablist">
          <div
            v-for="document in documents"
            :key="keyOf(document)"
            class="tab"
            :class="{ current: document === current }"
          >
            <button
              role="tab"
              :aria-selected="document === current"
              @click="activateDocument(document)"
            >
              {{ document.name }}<span v-if="document.isUnsaved" title="Not saved">●</span>
            </button>
            <button class="icon" :title="`Close ${document.name}`" @click="closeDocument(document)">
              <X />
            </button>
          </div>
        </div>
        <button @click="newSketch"><PencilRuler />New sketch</button>
        <button @click="importByDialog"><FileInput />Import…</button>
        <span class="fill" />
        <template v-if="activity">
          <span class="muted" role="status">{{ activity }}…</span>
          <button class="outlined" @click="call('meshes.cancel', {})">Cancel</button>
        </template>
        <template v-if="current">
          <button
            class="icon"
            title="Undo (Ctrl+Z)"
            :disabled="!current.history.canGo(-1)"
            @click="current.history.go(-1)"
          >
            <Undo2 />
          </button>
          <button
            class="icon"
            title="Redo (Ctrl+Y)"
            :disabled="!current.history.canGo(1)"
            @click="current.history.go(1)"
          >
            <Redo2 />
          </button>
          <button class="icon" title="Save (Ctrl+S)" @click="current.save()"><Save /></button>
          <button class="outlined" @click="useInScript(current)">
            <FileCode />Use in a script
          </button>
        </template>
      </div>
      <p v-for="remark in current?.remarks" :key="remark" class="note remark">{{ remark }}</p>
      <SketchEditor
        v-if="current instanceof SketchDocument"
        :key="keyOf(current)"
        class="fill"
        :document="current"
      />
      <MeshEditor v-else-if="current" :key="keyOf(current)" class="fill" :document="current" />
      <div v-else class="empty">
        <p>Draw a body, choose a file on the left, or drop one here.</p>
        <p>Meshes: Gmsh, Abaqus, VTK, Medit, STL. Drawings: DXF. With Gmsh: STEP, IGES, .geo.</p>
      </div>
    </Pane>
  </Splitpanes>
</template>

<style scoped>
.remark {
  flex: none;
  max-height: 70px;
  overflow: auto;
  border-bottom: 1px solid var(--border);
}
</style>
