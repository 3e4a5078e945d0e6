// Renews the gallery's pictures and the manual's screenshot: node test/e2e/pictures.ts [EXAMPLE]...
import { join } from 'node:path';
import { listExamples } from '../../main/runs/examples.ts';
import { ROOT, scratch } from '../fixtures.ts';
import { button, openWindow, runReaches } from './window.ts';

const BARE = `.overlay { visibility: hidden } html, body { background: none }`;
const SMALL = '.scene { flex: none !important; width: 560px; height: 350px }';

const place = scratch();
const { page, close } = await openWindow(place);
const wanted = process.argv.slice(2);
for (const { name, path } of listExamples().filter(
  (example) => wanted.length === 0 || wanted.includes(example.name),
)) {
  await page.getByRole('tab', { name: 'Examples' }).click();
  await button(page.getByRole('article', { name, exact: true }), 'Run').click();
  await runReaches(page, 'finished');
  await page.waitForTimeout(2000);
  await page.getByRole('tab', { name: `${name}.ts` }).waitFor();
  if (name === 'le10')
    await page.screenshot({
      path: join(ROOT, 'docs/images/workbench.png'),
      style: 'footer .clip { visibility: hidden }',
    });
  const style = await page.addStyleTag({ content: SMALL });
  await page.waitForTimeout(1000);
  await page
    .getByTestId('picture')
    .screenshot({ path: path.replace(/\.ts$/, '.png'), style: BARE, omitBackground: true });
  await style.evaluate((element) => element.remove());
}
await close();
place.remove();
