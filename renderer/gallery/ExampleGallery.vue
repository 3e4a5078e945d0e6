<script lang="ts">
/** They outlast the gallery, so that it is found as it was left. */
const [search, chosen] = [ref(''), ref('')];
let scrolled = 0;
</script>

<script setup lang="ts">
import { BookOpen, FilePlus, Play } from '@lucide/vue';
import { computed, onActivated, onMounted, ref, useTemplateRef, watch } from 'vue';
import { openExample, runTab } from '../editor/tabs.ts';
import { showManual } from '../manual/place.ts';
import { formatCount } from '../shell/format.ts';
import { isChoosingTemplate } from '../shell/state.ts';
import { examples, groupExamples } from './examples.ts';

const list = useTemplateRef('list');
const methods = computed(() => groupExamples(''));
const groups = computed(() =>
  groupExamples(search.value).filter(({ method }) => !chosen.value || method === chosen.value),
);
const count = computed(() => groups.value.reduce((sum, { own }) => sum + own.length, 0));

const remember = (): void => void (scrolled = list.value?.scrollTop ?? 0);
for (const hook of [onMounted, onActivated]) hook(() => list.value?.scrollTo(0, scrolled));
watch([search, chosen], () => list.value?.scrollTo(0, 0));
</script>

<template>
  <section class="column" aria-label="Example gallery">
    <header class="row">
      <input
        v-model="search"
        type="search"
        aria-label="Filter the examples"
        placeholder="Filter: crack, contact, knot…"
      />
      <select v-model="chosen" aria-label="Method">
        <option value="">All methods</option>
        <option v-for="{ method, title, own } in methods" :key="method" :value="method">
          {{ title }} ({{ own.length }})
        </option>
      </select>
      <span class="fill muted clip" role="status"
        >{{ formatCount(count, 'example') }}. Run one, then make it yours.</span
      >
      <button class="outlined" @click="isChoosingTemplate = true"><FilePlus />New problem…</button>
    </header>
    <div ref="list" class="list fill scroll" @scroll.passive="remember">
      <div v-if="examples.length > 0 && count === 0" class="empty">
        <p>No example {{ chosen && 'of this method' }} has these words.</p>
        <button class="outlined" @click="search = chosen = ''">Show all</button>
      </div>
      <section v-for="{ method, title, own } in groups" :key="method" class="cards">
        <div class="title row">
          <h2>{{ title }}</h2>
          <button class="muted" @click="showManual(`methods/${method}.md`)">
            <BookOpen />About the method
          </button>
        </div>
        <article v-for="example in own" :key="example.name" :aria-label="example.name">
          <img :src="example.image" alt="" loading="lazy" @click="openExample(example)" />
          <h3>{{ example.title }}</h3>
          <code class="muted">{{ example.name }}</code>
          <p class="muted fill">{{ example.summary }}</p>
          <div class="row">
            <button class="primary" @click="runTab(openExample(example))"><Play />Run</button>
            <button class="outlined" @click="openExample(example)">Open</button>
          </div>
        </article>
      </section>
    </div>
  </section>
</template>

<style scoped>
header {
  flex: none;
  gap: 10px;
  padding: 10px 20px;
  border-bottom: 1px solid var(--border);
}
input {
  width: 230px;
}
.list {
  padding: 0 20px 20px;
}
.title {
  grid-column: 1 / -1;
  margin-bottom: -4px;
}
h2 {
  font-size: 16px;
  font-weight: 600;
}
h3 {
  font-size: 14px;
  font-weight: 600;
}
.cards {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(230px, 1fr));
  gap: 12px;
  margin-top: 16px;
}
article {
  display: flex;
  flex-direction: column;
  gap: 6px;
  padding: 10px 12px 12px;
  border: 1px solid var(--border);
  border-radius: 9px;
  background: var(--chrome);
}
img {
  width: 100%;
  aspect-ratio: 8 / 5;
  border-radius: 5px;
  background: var(--stage);
  object-fit: contain;
  cursor: pointer;
}
code {
  margin-top: -5px;
  font: 11px var(--mono);
}
</style>
