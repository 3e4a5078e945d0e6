<script setup lang="ts">
import { Trash2 } from '@lucide/vue';
import { computed, useTemplateRef } from 'vue';
import {
  DEGREE,
  type Dimension,
  direction,
  distance,
  type Entity,
  Figure,
  minus,
  ownerOf,
  type Sketch,
} from '../../../main/api/shared/sketch.ts';
import ValueField from '../../shell/ValueField.vue';
import { type Item, mark, markOf, remove } from './changes.ts';
import { tidy, toDimension } from './dimensions.ts';
import type { SketchDocument } from './document.ts';

const { document, selection } = defineProps<{ document: SketchDocument; selection: Item[] }>();
const { layout } = document;
const section = useTemplateRef('section');

interface Row {
  label: string;
  value?: Dimension;
  set(sketch: Sketch, value: Dimension): void;
}

const LABELS: Record<string, string> = {
  radius: 'Radius',
  degrees: 'Turn, °',
  width: 'Width',
  height: 'Height',
  a: 'Radius a',
  b: 'Radius b',
  angle: 'Angle, °',
  start: 'Start, °',
  end: 'End, °',
  length: 'Length',
  x: 'x',
  y: 'y',
};

function rowsOf(group: 'points' | 'entities', key: string, prefix = ''): Row[] {
  const entries = Object.entries(document.sketch[group][key] ?? {}) as [string, Dimension][];
  const from = group === 'points' && document.sketch.points[key]?.from ? 'Δ' : '';
  return entries
    .filter(([field]) => field in LABELS)
    .map(([field, value]) => ({
      label: prefix + (field.length === 1 ? from : '') + LABELS[field],
      value,
      set: (sketch, given) => Object.assign(sketch[group][key], { [field]: given }),
    }));
}

/** Typing a line's length or angle measures its end from its start. */
function lineRows({ from, to }: { from: string; to: string }): Row[] {
  const [end, a, b] = [
    document.sketch.points[to],
    ...[from, to].map((key) => layout.value.figure.places.get(key)),
  ] as const;
  if (!end || !a || !b) return [];
  const own =
    'length' in end && end.from === from
      ? end
      : { from, length: tidy(distance(a, b)), angle: tidy(direction(minus(b, a)) / DEGREE) };
  return (['length', 'angle'] as const).map((field) => ({
    label: LABELS[field],
    value: own[field],
    set: (sketch, given) => (sketch.points[to] = { ...own, [field]: given }),
  }));
}

/** The one point or entity that all selected items belong to. */
const owner = computed(() => {
  const owners = new Set(selection.map(({ kind, key }) => (kind === 'area' ? '' : ownerOf(key))));
  return owners.size === 1 ? [...owners][0] : '';
});
const entity = computed(() => document.sketch.entities[owner.value] as Entity | undefined);
const isAll = (kind: Item['kind']): boolean => selection.every((item) => item.kind === kind);
const corners = computed(() =>
  selection.flatMap((item): Item[] =>
    item.kind === 'point'
      ? [item]
      : item.kind === 'edge' && item.key.endsWith('.fillet')
        ? [{ kind: 'point', key: item.key.slice(0, -'.fillet'.length) }]
        : [],
  ),
);

const rows = computed((): Row[] => {
  const own = entity.value;
  if (!own) return isAll('point') ? rowsOf('points', owner.value) : [];
  const anchor =
    'centre' in own
      ? rowsOf('points', own.centre, 'Centre ')
      : 'corner' in own
        ? rowsOf('points', own.corner, 'Corner ')
        : [];
  const radius: Row[] =
    own.type === 'arc' && 'degrees' in own
      ? [
          {
            label: 'or Radius',
            set(sketch, given) {
              const turn = layout.value.figure.value(own.degrees);
              sketch.entities[owner.value] = {
                type: 'arc',
                from: own.from,
                to: own.to,
                role: own.role,
                radius: given,
                clockwise: turn < 0 || undefined,
                large: Math.abs(turn) > 180 || undefined,
              };
            },
          },
        ]
      : [];
  return [
    ...(own.type === 'line' ? lineRows(own) : rowsOf('entities', owner.value)),
    ...radius,
    ...anchor,
  ];
});

/** A change that breaks what worked is refused, with the reason. */
function change(work: (sketch: Sketch) => void): void {
  const [mistake] =
    layout.value.figure.problems.length > 0 ? [] : new Figure(document.with(work)).problems;
  if (mistake) throw mistake;
  document.change(work);
}

function shared(field: 'name' | 'size' | 'fillet', items = selection): Dimension | undefined {
  const values = new Set(items.map((item) => markOf(document.sketch, layout.value, item)[field]));
  return values.size === 1 ? [...values][0] : undefined;
}

const setter =
  (field: 'name' | 'size' | 'fillet', items = selection) =>
  (text: string): void =>
    change((sketch) => {
      const value = text === '' ? undefined : field === 'name' ? text : toDimension(sketch, text);
      // An area that gets a name is meant to be material.
      for (const item of items)
        mark(sketch, layout.value, item, {
          [field]: value,
          ...(item.kind === 'area' && text && { hole: false }),
        });
    });

const isMaterial = computed(() => selection.every(({ key }) => layout.value.fills[key as number]));
function setMaterial(): void {
  const hole = isMaterial.value;
  document.change((sketch) =>
    selection.forEach((item) => mark(sketch, layout.value, item, { hole })),
  );
}

const edgeOwners = computed(() =>
  [...new Set(selection.map(({ key }) => ownerOf(String(key))))].filter(
    (key) => document.sketch.entities[key],
  ),
);
function setRole(event: Event): void {
  const role = (event.target as HTMLSelectElement).value || undefined;
  document.change((sketch) =>
    edgeOwners.value.forEach((key) => Object.assign(sketch.entities[key], { role })),
  );
}

const title = computed(() => {
  if (selection.length !== 1)
    return owner.value || (selection.length > 0 ? `${selection.length} selected` : 'Selection');
  return selection[0].kind === 'area' ? 'Area' : selection[0].key.replaceAll('.', ' ');
});

defineExpose({ editName: () => section.value?.querySelector('input')?.select() });
</script>

<template>
  <section ref="section" aria-label="Selection">
    <h2 class="heading">
      <span class="fill clip">{{ title }}</span>
      <button
        v-if="selection.length"
        class="icon"
        title="Delete (Del)"
        @click="document.change((sketch) => remove(sketch, layout, selection))"
      >
        <Trash2 />
      </button>
    </h2>
    <p v-if="selection.length === 0" class="note">Nothing is selected.</p>
    <template v-else>
      <ValueField label="Name" :value="shared('name')" hint="for scripts" :apply="setter('name')" />
      <ValueField
        v-for="{ label, value, set } in rows"
        :key="label"
        :label
        :value
        :apply="(text) => change((sketch) => set(sketch, toDimension(sketch, text)))"
      />
      <ValueField
        v-if="corners.length === selection.length"
        label="Fillet"
        :value="shared('fillet', corners)"
        hint="none"
        :apply="setter('fillet', corners)"
      />
      <ValueField
        label="Cell size here"
        :value="shared('size')"
        hint="as elsewhere"
        :apply="setter('size')"
      />
      <label v-if="isAll('area')" class="field"
        >Material<input type="checkbox" :checked="isMaterial" @change="setMaterial"
      /></label>
      <label v-if="isAll('edge') && edgeOwners.length" class="field">
        Is
        <select :value="document.sketch.entities[edgeOwners[0]].role ?? ''" @change="setRole">
          <option value="">an outline</option>
          <option value="hole">cut out</option>
          <option value="slit">a slit</option>
        </select>
      </label>
    </template>
  </section>
</template>
