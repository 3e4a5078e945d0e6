import { type ShallowRef, shallowRef, watch } from 'vue';
import type { FrameEvent, MeshEvent } from '../../main/api/contract.ts';
import { call } from '../shell/connection.ts';
import { coalesce } from '../shell/feedback.ts';
import { type Placement, placementOf } from './placement.ts';
import { type Surface, surfaceOf } from './surface.ts';

export interface Geometry {
  readonly event: number;
  readonly surface: Surface;
  readonly placement: Placement;
  readonly restPlaces: Float32Array;
  readonly bodyNodes: Int32Array;
}

export interface LoadedFrame {
  readonly frame: FrameEvent;
  readonly geometry: Geometry;
}

async function loadGeometry(event: number): Promise<Geometry> {
  const mesh = (await call('runs.event', { id: event })) as MeshEvent;
  const [surface, placement] = [surfaceOf(mesh), placementOf(mesh)];
  const used = new Int32Array(mesh.points.length / 3).fill(-1);
  for (const cell of surface.topology.bodyCells)
    for (const node of surface.topology.nodesOf(cell)) used[node] = node;
  return {
    event,
    surface,
    placement,
    restPlaces: placement.place(surface.nodes),
    bodyNodes: used.filter((node) => node >= 0),
  };
}

/** Keeps one frame loaded. While the wanted one changes quickly, those in between are skipped. */
export function useFrame(
  wanted: () => { frame: number; geometry: number } | undefined,
): ShallowRef<LoadedFrame | undefined> {
  const loaded = shallowRef<LoadedFrame>();
  const load = coalesce(async () => {
    const events = wanted();
    if (!events) {
      loaded.value = undefined;
      return;
    }
    const known = loaded.value?.geometry;
    const geometry = known?.event === events.geometry ? known : await loadGeometry(events.geometry);
    loaded.value = {
      geometry,
      frame: (await call('runs.event', { id: events.frame })) as FrameEvent,
    };
  });
  watch(() => wanted()?.frame, load, { immediate: true });
  return loaded;
}
