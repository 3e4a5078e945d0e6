import { spawnSync } from 'node:child_process';
import { drawn } from './window.ts';

/** Examples whose chart says more than their body. */
const CHARTED = [
  'cavity-grid',
  'cavity-onset',
  'cavity-refinement',
  'confined-compression',
  'crystal-tension',
  'fracture-benchmarks',
  'heat-convergence',
  'lavrentiev',
  'shock-series',
  'step-sweeps',
  'thermoplastic-point',
  'twin-point',
  'variation-orders',
  'viscosity-fit',
];

const CLIP = { x: 0, y: 0, width: 560, height: 350 };
/** The ground is clear and the letters are grey, so that one picture serves both themes. */
const ALONE = `html, body { background: none !important } body, .overlay { visibility: hidden }
  #subject { visibility: visible; position: fixed; top: 0; left: 0; z-index: 9 }
  #subject text { fill: #8891a1 }
  #subject.scene { width: 650px; height: 350px; background: none }
  #subject .axes [fill-rule] { fill: none }
  #subject.plot { width: 373px; height: 233px; zoom: 1.5 }
  #subject.plot > svg > rect { fill: none }
  #subject.plot > svg > path { stroke: #8884 }
  #subject.plot > svg:last-child { display: none }`;

/** Saves the run that the Problem page shows as an example's picture. With pngquant it takes a third of the room. */
export async function saveThumbnail(page, { name, path }) {
  const scene = page.locator('.scene');
  const isChart = CHARTED.includes(name) || (await scene.count()) === 0;
  const subject = isChart ? page.locator('figure .plot').first() : scene;
  await subject.evaluate((element) => (element.id = 'subject'));
  const style = await page.addStyleTag({ content: ALONE });
  for (let frame = 0; frame < 3; frame++)
    await page.evaluate(() => new Promise(globalThis.requestAnimationFrame));
  await drawn(page);
  const file = path.replace(/\.ts$/, '.png');
  await page.screenshot({ path: file, clip: CLIP, omitBackground: true });
  await style.evaluate((element) => element.remove());
  await subject.evaluate((element) => element.removeAttribute('id'));
  spawnSync('pngquant', ['--force', '--nofs', '--strip', '--output', file, file]);
}
