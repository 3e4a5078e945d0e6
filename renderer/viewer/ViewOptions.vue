<script setup lang="ts">
import { computed } from 'vue';
import {
  COLOUR_KINDS,
  type Colours,
  type Cut,
  homeCamera,
  type ViewSettings,
} from '../../main/api/shared/post.ts';
import { parseList, parseNumber } from '../shell/format.ts';
import ValueField from '../shell/ValueField.vue';
import type { Study } from './study.ts';

const { study } = defineProps<{ study: Study }>();
const { state } = study;

const settings = computed(() => study.settings.value);
const body = computed(() => study.loaded.value?.body);
const showsEdges = computed(() => settings.value.edges ?? body.value?.showsEdges);
const axes = computed(() => (body.value?.isFlat ? ['x', 'y'] : ['x', 'y', 'z']));
const vectors = computed(
  () => study.entry.value?.event.fields.filter(({ kind }) => kind === 'vector') ?? [],
);
const valueOf = (event: Event): string => (event.target as HTMLInputElement).value;
const choose = (values: ViewSettings): void => state.choose(values);

function pairOf(text: string): [number, number] | undefined {
  if (text === '') return undefined;
  const [low, high, ...rest] = parseList(text);
  if (high >= low && rest.length === 0) return [low, high];
  throw new Error('Type the lower and the upper end.');
}

const numberWithin =
  (key: keyof ViewSettings, low = -Infinity, high = Infinity) =>
  (text: string): void => {
    const value = text === '' ? undefined : parseNumber(text);
    if (value !== undefined && (value < low || value > high))
      throw new Error(`It must lie between ${low} and ${high}.`);
    choose({ [key]: key === 'contours' && value ? Math.round(value) : value });
  };

const rangeMode = computed(() =>
  settings.value.range ? 'fixed' : state.spansRun.value ? 'run' : 'frame',
);
function setRangeMode(mode: string): void {
  const [low, high] = (study.scale.value?.range ?? [0, 1]).map((value) =>
    Number(value.toPrecision(4)),
  );
  choose({ range: mode === 'fixed' ? [low, high] : undefined });
  state.spansRun.value = mode === 'run';
}

function setRange(text: string): void {
  const range = pairOf(text);
  if (range && study.scale.value?.kind === 'log' && range[0] <= 0)
    throw new Error('A log scale needs positive ends.');
  choose({ range });
}

/** A new cut opens towards the camera. */
function setCut(values: Partial<Cut>): void {
  const { isFlat = false, from } = study.picture.value ?? {};
  const { back } = state.camera.value ?? homeCamera(isFlat, from);
  const { axis = settings.value.cut ? undefined : 0 } = values;
  const turned = axis !== undefined && { axis, flips: back[axis] < 0 };
  choose({
    cut: {
      kind: 'clip',
      axis: 0,
      share: 0.5,
      flips: false,
      ...settings.value.cut,
      ...turned,
      ...values,
    },
  });
}

function toggleMirror(axis: string): void {
  const { mirror = '' } = settings.value;
  choose({ mirror: mirror.includes(axis) ? mirror.replace(axis, '') : mirror + axis });
}
</script>

<template>
  <aside v-if="body" class="panels" aria-label="View options">
    <h2 class="heading">Colours</h2>
    <label class="field">
      Scale
      <select
        :value="study.scale.value?.kind"
        @change="choose({ colours: valueOf($event) as Colours })"
      >
        <option v-for="kind in COLOUR_KINDS" :key="kind">{{ kind }}</option>
      </select>
    </label>
    <label class="field">
      Range
      <select :value="rangeMode" @change="setRangeMode(valueOf($event))">
        <option value="frame">each frame</option>
        <option value="run">whole run</option>
        <option value="fixed">fixed</option>
      </select>
    </label>
    <ValueField
      v-if="settings.range"
      label="From, to"
      :value="settings.range.join(', ')"
      :apply="setRange"
    />
    <ValueField
      label="Contours"
      hint="number of lines"
      :value="settings.contours"
      :apply="numberWithin('contours', 0, 200)"
    />

    <h2 class="heading">Look inside</h2>
    <label class="field">
      Cut
      <select
        :value="settings.cut?.kind ?? ''"
        @change="
          valueOf($event)
            ? setCut({ kind: valueOf($event) as Cut['kind'] })
            : choose({ cut: undefined })
        "
      >
        <option value="">none</option>
        <option>clip</option>
        <option v-if="body.dimension === 3">slice</option>
      </select>
    </label>
    <template v-if="settings.cut">
      <div class="field">
        Across
        <span class="row">
          <button
            v-for="(axis, k) in axes"
            :key="axis"
            :aria-label="`Cut across ${axis}`"
            :aria-pressed="settings.cut.axis === k"
            @click="setCut({ axis: k })"
          >
            {{ axis }}
          </button>
          <button
            :aria-pressed="settings.cut.flips"
            @click="setCut({ flips: !settings.cut.flips })"
          >
            flip
          </button>
        </span>
      </div>
      <label class="field"
        >Place<input
          type="range"
          min="0"
          max="1"
          step="0.005"
          :value="settings.cut.share"
          @input="setCut({ share: Number(valueOf($event)) })"
      /></label>
    </template>
    <ValueField
      v-if="body.dimension > 1"
      :label="body.dimension === 3 ? 'Isosurface' : 'Isoline'"
      hint="at a value"
      :value="settings.isosurface"
      :apply="numberWithin('isosurface')"
    />
    <ValueField
      label="Threshold"
      hint="from, to"
      :value="settings.threshold?.join(', ')"
      :apply="(text) => choose({ threshold: pairOf(text) })"
    />

    <h2 class="heading">Draw</h2>
    <label class="field"
      >Edges<input type="checkbox" :checked="showsEdges" @change="choose({ edges: !showsEdges })"
    /></label>
    <label class="field"
      >Region outlines<input
        type="checkbox"
        :checked="settings.regions"
        @change="choose({ regions: !settings.regions })"
    /></label>
    <label v-if="vectors.length" class="field">
      Arrows
      <select :value="settings.arrows ?? ''" @change="choose({ arrows: valueOf($event) })">
        <option value="">none</option>
        <option v-for="{ name } in vectors" :key="name" :value="name">{{ name }}</option>
      </select>
    </label>
    <div class="field">
      Mirror
      <span class="row">
        <button
          v-for="axis in axes"
          :key="axis"
          :aria-label="`Mirror in ${axis}`"
          :aria-pressed="settings.mirror?.includes(axis) ?? false"
          @click="toggleMirror(axis)"
        >
          {{ axis }}
        </button>
      </span>
    </div>
    <template v-if="body.isFlat">
      <ValueField
        label="Revolve"
        hint="degrees about y"
        :value="settings.revolve"
        :apply="numberWithin('revolve', 0, 360)"
      />
      <ValueField
        label="Height"
        hint="share of the size"
        :value="settings.height"
        :apply="numberWithin('height', -10, 10)"
      />
    </template>
    <ValueField
      v-if="body.dimension === 1"
      label="Tube radius"
      hint="automatic"
      :value="settings.tube"
      :apply="numberWithin('tube', 0)"
    />
    <div class="actions"><button class="outlined" @click="state.reset()">Reset all</button></div>
  </aside>
</template>

<style scoped>
aside {
  width: 250px;
}
</style>
