<script setup lang="ts">
import { Pane, Splitpanes } from 'splitpanes';
import { computed, ref } from 'vue';
import CurvePanel from '../charts/CurvePanel.vue';
import ProbePanel from '../charts/ProbePanel.vue';
import { formatNumber } from '../shell/format.ts';
import { showResults } from '../shell/state.ts';
import RunViewer from '../viewer/RunViewer.vue';
import { Study } from '../viewer/study.ts';
import StudyScene from '../viewer/StudyScene.vue';
import { ViewState } from '../viewer/view-state.ts';
import RunDifferences from './RunDifferences.vue';
import RunState from './RunState.vue';
import { useRun } from './use-run.ts';

const { ids } = defineProps<{ ids: number[] }>();
const state = new ViewState();
const [showsDifference, panel] = [ref(false), ref('Curves')];

const studies: Study[] = [];
const peers = (): Study[] => studies;
studies.push(
  ...ids.map(
    (id) =>
      new Study(
        useRun(() => id),
        state,
        { peers },
      ),
  ),
);
const change = new Study(
  computed(() => (showsDifference.value ? studies[0].run.value : undefined)),
  state,
  { peers, minuend: () => studies[1] },
);

const records = computed(() => studies.flatMap(({ run }) => run.value?.record ?? []));
const leader = computed(() => studies.find(({ entry }) => entry.value) ?? studies[0]);
/** All frame the same places, so that they stay at one scale. */
const framed = computed(() => studies.flatMap(({ picture }) => picture.value?.framed ?? []));
</script>

<template>
  <Splitpanes horizontal :maximize-panes="false">
    <Pane :size="60" :min-size="20" class="column">
      <header class="bar">
        <strong>Runs {{ ids.join(', ') }}</strong>
        <span class="muted fill">share one view, time and colour scale.</span>
        <button
          class="outlined"
          :aria-pressed="showsDifference"
          @click="showsDifference = !showsDifference"
        >
          Field difference
        </button>
      </header>
      <RunViewer class="fill" :study="leader">
        <section
          v-for="(study, k) in studies"
          :key="k"
          class="column member"
          :aria-label="`Run ${ids[k]}`"
        >
          <div v-if="study.run.value" class="row">
            <button class="clip" @click="showResults({ run: ids[k] })">
              Run {{ ids[k] }}, {{ study.run.value.record.name || study.run.value.record.title }}
            </button>
            <RunState :run="study.run.value.record" />
            <span v-if="study.loaded.value" class="muted clip"
              >t = {{ formatNumber(study.loaded.value.time) }}</span
            >
          </div>
          <StudyScene class="fill" :study :framed />
        </section>
        <section v-if="showsDifference" class="column member" aria-label="Difference">
          <p class="note">Run {{ ids[1] }} − run {{ ids[0] }}</p>
          <StudyScene class="fill" :study="change" :framed />
        </section>
      </RunViewer>
    </Pane>
    <Pane :size="40" :min-size="10">
      <Splitpanes :maximize-panes="false">
        <Pane :size="52" :min-size="10" class="column">
          <header class="bar">
            <button
              v-for="name in ['Curves', 'Probes']"
              :key="name"
              :aria-pressed="panel === name"
              @click="panel = name"
            >
              {{ name }}
            </button>
          </header>
          <component :is="panel === 'Curves' ? CurvePanel : ProbePanel" class="fill" :studies />
        </Pane>
        <Pane :size="48" :min-size="10" class="column"
          ><RunDifferences v-if="records.length === ids.length" class="fill" :runs="records"
        /></Pane>
      </Splitpanes>
    </Pane>
  </Splitpanes>
</template>

<style scoped>
.member + .member {
  border-left: 1px solid var(--border);
}
</style>
