<script setup lang="ts">
import { FilePlus, Play } from '@lucide/vue';
import { onUnmounted } from 'vue';
import { newScript, openExample, runTab } from '../editor/tabs.ts';
import { examples } from './state.ts';

const cards = examples.value.map((example) => ({
  example,
  picture:
    example.picture &&
    URL.createObjectURL(new Blob([new Uint8Array(example.picture)], { type: 'image/png' })),
}));
/** In the order that a newcomer needs them. A method that is not named here comes last. */
const TITLES = new Map([
  ['solid', 'Solids'],
  ['plasticity-adaptive', 'Plasticity with adaptive steps'],
  ['contact-thermoplasticity', 'Thermoplastic contact'],
  ['heat-optimal-stencils', 'Heat'],
  ['shock-transformation', 'Shocks'],
  ['martensite-softening', 'Martensite: plates by softening'],
  ['martensite-multiphase', 'Martensite: twins at the nanoscale'],
  ['martensite-micromorphic', 'Micromorphic martensite'],
  ['twinning-plasticity', 'Twinning with slip'],
  ['fft-microelasticity', 'Voxel cells and twins'],
  ['crystal-fracture', 'Crystal fracture'],
  ['damage-fracture', 'Damage and fracture'],
  ['envelope-hroc', 'Laminates and relaxed damage'],
  ['envelope-rank-one', 'Rank-one envelopes on a grid'],
  ['envelope-polyconvex', 'Polyconvex envelopes'],
  ['cavitation-fem', 'Cavitation: curved elements'],
  ['cavitation-spectral', 'Cavitation: collocation'],
  ['rod-plate-bending', 'Rods and plates'],
  ['knots', 'Knots'],
  ['plate-self-avoiding', 'Self-avoiding plates'],
  ['plate-accelerated', 'Plates with accelerated flows'],
  ['plate-von-karman', 'Wrinkling plates'],
]);
const groups = [...new Set([...TITLES.keys(), ...examples.value.map(({ method }) => method)])].map(
  (method) => ({
    title: TITLES.get(method) ?? method,
    own: cards.filter(({ example }) => example.method === method),
  }),
);
onUnmounted(() => cards.forEach(({ picture }) => picture && URL.revokeObjectURL(picture)));
</script>

<template>
  <section class="gallery scroll" aria-label="Example gallery">
    <header class="row">
      <div class="fill">
        <h1>Examples</h1>
        <p class="muted">
          Each is a short script that checks its own answer. Run one, then make it yours.
        </p>
      </div>
      <button class="outlined" @click="newScript()"><FilePlus />New script</button>
    </header>
    <div v-for="{ title, own } in groups" :key="title" class="cards">
      <h2>{{ title }}</h2>
      <article v-for="{ example, picture } in own" :key="example.name" :aria-label="example.name">
        <img v-if="picture" :src="picture" alt="" @click="openExample(example)" />
        <h3>{{ example.title }}</h3>
        <p class="muted fill">{{ example.summary }}</p>
        <div class="row">
          <button class="primary" @click="runTab(openExample(example))"><Play />Run</button>
          <button class="outlined" @click="openExample(example)">Open</button>
          <code class="muted fill">{{ example.name }}</code>
        </div>
      </article>
    </div>
  </section>
</template>

<style scoped>
.gallery {
  height: 100%;
  padding: 24px 28px;
}
h1 {
  font-size: 20px;
  font-weight: 600;
}
h2 {
  grid-column: 1 / -1;
  margin-top: 6px;
  font-size: 16px;
  font-weight: 600;
  text-transform: none;
}
h3 {
  font-size: 14px;
  font-weight: 600;
}
.cards {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(260px, 1fr));
  gap: 16px;
  margin-top: 18px;
}
article {
  display: flex;
  flex-direction: column;
  gap: 7px;
  padding: 12px 14px 14px;
  border: 1px solid var(--border);
  border-radius: 9px;
  background: var(--chrome);
}
img {
  width: 100%;
  aspect-ratio: 8 / 5;
  object-fit: contain;
  cursor: pointer;
}
code {
  font: 11px var(--mono);
  white-space: nowrap;
  text-align: right;
}
</style>
