// Runs examples from the gallery, and renews their pictures and the manual's screenshots:
// node test/e2e/pictures.ts [EXAMPLE]...
import { join } from 'node:path';
import { listExamples } from '../../main/runs/examples.ts';
import { ROOT, scratch } from '../fixtures.ts';
import { saveThumbnail } from './thumbnail.ts';
import { button, drawn, openWindow, runReaches, set } from './window.ts';

const place = scratch();
const { page, close } = await openWindow(place, { viewport: { width: 1440, height: 860 } });
page.setDefaultTimeout(30 * 60_000);

const photograph = async (name) => {
  await drawn(page);
  await page.screenshot({
    path: join(ROOT, `docs/images/${name}.png`),
    style: 'footer .clip[title^=Archive] { visibility: hidden }',
  });
};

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

const wanted = process.argv.slice(2);
for (const example of listExamples()) {
  const { name } = example;
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  await page.getByRole('tab', { name: 'Examples' }).click();
  await button(page.getByRole('article', { name, exact: true }), 'Run').click();
  await page.getByRole('tab', { name: `${name}.ts` }).waitFor();
  await runReaches(page, 'finished');
  await page.waitForTimeout(3000);
  if (name === 'twist') await photograph('workbench');
  await saveThumbnail(page, example);
  if (name === 'plate-hole') await probeSection();
  await button(page, `Close ${name}.ts`).click();
}
await close();
place.remove();
