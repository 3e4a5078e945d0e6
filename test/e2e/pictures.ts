// Renews the gallery's pictures and the manual's screenshot: node test/e2e/pictures.ts [EXAMPLE]...
import { join } from 'node:path';
import { listExamples } from '../../main/runs/examples.ts';
import { ROOT, scratch } from '../fixtures.ts';
import { button, openWindow, runReaches, set } from './window.ts';

const BARE = `.overlay { visibility: hidden } html, body { background: none }`;
const SMALL = '.scene { flex: none !important; width: 560px; height: 350px }';
const CHART_ALONE = `body { visibility: hidden }
  figure .plot { visibility: visible; position: fixed !important; top: 0; left: 0; width: 560px; height: 350px; z-index: 9 }`;

const place = scratch();
const { page, close } = await openWindow(place);

async function probeSection() {
  await button(page, 'Results').click();
  await button(page, 'View options').click();
  await set(page, 'Contours', '12');
  await page.getByLabel('Edges').uncheck();
  await button(page, 'Probes').click();
  await set(page, 'Places at rest', '0, 8; 0, 20');
  await button(page, 'Along a line').click();
  await page.waitForTimeout(1500);
  await photograph('results');
  await button(page, 'Problem').click();
}

const photograph = (name) =>
  page.screenshot({
    path: join(ROOT, `docs/images/${name}.png`),
    style: 'footer .clip { visibility: hidden }',
  });

const wanted = process.argv.slice(2);
for (const { name, path } of listExamples().filter(
  (example) => wanted.length === 0 || wanted.includes(example.name),
)) {
  await page.getByRole('tab', { name: 'Examples' }).click();
  await button(page.getByRole('article', { name, exact: true }), 'Run').click();
  await page.getByRole('tab', { name: `${name}.ts` }).waitFor();
  await runReaches(page, 'finished');
  await page.waitForTimeout(2000);
  if (name === 'le10') await photograph('workbench');
  if (name === 'plate-hole') await probeSection();
  // An example without frames is shown by its first chart.
  const hasScene = (await page.getByTestId('picture').count()) > 0;
  if (!hasScene) await button(page, 'Curves').click();
  const style = await page.addStyleTag({ content: hasScene ? SMALL : CHART_ALONE });
  await page.waitForTimeout(1000);
  const subject = hasScene ? page.getByTestId('picture') : page.locator('figure .plot').first();
  await subject.screenshot({
    path: path.replace(/\.ts$/, '.png'),
    style: BARE,
    omitBackground: hasScene,
  });
  await style.evaluate((element) => element.remove());
  await button(page, `Close ${name}.ts`).click();
}
await close();
place.remove();
