<script setup lang="ts">
import { computed, reactive, watchEffect } from 'vue';
import { geometryKind, hasExtension } from '../../../main/api/shared/files.ts';
import { parseNumber } from '../../shell/format.ts';
import type { MeshDocument } from './document.ts';

const { document } = defineProps<{ document: MeshDocument }>();
const form = reactive({ size: '', curveAngle: '', element: 'tetra10' as 'tetra' | 'tetra10' });
const isCad = computed(() => geometryKind(document.source ?? '') === 'cad');
const isProgram = computed(() => hasExtension(document.source ?? '', '.geo'));

watchEffect(() => {
  const { size = '', curveAngle = '', element = 'tetra10' } = document.history.present.options;
  Object.assign(form, { size: String(size), curveAngle: String(curveAngle), element });
});

function remesh(): Promise<void> {
  const { size, curveAngle, element } = form;
  return document.remesh({
    element,
    ...(size.trim() && { size: parseNumber(size) }),
    ...(curveAngle.trim() && { curveAngle: parseNumber(curveAngle) }),
  });
}
</script>

<template>
  <form aria-label="Gmsh" @submit.prevent="remesh">
    <h2 class="heading">Tetrahedra, by Gmsh</h2>
    <label class="field">
      Cells
      <select v-model="form.element">
        <option value="tetra10">quadratic</option>
        <option value="tetra">linear</option>
      </select>
    </label>
    <label class="field"
      >Cell size<input v-model="form.size" type="text" placeholder="automatic"
    /></label>
    <label v-if="isCad" class="field"
      >Curve step, °<input v-model="form.curveAngle" type="text" placeholder="automatic"
    /></label>
    <div class="actions">
      <button class="primary">{{ isProgram ? 'Run with Gmsh' : 'Mesh' }}</button>
    </div>
  </form>
</template>
