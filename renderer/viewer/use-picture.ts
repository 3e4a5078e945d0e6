import { computed, type ComputedRef, type Ref } from 'vue';
import type { FrameField } from '../../main/api/contract.ts';
import { isDark } from '../shell/state.ts';
import { BODY_COLOUR, INK } from './colours.ts';
import { evaluateQuantity, rangeOf } from './quantities.ts';
import type { Layer } from './scene.ts';
import type { LoadedFrame } from './use-frame.ts';

export interface PictureOptions {
  field: Ref<string | undefined>;
  quantity: Ref<string | undefined>;
  warp: Ref<number>;
  edges: Ref<boolean>;
}

export interface Picture {
  layers: ComputedRef<Record<string, Layer | undefined>>;
  framed: ComputedRef<Float32Array[]>;
  range: ComputedRef<[number, number] | undefined>;
}

export const displacementOf = (fields: readonly FrameField[] = []): FrameField | undefined =>
  fields.find(
    ({ name, kind, location }) =>
      name === 'displacement' && kind === 'vector' && location === 'point',
  );

/** Derives what is drawn from a frame and the viewer's settings. */
export function usePicture(loaded: Ref<LoadedFrame | undefined>, options: PictureOptions): Picture {
  const places = computed(() => {
    const { frame, geometry } = loaded.value ?? {};
    return geometry?.placement.place(
      geometry.surface.nodes,
      displacementOf(frame?.fields),
      options.warp.value,
    );
  });

  const colouring = computed(() => {
    const { frame, geometry } = loaded.value ?? {};
    const field = frame?.fields.find(({ name }) => name === options.field.value);
    if (!field || !geometry) return undefined;
    const { nodes, faces, faceOfTriangle, topology } = geometry.surface;
    const values = evaluateQuantity(field, options.quantity.value);
    const onItems = field.location === 'cell';
    const range = rangeOf(
      onItems ? values : Float64Array.from(geometry.bodyNodes, (node) => values[node]),
    );
    const shade = (value: number): number =>
      range[1] > range[0] ? (value - range[0]) / (range[1] - range[0]) : 0.5;
    if (!onItems)
      return {
        range,
        shades: { onItems, values: Float32Array.from(nodes, (node) => shade(values[node])) },
      };
    const byCell = new Float32Array(topology.cellCount);
    topology.bodyCells.forEach((cell, k) => (byCell[cell] = shade(values[k])));
    return {
      range,
      shades: {
        onItems,
        values: Float32Array.from(faceOfTriangle, (face) => byCell[faces[face].cell]),
      },
    };
  });

  const layers = computed((): Record<string, Layer | undefined> => {
    const { geometry, frame } = loaded.value ?? {};
    if (!geometry || !places.value) return {};
    const { triangles, edges, outline, isFlat } = geometry.surface;
    const shades = colouring.value?.shades;
    const lines = { places: places.value, width: 2, colour: INK, lift: 2 } as const;
    const isWarped = options.warp.value !== 0 && displacementOf(frame?.fields) !== undefined;
    return {
      body: {
        places: places.value,
        width: 3,
        vertices: triangles,
        shades,
        colour: shades ? '#ffffff' : BODY_COLOUR,
        isLit: !isFlat,
      },
      edges: options.edges.value ? { ...lines, vertices: edges, opacity: 0.3 } : undefined,
      outline: { ...lines, vertices: outline, opacity: 0.75 },
      rest: isWarped
        ? {
            places: geometry.restPlaces,
            width: 2,
            vertices: outline,
            colour: isDark.value ? '#5b6476' : '#aab1bf',
            lift: -1,
          }
        : undefined,
    };
  });

  return {
    layers,
    framed: computed(() =>
      loaded.value && places.value ? [loaded.value.geometry.restPlaces, places.value] : [],
    ),
    range: computed(() => colouring.value?.range),
  };
}
