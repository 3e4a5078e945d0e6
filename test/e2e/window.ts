/**
 * Opens the workbench in the host that LAMELLA_TEST_HOST names, `electron` or `chromium`. Without it,
 * in Electron where its binary and a display exist.
 */
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { _electron, chromium } from 'playwright-core';
import { PNG } from 'pngjs';
import { findElectron, hasDisplay } from '../../main/cli/open.ts';
import { ROOT, start, until } from '../fixtures.ts';

// Left to itself, Chromium paints the whole page on the emulated graphics card, at a second a frame.
const PLAIN_PAINTING = ['--disable-gpu-compositing', '--disable-gpu-rasterization'];
const SOFTWARE_WEBGL = ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'];
const VIEWPORT = { width: 1280, height: 720 };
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
  return chromium.launch({
    executablePath: await findChromium(),
    args: [...flags, ...PLAIN_PAINTING, ...OFFLINE],
  });
}

function wantedElectron() {
  const host = process.env.LAMELLA_TEST_HOST;
  if (!host) return hasDisplay() && findElectron(false);
  if (host === 'chromium') return undefined;
  if (host !== 'electron')
    throw new Error(`LAMELLA_TEST_HOST is electron or chromium, not ${host}.`);
  const found = hasDisplay() && findElectron(true);
  if (!found)
    throw new Error('LAMELLA_TEST_HOST=electron needs a display and the Electron binary.');
  return found;
}

async function openInElectron(executablePath, place, { flags, colorScheme, viewport }) {
  const { folder, archive, base } = place;
  const own = [
    `--folder=${folder}`,
    `--archive=${archive}`,
    `--user-data-dir=${join(base, 'profile')}`,
  ];
  const args = [ROOT, ...own, ...flags, ...PLAIN_PAINTING];
  const app = await _electron.launch({ executablePath, args, colorScheme });
  const [page, child] = [await app.firstWindow(), app.process()];
  await page.setViewportSize(viewport);
  const end = async (signal) => {
    const ended = child.exitCode ?? child.signalCode ?? once(child, 'exit');
    // A normal quit would ask about runs and unsaved work. The exit cuts off its own answer.
    if (signal === 'SIGKILL') child.kill(signal);
    else await app.evaluate((electron) => electron.app.exit()).catch(() => undefined);
    await ended;
  };
  // With a path given, Electron shows no dialog.
  const download = async (begin) => {
    const path = join(base, 'download');
    await app.evaluate(({ session }, target) => {
      globalThis.downloaded = new Promise((resolve) =>
        session.defaultSession.once('will-download', (_, item) => {
          item.setSavePath(target);
          item.once('done', () => resolve());
        }),
      );
    }, path);
    await begin();
    await app.evaluate(() => globalThis.downloaded);
    return readFileSync(path);
  };
  return { page, end, download };
}

async function openInChromium(place, { flags, colorScheme, viewport }) {
  const server = start(place, ['serve']);
  const browser = await launchChromium(flags);
  const page = await browser.newPage({ viewport, colorScheme });
  const [address] = await until(() => /http:\S+/.exec(server.output.stdout));
  const end = async (signal) => {
    server.child.kill(signal);
    await Promise.all([server.ended, browser.close()]);
  };
  const download = async (begin) => {
    const [file] = await Promise.all([page.waitForEvent('download'), begin()]);
    return readFileSync(await file.path());
  };
  return { page, address, end, download };
}

/** `problems` collects page errors, and requests to anywhere but the application. */
export async function openWindow(place, wishes = {}) {
  const options = { flags: SOFTWARE_WEBGL, colorScheme: 'light', viewport: VIEWPORT, ...wishes };
  const electron = wantedElectron();
  const { page, address, end, download } = electron
    ? await openInElectron(electron, place, options)
    : await openInChromium(place, options);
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
  return {
    page,
    problems,
    close: (signal = 'SIGTERM') => end(signal),
    /** The bytes of the file that a button saves. */
    downloaded: (title) => download(() => button(page, title).click()),
  };
}

export const button = (page, name) => page.getByRole('button', { name, exact: true });

/** Waits until the page shows a run in one of the given states. */
export const runReaches = (page, status, run = '') =>
  page
    .locator(`.run-state[data-status="${status}"]${run && `[data-run="${run}"]`}`)
    .first()
    .waitFor();

/** Waits until the workers have drawn all pictures. */
export const drawn = (page) =>
  page.locator('[aria-busy=true]:visible').first().waitFor({ state: 'detached' });

/** The picture without its legend: the share of it that the body covers, its colours and its width. */
export async function measurePicture(page) {
  await page.getByTestId('picture').waitFor();
  await drawn(page);
  const png = await page.getByTestId('picture').screenshot({
    style: '.overlay, .canvas::after { visibility: hidden } .canvas { outline: none }',
  });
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
export async function keep(page, name) {
  await drawn(page);
  await page.screenshot({
    path: join(ROOT, 'test-results', `${name}.png`),
    style: 'footer .clip[title^=Archive] { visibility: hidden }',
  });
}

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
