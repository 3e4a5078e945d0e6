<script setup lang="ts">
import { computed, reactive, ref, shallowRef } from 'vue';
import type { Cluster, DeclaredParameters, Tab } from '../../main/api/contract.ts';
import { combinations } from '../../main/api/shared/runs.ts';
import { call } from '../shell/connection.ts';
import { attempt, messageOf } from '../shell/feedback.ts';
import { formatCount, parseNumber, refuseTightComma } from '../shell/format.ts';
import FormDialog from '../shell/FormDialog.vue';
import { runTab, typedAxes } from './tabs.ts';

const { tab, from = undefined } = defineProps<{ tab: Tab; from?: number }>();
const declared = shallowRef<DeclaredParameters>();
const values = reactive(typedAxes.get(tab.id) ?? new Map<string, string>());
const [start, usesSlurm] = [ref(String(from ?? '')), ref(false)];
const cluster = reactive<Cluster>({ host: '', folder: '', command: '', options: '' });
typedAxes.set(tab.id, values);
attempt(
  call('scripts.parameters', { text: tab.text }).then(
    (found) => (declared.value = found ?? undefined),
  ),
);
attempt(call('clusters.last', {}).then((last) => Object.assign(cluster, last)));

const axes = computed(() =>
  (declared.value?.parameters ?? [])
    .map(({ name }) => ({ name, values: values.get(name)?.trim() ?? '' }))
    .filter((axis) => axis.values),
);

function checkedAxes(): typeof axes.value {
  for (const { name, value } of declared.value?.parameters ?? [])
    if (typeof value === 'number') refuseTightComma(values.get(name) ?? '', true);
  return axes.value;
}

const count = computed(() => {
  try {
    return formatCount(combinations(checkedAxes(), declared.value).length, 'run');
  } catch (error) {
    return messageOf(error);
  }
});

const submit = async (): Promise<void> =>
  runTab(tab, {
    axes: checkedAxes(),
    from: start.value.trim() ? parseNumber(start.value) : undefined,
    cluster: usesSlurm.value ? { ...cluster } : undefined,
  });
</script>

<template>
  <FormDialog :title="`Sweep or send ${tab.name}`" action="Start" :submit>
    <p class="note">
      Give a parameter several values: 1, 2, 5 or 1..4 or 0..1:11 or 1e-3..1:4:log. Two or more make
      a grid.
    </p>
    <label v-for="{ name, value } in declared?.parameters" :key="name" class="field">
      <span class="clip">{{ name }}</span>
      <input
        type="text"
        spellcheck="false"
        :value="values.get(name)"
        :placeholder="String(tab.settings[name] ?? value)"
        @input="values.set(name, ($event.target as HTMLInputElement).value)"
      />
    </label>
    <p class="note" role="status">{{ count }}</p>
    <label class="field"
      >Start from<input
        v-model="start"
        type="text"
        placeholder="the final state of the run with this number"
    /></label>
    <label class="field">On Slurm<input v-model="usesSlurm" type="checkbox" /></label>
    <template v-if="usesSlurm">
      <label class="field"
        >Login node<input
          v-model.trim="cluster.host"
          type="text"
          placeholder="user@host for ssh; empty for this machine"
      /></label>
      <label class="field"
        >sbatch options<input v-model="cluster.options" type="text" placeholder="-c 8 -t 60"
      /></label>
      <label class="field"
        >Shared folder<input v-model.trim="cluster.folder" type="text" placeholder="~/lamella-jobs"
      /></label>
      <label class="field"
        >Command<input v-model.trim="cluster.command" type="text" placeholder="lamella"
      /></label>
    </template>
  </FormDialog>
</template>
