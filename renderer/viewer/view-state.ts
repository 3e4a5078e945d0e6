import { ref, shallowRef } from 'vue';
import type { Camera, ViewSettings } from '../../main/api/shared/post.ts';

/** What the user has chosen in a viewer. Linked viewers share one. */
export class ViewState {
  /** These come before the script's hint. One that is there but undefined turns the hint off. */
  readonly chosen = shallowRef<ViewSettings>({});
  readonly spansRun = ref(false);
  /** The frame that the user went to. Without one, the viewer follows the newest. */
  readonly pinned = shallowRef<{ run: number; index: number; time: number }>();
  readonly isPlaying = ref(false);
  /** Places in the body at rest. */
  readonly probes = shallowRef<number[][]>([]);
  /** Without one, the view frames the body. */
  readonly camera = shallowRef<Camera>();

  choose(settings: ViewSettings): void {
    this.chosen.value = { ...this.chosen.value, ...settings };
  }

  reset(): void {
    this.chosen.value = {};
    this.probes.value = [];
    this.spansRun.value = false;
    this.camera.value = undefined;
  }
}
