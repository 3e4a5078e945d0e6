/** Opens the workbench: in Electron where its binary and a display exist, else in Chromium. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { _electron, chromium } from 'playwright-core';
import { PNG } from 'pngjs';
import { findElectron, hasDisplay } from '../../main/cli/open.ts';
import { ROOT, start, until } from '../fixtures.ts';

const SOFTWARE_WEBGL = ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'];
const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];

async function findChromium() {
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  );
  const installed = [process.env.LAMELLA_CHROMIUM, ...onPath, chromium.executablePath()].find(
    (path) => path && existsSync(path),
  );
  if (installed) return installed;
  // Said to be on Lambda, this package also unpacks the libraries that a bare Linux lacks.
  process.env.AWS_EXECUTION_ENV = 'AWS_Lambda_nodejs24.x';
  return (await import('@sparticuz/chromium')).default.executablePath();
}

export async function launchChromium(flags = SOFTWARE_WEBGL) {
  return chromium.launch({ executablePath: await findChromium(), args: [...flags, ...OFFLINE] });
}

async function openInElectron(executablePath, place, flags) {
  const args = [ROOT, `--folder=${place.folder}`, `--archive=${place.archive}`, ...flags];
  const app = await _electron.launch({ executablePath, args });
  return { page: await app.firstWindow(), end: async (signal) => void app.process().kill(signal) };
}

async function openInChromium(place, flags, colorScheme) {
  const server = start(place, ['serve']);
  const [address] = await until(() => /http:\S+/.exec(server.output.stdout));
  const browser = await launchChromium(flags);
  const page = await browser.newPage({ viewport: { width: 1500, height: 920 }, colorScheme });
  const end = async (signal) => {
    server.child.kill(signal);
    await Promise.all([server.ended, browser.close()]);
  };
  return { page, address, end };
}

/** `problems` collects page errors, and requests to anywhere but the application. */
export async function openWindow(place, { flags = SOFTWARE_WEBGL, colorScheme = 'light' } = {}) {
  const electron = hasDisplay() && findElectron(false);
  const { page, address, end } = electron
    ? await openInElectron(electron, place, flags)
    : await openInChromium(place, flags, colorScheme);
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.stack || error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on(
    'request',
    (request) =>
      /^(http:\/\/127\.0\.0\.1|lamella:|blob:|data:)/.test(request.url()) ||
      problems.push(request.url()),
  );
  page.setDefaultTimeout(Number(process.env.LAMELLA_TEST_WAIT ?? 60_000));
  if (address) await page.goto(address);
  await page.getByRole('region', { name: 'Files' }).waitFor();
  return { page, problems, close: (signal = 'SIGTERM') => end(signal) };
}

export const button = (page, name) => page.getByRole('button', { name, exact: true });

/** Waits until the page shows a run in one of the given states. */
export const runReaches = (page, status, run = '') =>
  page
    .locator(`.run-state[data-status="${status}"]${run && `[data-run="${run}"]`}`)
    .first()
    .waitFor();

/** The picture without its legend: the share of it that the body covers, its colours and its width. */
export async function measurePicture(page) {
  const png = await page
    .getByTestId('picture')
    .screenshot({ style: '.overlay { visibility: hidden }' });
  const { data, width, height } = PNG.sync.read(png);
  const colours = new Set();
  let [covered, left, right, top, bottom] = [0, width, 0, height, 0];
  for (let k = 0; k < width * height; k++) {
    const rgb = [...data.subarray(4 * k, 4 * k + 3)];
    if (Math.max(...rgb) - Math.min(...rgb) < 40) continue;
    covered++;
    colours.add(rgb.map((value) => value >> 4).join());
    const [x, y] = [k % width, Math.floor(k / width)];
    [left, right, top, bottom] = [
      Math.min(left, x),
      Math.max(right, x),
      Math.min(top, y),
      Math.max(bottom, y),
    ];
  }
  return {
    png,
    coverage: covered / (width * height),
    colours: colours.size,
    aspect: (right - left) / (bottom - top),
  };
}

/** Leaves a screenshot to look at. */
export const keep = (page, name) =>
  page.screenshot({
    path: join(ROOT, 'test-results', `${name}.png`),
    style: 'footer .clip[title^=Archive] { visibility: hidden }',
  });

export async function retype(page, text) {
  await page.locator('.view-lines').click();
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.insertText(text);
}

export async function set(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press('Enter');
}

export async function answer(page, text, choice) {
  await page.getByRole('dialog').getByRole('textbox').fill(text);
  await button(page.getByRole('dialog'), choice).click();
}

/** The pixel at some shares of an element's width and height. */
export async function within(locator, across = 0.5, down = 0.5) {
  const { x, y, width, height } = await locator.evaluate((element) =>
    element.getBoundingClientRect().toJSON(),
  );
  return [x + across * width, y + down * height];
}

export async function dragBetween(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
}
