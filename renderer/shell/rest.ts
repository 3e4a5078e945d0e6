const [TICK, TICKS] = [20, 5];
const MOST_MILLISECONDS = 8000;

const tick = (): Promise<void> => new Promise((wake) => setTimeout(wake, TICK));

let busyWorkers = 0;

/** A worker's drawing takes the cores from a solve, just as the page's own work does. */
export function countAsBusy<Result>(work: Promise<Result>): Promise<Result> {
  busyWorkers++;
  return work.finally(() => busyWorkers--);
}

/**
 * Waits a tenth of a second, and then three times as long as the page was busy in it, which leaves most
 * of the time to the user. It ends early once `goesOn` is false.
 */
export async function rest(goesOn: () => boolean): Promise<void> {
  const start = performance.now();
  for (let count = 0; count < TICKS && goesOn(); count++) await tick();
  while (busyWorkers > 0 && performance.now() < start + MOST_MILLISECONDS && goesOn()) await tick();
  const now = performance.now();
  const end = now + Math.min(MOST_MILLISECONDS, 3 * (now - start - TICK * TICKS));
  while (performance.now() < end && goesOn()) await tick();
}
