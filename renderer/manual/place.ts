import { shallowRef } from 'vue';
import { page } from '../shell/state.ts';

/** The manual's open page, as a path from `docs/`, and a heading on it. */
export const place = shallowRef({ path: 'README.md', heading: '' });

export function showManual(target: string): void {
  const [path, heading = ''] = target.split('#');
  [place.value, page.value] = [{ path, heading }, 'Manual'];
}
