export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The seconds that some work takes. */
export async function timed(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/** The median of one measure of several runs, rounded for a table. */
export const medianOf = (runs, key, digits = 2) =>
  Number(median(runs.map((run) => run[key])).toFixed(digits));

/** The command line's words, of which the first may be the number of rounds. */
export function roundsAndNames(usualRounds) {
  const names = process.argv.slice(2);
  return { rounds: Number(names[0]) ? Number(names.shift()) : usualRounds, names };
}
