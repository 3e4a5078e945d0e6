import { shallowRef } from 'vue';
import type { Preview, Tab } from '../../main/api/contract.ts';
import { saveSketchFor } from '../geometry/documents.ts';
import { call } from '../shell/connection.ts';

/** The preview that stands in for a tab's run. It has no result while the script is at work. */
export const preview = shallowRef<{ tab: Tab; result?: Preview }>();

export async function previewTab(tab: Tab): Promise<void> {
  if (!(await saveSketchFor(tab.text))) return;
  const { origin, text, settings } = JSON.parse(JSON.stringify(tab)) as Tab;
  const waiting = (preview.value = { tab });
  const result = await call('scripts.preview', { origin, text, settings });
  if (preview.value === waiting) preview.value = { tab, result };
}

export async function closePreview(): Promise<void> {
  const isAtWork = preview.value && !preview.value.result;
  preview.value = undefined;
  if (isAtWork) await call('scripts.cancelPreview', {});
}
