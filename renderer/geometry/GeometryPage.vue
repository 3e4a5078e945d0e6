<script setup lang="ts">
import { Pane, Splitpanes } from 'splitpanes';
import { computed } from 'vue';
import FileExplorer from '../editor/FileExplorer.vue';
import { placementOf } from '../viewer/placement.ts';
import SceneView from '../viewer/SceneView.vue';
import { surfaceOf } from '../viewer/surface.ts';
import { openedMesh } from './state.ts';

const picture = computed(() => {
  if (!openedMesh.value) return undefined;
  const { nodes, triangles, edges, isFlat } = surfaceOf(openedMesh.value.mesh);
  const places = placementOf(openedMesh.value.mesh).place(nodes);
  const body = {
    places,
    width: 3,
    vertices: triangles,
    colour: '#b9c4d6',
    isLit: !isFlat,
  } as const;
  const lines = {
    places,
    width: 2,
    vertices: edges,
    colour: '#0c1020',
    opacity: 0.4,
    lift: 2,
  } as const;
  return { layers: { body, lines }, framed: [places], isFlat };
});
</script>

<template>
  <Splitpanes :maximize-panes="false">
    <Pane :size="16" :min-size="8" class="sidebar column">
      <FileExplorer class="fill" />
      <div v-if="openedMesh" class="fill scroll">
        <h2 class="heading">Regions</h2>
        <p v-for="({ name, cells }, k) in openedMesh.mesh.regions" :key="k" class="note">
          {{ name }}: {{ cells.length }}
        </p>
      </div>
    </Pane>
    <Pane :size="84" class="column">
      <SceneView v-if="picture" class="fill" v-bind="picture" />
      <p v-else class="empty">Choose a mesh file to see it and its regions.</p>
    </Pane>
  </Splitpanes>
</template>
