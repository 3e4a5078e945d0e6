import { button } from '../e2e/window.ts';

/** Runs in the page. It notes the gaps between the ticks of a timer, and when a click has led to a frame and its picture. */
function watch() {
  clearInterval(globalThis.seen?.timer);
  const seen = (globalThis.seen = { gaps: [] });
  let [last, clicked] = [performance.now(), NaN];
  globalThis.addEventListener('click', () => (clicked = performance.now()), {
    capture: true,
    once: true,
  });
  seen.timer = setInterval(() => {
    seen.gaps.push(-last + (last = performance.now()));
    if (globalThis.document.querySelector('input[aria-label=Time]')) seen.frame ??= last - clicked;
    if (globalThis.document.querySelector('.scene canvas[style]')) seen.picture ??= last - clicked;
  }, 5);
}

/** Runs the open script, and gives the milliseconds to its first frame and picture, and of the page's pauses. */
export async function watchRun(page, untilDone) {
  await page.locator('.view-lines').waitFor();
  // The editor is still checking the script.
  await page.waitForTimeout(3000);
  await page.evaluate(watch);
  await button(page, 'Run').click();
  await untilDone();
  // The timer has yet to see the last change.
  await page.waitForTimeout(50);
  const { gaps, frame, picture } = await page.evaluate(() => globalThis.seen);
  return {
    frame,
    picture,
    longest: Math.max(...gaps),
    long: gaps.filter((gap) => gap > 200).length,
  };
}
