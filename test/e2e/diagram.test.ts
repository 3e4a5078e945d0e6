/** A grid with axes: stretched, ticked, and probed in its own units. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { grid } from '../../solver/index.ts';
import { drawAxes, fillView } from '../../solver/post/axes.ts';
import { Body } from '../../solver/post/body.ts';
import { homeCamera, zoom } from '../../solver/post/camera.ts';
import { PAPER } from '../../solver/post/markup.ts';
import { projection } from '../../solver/post/picking.ts';
import { drawFrame } from '../../solver/post/picture.ts';
import { button, measurePicture, openWindow, within } from './window.ts';
import { lamella, scratch, until } from '../fixtures.ts';

const OPTIONS = { cells: [4, 4], size: [0.006, 2e-6], axes: ['Depth (m)', 'Time (s)'] };

test('ticks stand where their values are drawn, and zooming keeps the place under the pointer', () => {
  const body = new Body({ type: 'grid', id: 0, ...grid(OPTIONS) });
  const { axes, framed } = drawFrame({ body, frame: { fields: [] } }, {});
  const viewport = { width: 900, height: 400 };
  const home = fillView(homeCamera(true), framed, viewport, 0);
  const pixelOf = (camera) => projection(camera, viewport)(body.placement.scale([0.004, 1e-6, 0]));
  const [x, y] = pixelOf(home);
  for (const camera of [home, zoom(home, 0.3, x, y, viewport)]) {
    const { children } = drawAxes(axes, camera, viewport, 0, PAPER);
    const tick = (label) => children.find((child) => child.children[0] === label).attributes;
    expect(pixelOf(camera)[0]).toBeCloseTo(x, 3);
    expect(tick('0.004').x).toBeCloseTo(x, 3);
    expect(tick('1e-6').y - 4).toBeCloseTo(y, 3);
  }
  expect(() => grid({ ...OPTIONS, cells: [2, 2, 2] })).toThrow(/two dimensions/);
});

test('the window, its saved picture and the report show the axes, and a probe has true coordinates', async () => {
  const script = `import { grid, show } from 'lamella';
    const row = Array.from({ length: 25 }, (_, k) => Math.floor(k / 5));
    await show(grid(${JSON.stringify(OPTIONS)}), { fields: { row } });`;
  const place = scratch({ 'diagram.ts': script });
  await lamella(place, 'run', 'diagram.ts');
  await lamella(place, 'export', '1', '--to', 'report.html');
  expect(readFileSync(join(place.folder, 'report.html'), 'utf8')).toContain('>Time (s)</text>');
  expect(readFileSync(join(place.folder, 'report.html'), 'utf8')).not.toMatch(/&#[^<]*<\/style>/);
  const { page, problems, close, downloaded } = await openWindow(place);
  try {
    await button(page, 'Archive').click();
    await page.getByRole('cell', { name: '1', exact: true }).first().click();
    await button(page, 'Results').click();
    await page.getByLabel('Axes').getByText('Depth (m)').waitFor();
    await until(async () => (await measurePicture(page)).coverage > 0.6);
    const [x] = await within(page.getByLabel('Axes').getByText('0.002', { exact: true }));
    const [, y] = await within(page.getByLabel('Axes').getByText('1.2e-6', { exact: true }));
    await page.mouse.click(x, y);
    const probe = await page.getByLabel('Places at rest', { exact: true }).inputValue();
    const [depth, time] = probe.split(',').map(Number);
    expect(depth / 0.002).toBeCloseTo(1, 1);
    expect(time / 1.2e-6).toBeCloseTo(1, 1);
    expect(Number(await page.getByLabel('Probed values').textContent())).toBeCloseTo(2.4, 1);
    const { data, width } = PNG.sync.read(await downloaded('Save a picture'));
    const isInMargin = (k) => k % 4 === 0 && (k / 4) % width < 25 && k / 4 / width < 500;
    expect(data.some((value, k) => isInMargin(k) && value < 160)).toBe(true);
    expect(problems).toEqual([]);
  } finally {
    await close();
    place.remove();
  }
}, 120_000);
