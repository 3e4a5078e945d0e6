import { ref } from 'vue';

/** What the geometry process is doing, if anything. */
export const activity = ref('');

/** Does one thing at a time. What is asked for meanwhile waits. */
let last: Promise<unknown> = Promise.resolve();
export function working<T>(label: string, work: () => Promise<T>): Promise<T> {
  const result = last.then(async () => {
    activity.value = label;
    try {
      return await work();
    } finally {
      activity.value = '';
    }
  });
  last = result.catch(() => undefined);
  return result;
}
