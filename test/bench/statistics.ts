export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The seconds that some work takes. */
export async function timed(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}
