import { type ShallowRef, shallowRef, watch } from 'vue';
import type { Input, Reading } from '../../main/api/contract.ts';
import { call } from '../shell/connection.ts';
import { coalesce } from '../shell/feedback.ts';

type Question = Omit<Input<'runs.scan'>, 'after'> & { revision: number };

/** A quantity through all frames of a run. As the run goes on, only the new frames are read. */
export function useReadings(
  question: () => Question | undefined,
  lastFrame: () => number | undefined,
): ShallowRef<Reading[]> {
  const readings = shallowRef<Reading[]>([]);
  const key = (): string | undefined => JSON.stringify(question());
  const refresh = coalesce(async () => {
    const [asked, known] = [question(), key()];
    const found = asked
      ? await call('runs.scan', { ...asked, after: readings.value.at(-1)?.frame ?? 0 })
      : [];
    if (known === key() && found.length > 0)
      readings.value = [
        ...readings.value,
        ...found.filter(({ frame }) => frame > (readings.value.at(-1)?.frame ?? 0)),
      ];
  });
  watch(key, () => (readings.value = []), { flush: 'sync' });
  watch([key, lastFrame], refresh, { immediate: true });
  return readings;
}
