import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { meshWriter, readMeshFile } from '../../solver/formats/mesh-file.ts';
import { box } from '../../solver/index.ts';
import { hasGmsh, scratch, until } from '../fixtures.ts';
import { DXF } from '../solver/formats/samples.ts';
import { cellCount, measure } from '../solver/measures.ts';
import {
  answer,
  button,
  dragBetween,
  drawn,
  keep,
  openWindow,
  retype,
  runReaches,
  set,
  within,
} from './window.ts';

let place, window, page;
async function open(files = {}) {
  place = scratch(files);
  ({ page } = window = await openWindow(place));
  await button(page, 'Geometry').click();
}
afterEach(async ({ task }) => {
  if (task.result.state === 'fail') await keep(page, 'failure');
  await window.close();
  place.remove();
  expect(window.problems).toEqual([]);
});

async function type(...entries) {
  for (const entry of entries) {
    await page.keyboard.type(entry);
    await page.keyboard.press('Enter');
  }
}

const edge = (key) => page.locator(`[data-edge="${key}"]`);
const summary = () => page.getByTestId('mesh-summary');
const selected = (text) =>
  page.getByRole('region', { name: 'Selection' }).getByText(text).waitFor();
const saved = (name) => readMeshFile(readFileSync(join(place.folder, name)), name).mesh;

const SCRIPT = `import { linearElastic, loadMesh, parameters, report, solid } from 'lamella';
const mesh = await loadMesh('plate.sketch');
const material = linearElastic({ young: 210e3, poisson: 0.3 });
const body = solid(mesh, { material, analysis: 'planeStress' }).fix('wall').traction('grip', { x: 1 });
const state = await body.solve();
const top = Math.max(...Array.from(mesh.nodesIn('bore'), (node) => mesh.point(node)[1]));
report({ radius: top - 20, factor: state.stress([100, top]).xx * (40 - top) / 20 });
`;

/** Peterson's fit to Howland's series, on the net section; x is the diameter over the width. */
const howland = (x) => 2 + 0.284 * (1 - x) - 0.6 * (1 - x) ** 2 + 1.32 * (1 - x) ** 3;

test('a user draws a plate with a hole, names it, solves it, and changes the radius', async () => {
  await open();
  await button(page, 'New sketch').click();
  await button(page, 'Rectangle').click();
  await type('0, 0', '200, 40');
  await button(page, 'Hole').click();
  await type('100, 20', 'r = 4');
  await button(page, 'Select').click();
  for (const [key, name, down] of [
    ['rectangle1.left', 'wall', 0.5],
    ['rectangle1.right', 'grip', 0.5],
    ['hole1', 'bore', 0],
  ]) {
    await page.mouse.click(...(await within(edge(key), 0.5, down)));
    await set(page, 'Name', name);
  }
  await set(page, 'Cell size here', 'r / 16');
  await button(page, 'Mesh').click();
  await summary().waitFor();
  await button(page, 'Undo (Ctrl+Z)').click();
  await summary().waitFor({ state: 'detached' });
  await page.keyboard.press('ControlOrMeta+Y');
  await summary().waitFor();
  await keep(page, 'sketch');

  await button(page, 'Use in a script').click();
  await answer(page, 'plate', 'Save');
  await button(page, 'Preview').click();
  expect(await page.getByRole('list', { name: 'Supports and loads' }).innerText()).toMatch(
    /wall: x held, y held[^]*grip: traction/,
  );
  await keep(page, 'preview');
  await retype(page, `${SCRIPT}body.fix(`);
  await page.keyboard.type("'bo");
  await page.locator('.suggest-widget').getByText('region of plate.sketch').first().waitFor();
  await page.keyboard.press('Escape');
  await retype(page, SCRIPT);

  for (const [run, radius] of [
    [1, 4],
    [2, 8],
  ]) {
    await button(page, 'Geometry').click();
    await set(page, 'r', String(radius));
    await button(page, 'Problem').click();
    await button(page, 'Run').click();
    await runReaches(page, 'finished', run);
    const results = await page.getByRole('table', { name: 'Results' }).innerText();
    const [found, factor] = ['radius', 'factor'].map((name) =>
      Number(new RegExp(`${name}\\s+(\\S+)`).exec(results)[1]),
    );
    expect(found).toBe(radius);
    expect(Math.abs(factor / howland(radius / 20) - 1)).toBeLessThan(0.015);
  }
  await keep(page, 'plate');
});

test('a sketch drawn with the mouse snaps, drags, shows its gap, and survives a crash', async () => {
  await open();
  await button(page, 'New sketch').click();
  const sheet = page.getByRole('application', { name: 'Sketch' });
  const draw = async (tool, ...shares) => {
    await button(page, tool).click();
    for (const share of shares) await page.mouse.click(...(await within(sheet, ...share)));
    await page.keyboard.press('Enter');
  };
  await draw('Line', [0.7, 0.3], [0.2, 0.3], [0.2, 0.7], [0.7, 0.7]);
  await page.getByRole('alert').getByText('The outline is open').first().waitFor();
  await draw('Arc', [0.7, 0.7], [0.7, 0.3], [0.85, 0.5]);
  await draw('Fillet', [0.2, 0.3], [0.25, 0.3]);
  await draw('Ellipse', [0.65, 0.5], [0.72, 0.45], [0.65, 0.45]);
  await draw('Spline', [0.35, 0.4], [0.5, 0.42], [0.46, 0.6], [0.38, 0.52], [0.35, 0.4]);
  await draw('Slit', [0.2, 0.6], [0.3, 0.6]);
  await draw('Select', [0.43, 0.47]);
  await set(page, 'Name', '<b>core</b>');
  const corner = page.locator('[data-point="point1"]');
  const before = await within(corner);
  await dragBetween(page, before, [before[0], before[1] - 60]);
  expect(await within(corner)).toEqual([before[0], expect.closeTo(before[1] - 60, -1.3)]);
  await page.getByRole('combobox', { name: 'Cells' }).selectOption('quad9');
  await button(page, 'Mesh').click();
  const counts = await summary().innerText();
  await keep(page, 'freehand');

  await window.close('SIGKILL');
  ({ page } = window = await openWindow(place));
  await button(page, 'Geometry').click();
  await page.getByText('<b>core</b>').waitFor();
  await button(page, 'Mesh').click();
  expect(await summary().innerText()).toBe(counts);
});

test.each([1, 1e-9, 1e6])(
  'a mesh of size %d is imported, picked, edited and saved',
  async (scale) => {
    await open();
    const chooser = page.waitForEvent('filechooser');
    await button(page, 'Import…').click();
    const buffer = Buffer.from(meshWriter('a.inp')(box({ cells: 4, size: scale })).text);
    await (await chooser).setFiles({ name: 'Куб 1.INP', mimeType: 'text/plain', buffer });
    const picture = page.getByTestId('picture');
    await picture.waitFor();
    await drawn(page);
    await page.mouse.click(...(await within(picture, 0.5, 0.25)));
    await selected('16 faces');
    await button(page, 'Name…').click();
    await answer(page, 'lid', 'Name');
    await page.getByRole('region', { name: 'Regions' }).getByText('lid').waitFor();

    await page.getByLabel('A click picks').selectOption('none');
    await button(page, 'Cells').click();
    await page.mouse.click(...(await within(picture, 0.4, 0.7)));
    await button(page, 'Delete').click();
    await summary().getByText('63 cells').waitFor();
    await button(page, 'Nodes').click();
    await button(page, 'Box').click();
    await dragBetween(page, await within(picture, 0.02, 0.02), await within(picture, 0.98, 0.98));
    await selected('125 nodes');
    await page.mouse.click(...(await within(picture, 0.5, 0.25)));
    await page.getByLabel(/^Node \d+/).fill(`${scale / 2}, ${scale / 2}, 0`);
    await page.keyboard.press('Enter');
    await summary()
      .getByText(/quality −/)
      .waitFor();
    await keep(page, 'inverted');
    await button(page, 'Undo (Ctrl+Z)').click();

    await page.getByLabel('Operation').selectOption('Add the mirror image');
    await button(page, 'Apply').click();
    await summary().getByText('126 cells').waitFor();
    await page.keyboard.press('ControlOrMeta+S');
    await answer(page, 'both.vtu', 'Save');
    await page.getByRole('tab', { name: 'both.vtu' }).waitFor();
    const mesh = saved('both.vtu').scale(1 / scale);
    expect([cellCount(mesh), measure(mesh, 'lid'), mesh.centre(mesh.nodesIn('lid'))[2]]).toEqual([
      126,
      expect.closeTo(2),
      expect.closeTo(1),
    ]);
  },
);

test('a dropped drawing becomes a sketch, and says what was skipped', async () => {
  await open();
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new globalThis.DataTransfer();
    transfer.items.add(new File([text], 'slot.dxf'));
    return transfer;
  }, DXF);
  await page.getByRole('main').dispatchEvent('drop', { dataTransfer });
  await page.getByText('Not read: 1 TEXT.').waitFor();
  await button(page, 'Mesh').click();
  await button(page, 'Edit or export').click();
  await page.getByLabel('Operation').selectOption('Extrude');
  await button(page, 'Apply').click();
  await button(page, 'Faces').waitFor();
  await page.keyboard.press('ControlOrMeta+S');
  await answer(page, 'slot.msh', 'Save');
  await button(page, 'slot.msh').waitFor();
  expect(measure(saved('slot.msh'))).toBeCloseTo(8 + 0.75 * Math.PI, 3);
});

test.skipIf(!hasGmsh('picking CAD faces'))(
  'a CAD face keeps its name on a finer mesh',
  async () => {
    await open({ 'pin.geo': 'SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 2, 1};' });
    await button(page, 'pin.geo').click();
    await button(page, 'Run with Gmsh').click();
    await page.getByTestId('picture').waitFor();
    await drawn(page);
    await page.mouse.click(...(await within(page.getByTestId('picture'), 0.5, 0.7)));
    await selected(/: face 1$/);
    await button(page, 'Name…').click();
    await answer(page, 'shank', 'Name');
    const region = page
      .getByRole('region', { name: 'Regions' })
      .getByRole('button', { name: /^shank/ });
    const coarse = await region.innerText();
    await page.getByLabel('Cell size').fill('0.2');
    await button(page, 'Run with Gmsh').click();
    await until(async () => (await region.innerText()) !== coarse);
    await keep(page, 'cad');
    await button(page, 'Use in a script').click();
    await page.locator('.view-lines').getByText('nameRegions').waitFor();
    await button(page, 'Preview').click();
    await page
      .getByRole('alert')
      .getByText(/no region 'load'.*'shank'/)
      .waitFor();
  },
);
