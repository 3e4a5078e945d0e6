import { ref, shallowRef, watch, watchEffect } from 'vue';
import type { RunSummary, Workspace } from '../../main/api/contract.ts';
import { PAPER, type Theme } from '../../main/api/shared/post.ts';
import { call, onNotice } from './connection.ts';
import { coalesce } from './feedback.ts';

export const PAGES = ['Problem', 'Geometry', 'Results', 'Archive', 'Manual'] as const;

export const page = ref<(typeof PAGES)[number]>('Problem');
export const isPaletteOpen = ref(false);
export const isGalleryOpen = ref(false);
export const isChoosingTemplate = ref(false);
export const MOST_COMPARED = 4;
/** What Results shows: one of these. */
export const shown = shallowRef<{ run?: number; compare?: number[]; sweep?: number }>({});

export function showResults(what: typeof shown.value): void {
  [shown.value, page.value] = [what, 'Results'];
}

export const workspace = shallowRef<Workspace>();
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

const theme = shallowRef<Theme>(PAPER);
export const currentTheme = (): Theme => theme.value;
watch(
  isDark,
  () =>
    (theme.value = {
      text: themeColour('text'),
      muted: themeColour('muted'),
      grid: themeColour('hover'),
      surface: themeColour('surface'),
    }),
  { immediate: true },
);

const refreshActiveRuns = coalesce(
  async () => void (activeRuns.value = await call('runs.active', {})),
);
onNotice('runs', refreshActiveRuns);

export async function loadWorkspace(): Promise<void> {
  refreshActiveRuns();
  workspace.value = await call('workspace.get', {});
  document.title = `${workspace.value.name} – Lamella`;
}
