import { ref, shallowRef, watchEffect } from 'vue';
import type { ExampleCard, RunSummary, Workspace } from '../../main/api/contract.ts';
import { call, onNotice } from './connection.ts';
import { coalesce } from './feedback.ts';

export const PAGES = ['Problem', 'Geometry', 'Results', 'Archive'] as const;

export const page = ref<(typeof PAGES)[number]>('Problem');
export const isPaletteOpen = ref(false);
export const isGalleryOpen = ref(false);
/** The run that Results shows. */
export const shownRun = ref<number>();

export const workspace = shallowRef<Workspace>();
export const examples = shallowRef<ExampleCard[]>([]);
export const activeRuns = shallowRef<RunSummary[]>([]);

const prefersDark = matchMedia('(prefers-color-scheme: dark)').matches;
export const isDark = ref(
  (localStorage.getItem('theme') ?? (prefersDark ? 'dark' : 'light')) === 'dark',
);
watchEffect(() => (document.documentElement.dataset.theme = isDark.value ? 'dark' : 'light'), {
  flush: 'sync',
});

export function toggleTheme(): void {
  isDark.value = !isDark.value;
  localStorage.setItem('theme', isDark.value ? 'dark' : 'light');
}

/** The present value of one of the theme's variables, for what CSS cannot colour. */
export function themeColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

const refreshActiveRuns = coalesce(
  async () => void (activeRuns.value = await call('runs.active', {})),
);
onNotice('runs', refreshActiveRuns);

export async function loadWorkspace(): Promise<void> {
  refreshActiveRuns();
  [workspace.value, examples.value] = await Promise.all([
    call('workspace.get', {}),
    call('examples.list', {}),
  ]);
  document.title = `${workspace.value.name} – Lamella`;
}
