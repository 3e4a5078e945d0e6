<script setup lang="ts">
import { RotateCcw } from '@lucide/vue';
import { shallowRef, watch } from 'vue';
import type { DeclaredParameters, ParameterValue, Tab } from '../../main/api/contract.ts';
import { parameterValue } from '../../main/api/shared/parameters.ts';
import { call } from '../shell/connection.ts';
import { coalesce, messageOf } from '../shell/feedback.ts';
import { changeSettings } from './tabs.ts';

type Parameter = DeclaredParameters['parameters'][number];

const { tab } = defineProps<{ tab: Tab }>();
const declared = shallowRef<DeclaredParameters>();

const refresh = coalesce(async () => {
  // While the text has a syntax error, the form stays as it was.
  const found = await call('scripts.parameters', { text: tab.text });
  if (!found) return;
  declared.value = found;
  if (found.complete)
    changeSettings(tab, (name) => found.parameters.some((parameter) => parameter.name === name));
});
watch(() => tab.text, refresh, { immediate: true });

const isSet = ({ name }: Parameter): boolean => Object.hasOwn(tab.settings, name);
const valueOf = (parameter: Parameter): ParameterValue =>
  isSet(parameter) ? tab.settings[parameter.name] : parameter.value;

function set({ name, value: initial }: Parameter, value: ParameterValue): void {
  changeSettings(
    tab,
    (other) => other !== name,
    String(value) === String(initial) ? {} : { [name]: value },
  );
}

function problemOf(parameter: Parameter): string {
  try {
    parameterValue(parameter.name, parameter, valueOf(parameter));
    return '';
  } catch (error) {
    return messageOf(error);
  }
}

const input = (event: Event): HTMLInputElement => event.target as HTMLInputElement;
</script>

<template>
  <section class="column" aria-label="Parameters">
    <h2 class="heading">
      <span class="fill">Parameters</span>
      <button
        v-if="Object.keys(tab.settings).length"
        class="icon"
        title="Back to the script's values"
        @click="changeSettings(tab, () => false)"
      >
        <RotateCcw />
      </button>
    </h2>
    <div class="fill scroll">
      <div v-for="parameter in declared?.parameters" :key="parameter.name" class="parameter">
        <label class="row">
          <span class="name clip" :class="{ changed: isSet(parameter) }" :title="parameter.name"
            >{{ parameter.name }} <small class="muted">{{ parameter.unit }}</small></span
          >
          <select
            v-if="parameter.choices"
            class="fill"
            :value="String(valueOf(parameter))"
            @change="set(parameter, input($event).value)"
          >
            <option v-for="choice in parameter.choices" :key="String(choice)">{{ choice }}</option>
          </select>
          <input
            v-else-if="typeof parameter.value === 'boolean'"
            type="checkbox"
            :checked="valueOf(parameter) === true"
            @change="set(parameter, input($event).checked)"
          />
          <input
            v-else
            type="text"
            class="fill"
            spellcheck="false"
            :value="valueOf(parameter)"
            :aria-invalid="problemOf(parameter) !== ''"
            @input="set(parameter, input($event).value)"
          />
        </label>
        <small :class="problemOf(parameter) ? 'bad' : 'muted'">{{
          problemOf(parameter) || parameter.help
        }}</small>
      </div>
      <p v-if="declared?.parameters.length === 0" class="note">
        Values that the script declares with <code>parameters</code> appear here.
      </p>
      <p v-else-if="declared?.complete === false" class="note">
        Only parameters that this file declares with literal values are shown.
      </p>
    </div>
  </section>
</template>

<style scoped>
.parameter {
  padding: 0 12px 9px;
  line-height: 1.3;
}
.name {
  width: 48%;
}
.changed {
  color: var(--accent);
  font-weight: 600;
}
small {
  font-size: 11.5px;
  font-weight: 400;
}
</style>
