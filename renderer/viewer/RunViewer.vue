<script setup lang="ts">
import { Camera, Scan, SlidersHorizontal, Video } from '@lucide/vue';
import { computed, ref, useTemplateRef, watch } from 'vue';
import { isActive } from '../../main/api/shared/runs.ts';
import CurvePanel from '../charts/CurvePanel.vue';
import { download } from '../shell/files.ts';
import { type Render, takePicture, takeVideo } from './capture.ts';
import FieldChooser from './FieldChooser.vue';
import type { Study } from './study.ts';
import StudyScene from './StudyScene.vue';
import TimeBar from './TimeBar.vue';
import ViewOptions from './ViewOptions.vue';

/** The slot takes the place of the one scene, as when runs are compared. */
const { study } = defineProps<{ study: Study }>();
const { camera, isPlaying } = study.state;
const scene = useTemplateRef('scene');
const [hasOptions, isFilming] = [ref(false), ref(false)];

const waiting = computed(() => {
  const run = study.run.value;
  if (!run) return 'Press Run, or Ctrl+Enter, to watch the body deform.';
  if (isActive(run.record) && run.record.activity.startsWith('Slurm'))
    return `${run.record.activity}. The results come when it has ended.`;
  if (run.record.status === 'queued') return 'This run waits for an earlier one.';
  return run.record.status === 'running'
    ? 'Waiting for the first frame…'
    : 'This run has no frames.';
});

const render: Render = { scene: () => scene.value?.render(), axes: () => scene.value?.axes() };
const stem = (): string => `run-${study.run.value?.record.id}`;
// The view would otherwise follow the body from frame to frame.
watch([isPlaying, isFilming], (now) => now.includes(true) && scene.value?.hold(), {
  flush: 'sync',
});

async function film(): Promise<void> {
  isPlaying.value = false;
  if (!(isFilming.value = !isFilming.value)) return;
  const id = study.run.value?.record.id;
  const video = await takeVideo(
    study,
    render,
    () => isFilming.value && id === study.run.value?.record.id,
  ).finally(() => (isFilming.value = false));
  if (video) download(stem() + video.extension, video.blob);
}

const savePicture = async (): Promise<void> =>
  download(`${stem()}.png`, await takePicture(study, render));
</script>

<template>
  <section class="column" aria-label="Viewer">
    <CurvePanel
      v-if="!study.entry.value && study.run.value?.charts.size && !$slots.default"
      class="fill"
      :studies="[study]"
    />
    <p v-else-if="!study.entry.value" class="empty">{{ waiting }}</p>
    <template v-else>
      <header class="bar">
        <FieldChooser :study />
        <span class="fill" />
        <template v-if="!$slots.default">
          <button class="icon" title="Save a picture" @click="savePicture"><Camera /></button>
          <button
            class="icon"
            :title="isFilming ? 'Stop filming' : 'Save a video'"
            :aria-pressed="isFilming"
            @click="film"
          >
            <Video />
          </button>
        </template>
        <button class="icon" title="Reset the view" @click="camera = undefined"><Scan /></button>
        <button
          class="icon"
          title="View options"
          :aria-pressed="hasOptions"
          @click="hasOptions = !hasOptions"
        >
          <SlidersHorizontal />
        </button>
      </header>
      <pre v-if="study.needs.value.problem" class="problem" role="alert">{{
        study.needs.value.problem
      }}</pre>
      <div class="editor fill">
        <div class="scenes fill">
          <slot><StudyScene ref="scene" :study /></slot>
        </div>
        <ViewOptions v-if="hasOptions" :study />
      </div>
      <TimeBar :study />
    </template>
  </section>
</template>

<style scoped>
header {
  flex-wrap: nowrap;
  column-gap: 4px;
}
header > button {
  flex: none;
}
.scenes {
  display: grid;
  grid-auto-columns: minmax(0, 1fr);
  grid-auto-flow: column;
}
</style>
