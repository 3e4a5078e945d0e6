import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { afterEach, expect, test } from 'vitest';
import { lamella, scratch, until } from '../fixtures.ts';
import { STAGED_FILES } from '../main/scripts.ts';
import {
  answer,
  button,
  dragBetween,
  drawn,
  keep,
  measurePicture,
  openWindow,
  runReaches,
  set,
  within,
} from './window.ts';

/** Its field is known exactly: f = t (x + 2 y) on the unit square. */
const KNOWN = `/** Known field */
import { curve, parameters, rectangle, report, show } from 'lamella';
const { gain, cells } = parameters({ gain: 1, cells: 4 });
const mesh = rectangle({ cells });
const error = curve('Error', { x: 'h', y: 'error', log: 'xy' });
for (const time of [1, 2, 3, 4]) {
  const f = Array.from({ length: mesh.nodeCount }, (_, node) => gain * time * (mesh.point(node)[0] + 2 * mesh.point(node)[1]));
  await show(mesh, { time, fields: { f } });
  error.add(2 ** -time, gain * 4 ** -time);
}
report({ peak: 12 * gain });
`;

let place, window, page;
async function open(files, ...commands) {
  place = scratch(files);
  for (const command of commands) await lamella(place, ...command.split(' '));
  ({ page } = window = await openWindow(place));
}
afterEach(async ({ task }) => {
  if (task.result.state === 'fail') await keep(page, 'failure');
  await window.close();
  place.remove();
  expect(window.problems).toEqual([]);
});

const file = (name) => join(place.folder, name);
const says = (locator, pattern) => until(async () => pattern.test(await locator.textContent()));
const legend = (owner = page) => owner.getByLabel('Legend');

async function showRun(id) {
  await button(page, 'Archive').click();
  await page.getByRole('cell', { name: String(id), exact: true }).click();
  await page
    .getByText(new RegExp(`^Run ${id},`))
    .first()
    .waitFor();
  await legend().waitFor();
  await page.getByTestId('picture').waitFor();
  await drawn(page);
}

async function copied() {
  await page.evaluate(() =>
    globalThis.addEventListener(
      'copy',
      (event) => (globalThis.copied = event.clipboardData.getData('text/plain')),
    ),
  );
  await button(page, 'Copy as columns').click();
  return (await page.evaluate(() => globalThis.copied))
    .trim()
    .split('\r\n')
    .slice(1)
    .map((row) => row.split('\t').map(Number));
}

test('a user probes a value, its history and a line, and works with charts', async () => {
  await open({ 'known.ts': KNOWN }, 'run known.ts');
  await showRun(1);
  const picture = page.getByTestId('picture');
  await page.mouse.click(...(await within(picture, 0.3, 0.6)));
  const [x, y] = (await page.getByLabel('Places at rest').inputValue()).split(',').map(Number);
  expect(Number(await page.getByLabel('Probed values').textContent())).toBeCloseTo(
    4 * (x + 2 * y),
    3,
  );
  await page.getByRole('figure', { name: 'History' }).locator('.cursor').waitFor();
  expect(await copied()).toEqual(
    [1, 2, 3, 4].map((time) => [time, expect.closeTo(time * (x + 2 * y), 9)]),
  );

  await page.mouse.click(
    ...(await within(page.getByRole('figure', { name: 'History' }).locator('.plot'), 0.42, 0.6)),
  );
  await page.getByText('t = 2 ·').waitFor();
  await set(page, 'Places at rest', '0, 0; 0.6, 0.8');
  await button(page, 'Along a line').click();
  expect(
    (await copied()).every(([distance, value]) => Math.abs(value - 4.4 * distance) < 1e-9),
  ).toBe(true);

  await page.getByLabel('Field').selectOption('a formula…');
  await set(page, 'Formula', 'f / t - 2 * g');
  await page.getByRole('alert').getByText(/'g'/).waitFor();
  await set(page, 'Formula', 'f - 2 * t * y');
  await says(legend(), /y00.511.52$/);
  await button(page, 'View options').click();
  await page.getByRole('combobox', { name: 'Range' }).selectOption('whole run');
  await says(legend(), /y01234$/);
  await set(page, 'Contours', '7');
  await keep(page, 'probing');

  await button(page, 'Curves').click();
  const chart = page.getByRole('figure', { name: 'Error' });
  await chart.getByText('error, slope 2').waitFor();
  const chooser = page.waitForEvent('filechooser');
  await button(chart, 'Overlay a CSV file').click();
  await (
    await chooser
  ).setFiles({
    name: 'Prüfung.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from('Versuch 3\nh;Fehler\nmm;µm\n0,1;0,001\n0,4;0,064\n', 'latin1'),
  });
  await chart.getByText('Prüfung.csv, slope 3').waitFor();
  await keep(page, 'chart');
  await dragBetween(
    page,
    await within(chart.locator('.plot'), 0.5, 0.2),
    await within(chart.locator('.plot'), 0.9, 0.5),
  );
  await button(chart, 'Show all').click();
  expect(String(await window.downloaded('Save as SVG'))).toMatch(/^<svg xmlns.*Prüfung.csv/);

  const { data } = PNG.sync.read(await window.downloaded('Save a picture'));
  expect(new Set(new Uint32Array(new Uint8Array(data).buffer)).size).toBeGreaterThan(100);
  const media = await import('mediabunny');
  const video = new media.Input({
    source: new media.BufferSource(await window.downloaded('Save a video')),
    formats: media.ALL_FORMATS,
  });
  expect((await (await video.getPrimaryVideoTrack()).computePacketStats()).packetCount).toBe(4);
  await button(page, 'Play').click();
  await page.getByText('t = 4 ·').waitFor();
});

test('a user labels, finds, compares, deletes, exports and imports runs', async () => {
  await open(
    { 'a.ts': KNOWN, 'b.ts': KNOWN.replace('12 * gain', '3 * 4 * gain') },
    'run a.ts',
    'run b.ts --set gain=1.5 --set cells=7',
    'run le10',
    'run polycrystal --set grains=9',
  );
  await button(page, 'Archive').click();
  const row = (id) => page.getByRole('row').filter({ has: page.getByLabel(`Tick run ${id}`) });
  await button(row(2), 'Name, tags and notes').click();
  await page.getByRole('dialog').getByLabel('Name').fill('<i>Finer</i>');
  await page.getByRole('dialog').getByLabel('Tags').fill('paper, fig 3');
  await button(page, 'Save').click();
  await button(row(2), 'Star').click();
  await page.getByAltText('Picture of run 1').waitFor();
  await keep(page, 'catalogue');
  await page.getByLabel('Filter by tag').selectOption('fig 3');
  await row(1).waitFor({ state: 'detached' });
  await row(2).getByText('<i>Finer</i>').waitFor();
  await page.getByLabel('Search the archive').fill('peak > 10');

  for (const id of [1, 2]) await page.getByLabel(`Tick run ${id}`).check();
  await button(page, 'Compare').click();
  await button(page, 'Field difference').click();
  const [first, second, change] = ['Run 1', 'Run 2', 'Difference'].map((name) =>
    page.getByRole('region', { name, exact: true }),
  );
  await says(legend(change), /−6−4−20246$/);
  await page.getByLabel('Time').fill('1');
  for (const region of [first, second]) await says(legend(region), /024689$/);
  await says(legend(change), /−3−2023$/);
  const before = await measurePicture(second);
  await page.mouse.move(...(await within(first.getByTestId('picture'))));
  await page.mouse.wheel(0, 300);
  await until(async () => (await measurePicture(second)).coverage < 0.8 * before.coverage);
  await page.getByText('Run 2, error').waitFor();
  expect(await page.getByRole('table', { name: 'Results' }).innerText()).toMatch(
    /peak\s+12\s+18\s+50/,
  );
  expect(await page.getByLabel('Changes of the script').innerText()).toMatch(
    /-report.*12 \* gain[^]*\+report.*3 \* 4/,
  );
  await keep(page, 'comparing');

  await button(page, 'Archive').click();
  await button(page, 'Export…').click();
  await button(page, 'Lamella file').click();
  await answer(page, 'pair', 'Save');
  await page.getByText('Wrote pair.lamella').waitFor();
  await button(page, 'Delete').click();
  await button(page, 'Undo').click();
  await row(1).waitFor();
  await button(page, 'Delete').click();
  await button(page, 'Bin (2)').click();
  await button(page, 'Empty the bin…').click();
  await button(page, 'Empty the bin').click();
  await button(page, 'Bin').click();
  await button(page, 'Problem').click();
  await button(page, 'pair.lamella').click();
  await row(6).getByText('<i>Finer</i>').waitFor();
});

test('a user sweeps two parameters from the form, and one row of members fails', async () => {
  await open(STAGED_FILES);
  await button(page, 'bar.ts').click();
  await page.getByRole('tab', { name: 'bar.ts' }).waitFor();
  await button(page, 'Sweep…').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('pull').fill('0.1, 0.13, 9');
  await dialog.getByLabel('mu').fill('1..2');
  await dialog.getByText('6 runs').waitFor();
  await button(dialog, 'Start').click();
  await dialog.getByRole('alert').getByText('at most 5').waitFor();
  await keep(page, 'launch');
  await dialog.getByLabel('pull').fill('0.1, 0.13, 0.3');
  await button(dialog, 'Start').click();
  await page.getByText('4 finished, 2 failed').waitFor();
  await page.getByRole('img', { name: 'force against pull' }).getByText('mu = 2').waitFor();
  await keep(page, 'sweep');
  await button(page, 'Map').click();
  const map = page.getByRole('table', { name: 'Map of force' });
  expect(await map.getByText('failed').count()).toBe(2);
  await keep(page, 'map');
  await map.getByRole('cell').nth(2).click();
  await page.getByText('Run 6, Staged bar').waitFor();
});

test('a user scrubs and switches runs during a live solve, and resumes it after a crash', async () => {
  await open({ ...STAGED_FILES, 'known.ts': KNOWN }, 'run known.ts', 'run bar.ts');
  writeFileSync(file('halt'), '0.75');
  await button(page, 'bar.ts').click();
  await page.getByRole('tab', { name: 'bar.ts' }).waitFor();
  await button(page, 'Run').click();
  await page.getByText('t = 0.5 · frame 3 of 3').waitFor();
  await page.getByLabel('Time').fill('1');
  await page.getByText('t = 0.25 · frame 2 of 3').waitFor();
  await showRun(1);
  await says(legend(), /^f/);
  await showRun(3);
  await says(legend(), /^stress/);
  await page.getByLabel('Time').fill('0');
  await button(page, 'Problem').click();
  await until(() => existsSync(file('halted')));

  // The frame that the user went to stays, as more come.
  rmSync(file('halt'));
  await runReaches(page, 'finished', 3);
  await page.getByText('t = 0.25 · frame 2 of 9').waitFor();
  writeFileSync(file('halt'), '1.5');
  await button(page, 'Run').click();
  await page.getByText('t = 1.25 · frame 6 of 6').waitFor();
  await window.close('SIGKILL');
  rmSync(file('halt'));
  ({ page } = window = await openWindow(place));
  await runReaches(page, 'interrupted', 4);
  await keep(page, 'interrupted');
  await button(page, 'Resume').click();
  await runReaches(page, 'finished', 4);
  await page.getByText('t = 2 · frame 9 of 9').waitFor();
  await button(page, 'Curves').click();
  const resumed = await copied();
  await showRun(2);
  await button(page, 'Curves').click();
  expect(resumed).toEqual(
    (await copied()).map((row) => row.map((value) => expect.closeTo(value, 9))),
  );
});

const SHOWN = `import { grid, parameters, show, spaceCurve, view } from 'lamella';
const { kind } = parameters({ kind: 'voxels' });
const n = 32, each = (count, value) => Array.from({ length: count }, (_, k) => value(k));
if (kind === 'voxels') {
  const [x, y, z] = [(k) => k % n, (k) => Math.floor(k / n) % n, (k) => Math.floor(k / n / n)];
  const wave = each(n ** 3, (k) => Math.sin(x(k) / 4) + Math.sin(y(k) / 4) + Math.sin(z(k) / 4));
  const phase = { values: wave.map((value) => Math.floor((value + 3) / 2.01)), categories: ['austenite', 'variant 1', 'variant 2'] };
  show(grid({ cells: [n, n, n] }), { fields: { phase, wave } });
} else if (kind === 'knot') {
  const places = each(200, (k) => (k * Math.PI) / 100).map((s) => [Math.sin(s) + 2 * Math.sin(2 * s), Math.cos(s) - 2 * Math.cos(2 * s), -Math.sin(3 * s)]);
  view({ tube: 0.3, colours: 'cyclic' });
  const overlays = [{ shape: 'sphere', centre: [0, 0, 0], radius: 3.4, container: true }, { shape: 'cylinder', from: [0, 0, -2], to: [0, 0, 2], radius: 0.5 }];
  show(spaceCurve(places, { closed: true }), { fields: { place: { values: each(200, (k) => k), location: 'cell' } }, overlays });
} else {
  view({ height: 0.3, contours: 8, colours: 'diverging' });
  show(grid({ cells: [60, 60] }), { fields: { w: each(61 * 61, (k) => Math.sin((k % 61) / 6) * Math.cos(Math.floor(k / 61) / 9)) } });
}`;

test('every way to look at a result draws something of its own', async () => {
  await open(
    { 'shown.ts': SHOWN },
    'sweep shown.ts --over kind=voxels,knot,height',
    'run le10',
    'run rubber-sphere',
    'run polycrystal --set grains=9',
  );
  const choose = (name, option) => page.getByRole('combobox', { name }).selectOption(option);
  const looks = {
    voxels: () => showRun(1).then(() => button(page, 'View options').click()),
    threshold: () => set(page, 'Threshold', '2, 2'),
    isosurface: () => choose('Field', 'wave').then(() => set(page, 'Isosurface', '0.5')),
    knot: () => showRun(2),
    height: () => showRun(3),
    clip: () => showRun(4).then(() => choose('Cut', 'clip')),
    slice: () => choose('Cut', 'slice'),
    mirror: () => choose('Cut', 'none').then(() => button(page, 'Mirror in x').click()),
    principal: () => choose('Component', 'max principal').then(() => set(page, 'Contours', '9')),
    revolve: () => showRun(5).then(() => set(page, 'Revolve', '270')),
    arrows: () => showRun(6).then(() => choose('Arrows', 'displacement')),
    regions: () =>
      choose('Arrows', 'none')
        .then(() => page.getByLabel('Region outlines').check())
        .then(() => choose('Field', 'material')),
  };
  let last = Buffer.alloc(0);
  for (const [name, look] of Object.entries(looks)) {
    await look();
    await until(() =>
      measurePicture(page).then(({ png, coverage }) => coverage > 0.003 && !png.equals(last)),
    );
    await page.waitForTimeout(400);
    last = (await measurePicture(page)).png;
    await keep(page.getByRole('region', { name: 'Viewer' }), `look-${name}`);
  }
}, 300_000);

test('a field at nodes has the same colours after one on cells was shown', async () => {
  await open({ 'shown.ts': SHOWN }, 'run shown.ts');
  await showRun(1);
  const pictures = [];
  for (const formula of ['z', 'wave', 'z']) {
    await page.getByLabel('Field').selectOption('a formula…');
    await set(page, 'Formula', formula);
    await page.waitForTimeout(1500);
    pictures.push((await measurePicture(page)).png);
  }
  expect(pictures.map((png) => png.equals(pictures[0]))).toEqual([true, false, true]);
});
