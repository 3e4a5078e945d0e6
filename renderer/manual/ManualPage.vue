<script setup lang="ts">
import { ArrowLeft } from '@lucide/vue';
import { computed, onActivated, ref, shallowReactive, useTemplateRef, watch } from 'vue';
import { anchorOf } from '../../main/api/shared/post.ts';
import { openExample } from '../editor/tabs.ts';
import { examples } from '../gallery/examples.ts';
import { PAGES } from './pages.ts';
import { place, showManual } from './place.ts';
import { renderPage } from './render.ts';

const [scroller, article] = [useTemplateRef('scroller'), useTemplateRef('article')];
const search = ref('');
const words = computed(() => search.value.toLowerCase().split(/\s+/).filter(Boolean));
const current = computed(() => PAGES.find(({ path }) => path === place.value.path) ?? PAGES[0]);
const groups = computed(() =>
  Map.groupBy(
    PAGES.filter(({ text }) => words.value.every((word) => text.toLowerCase().includes(word))),
    ({ path }) => (path.startsWith('methods/') ? 'Methods' : 'Manual'),
  ),
);

/** The pages that were left, each with how far it was scrolled. */
const trail = shallowReactive<{ path: string; top: number }[]>([]);
let [top, returnsTo]: [number, number | undefined] = [0, undefined];
const remember = (): void => void (top = scroller.value?.scrollTop ?? 0);

function back(): void {
  const last = trail.pop();
  returnsTo = last?.top;
  if (last) showManual(last.path);
}

/** The heading that was asked for, or else the first line with the first word of the search. */
function target(): Element | undefined {
  const all = (selector: string): Element[] => [
    ...(article.value?.querySelectorAll(selector) ?? []),
  ];
  const [{ heading }, [word]] = [place.value, words.value];
  if (heading) return all('h1, h2, h3, h4').find((own) => anchorOf(own.textContent) === heading);
  if (!word) return undefined;
  return all('h1, h2, h3, p, li, tr, pre').find((own) =>
    own.textContent.toLowerCase().includes(word),
  );
}

watch(
  [place, article, examples],
  ([now], [before]) => {
    if (now !== before && returnsTo === undefined) trail.push({ path: before.path, top });
    article.value?.replaceChildren(renderPage(current.value));
    scroller.value?.scrollTo(0, returnsTo ?? 0);
    if (returnsTo === undefined) target()?.scrollIntoView();
    returnsTo = undefined;
    remember();
  },
  { flush: 'post' },
);
onActivated(() => scroller.value?.scrollTo(0, top));

function follow(event: MouseEvent): void {
  const { page, example: name } = (event.target as Element).closest('a')?.dataset ?? {};
  const example = examples.value.find((own) => own.name === name);
  if (page || example) event.preventDefault();
  if (example) openExample(example);
  if (!page) return;
  showManual(page);
  scroller.value?.focus();
}
</script>

<template>
  <div class="manual editor">
    <nav class="column sidebar" aria-label="Contents">
      <div class="bar">
        <button class="icon" title="Back" :disabled="trail.length === 0" @click="back">
          <ArrowLeft />
        </button>
        <input
          v-model="search"
          type="search"
          class="fill"
          aria-label="Search the manual"
          placeholder="Search the manual"
        />
      </div>
      <div class="fill scroll">
        <template v-for="[name, pages] in groups" :key="name">
          <h2 class="heading">{{ name }}</h2>
          <button
            v-for="{ path, title } in pages"
            :key="path"
            class="item"
            :title
            :aria-current="path === current.path"
            @click="showManual(path)"
          >
            <span class="clip">{{ title }}</span>
          </button>
        </template>
        <p v-if="groups.size === 0" class="note">No page has these words.</p>
      </div>
    </nav>
    <div ref="scroller" class="fill scroll" tabindex="0" @scroll.passive="remember">
      <article ref="article" :aria-label="current.title" @click="follow" @auxclick="follow" />
    </div>
  </div>
</template>

<style scoped>
.manual {
  height: 100%;
}
nav {
  flex: none;
  width: 270px;
  border-right: 1px solid var(--border);
}
article {
  max-width: 980px;
  margin: auto;
  padding: 24px 32px 60px;
  font-size: 14px;
  line-height: 1.6;
}
article > :deep(*) {
  margin: 0 0 12px;
  scroll-margin-top: 16px;
}
article :deep(:is(h2, h3)) {
  margin-top: 26px;
}
article :deep(:is(h1, h2, h3, th)) {
  font-weight: 600;
}
article :deep(a) {
  color: var(--accent);
}
article :deep(img) {
  max-width: 100%;
}
article :deep(code) {
  font: 12.5px var(--mono);
}
article :deep(pre) {
  padding: 10px 14px;
  overflow: auto;
  border: 1px solid var(--border);
  border-radius: 7px;
  background: var(--chrome);
}
article :deep(table) {
  display: block;
  overflow: auto;
  border-collapse: collapse;
  font-size: 13px;
  font-variant-numeric: tabular-nums;
}
article :deep(:is(th, td)) {
  padding: 4px 16px 4px 0;
  border-bottom: 1px solid var(--border);
  vertical-align: top;
}
article :deep(th:not([align])) {
  text-align: left;
}
</style>
