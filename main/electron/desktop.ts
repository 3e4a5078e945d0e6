import { z } from 'zod';
import { messageOf } from '../../solver/errors.ts';
import { VERSION } from '../installation.ts';
import { chooseProfile, readLaunch } from './launch.ts';
import type { Platform } from './platform.ts';
import { declareScheme, lockDown } from './security.ts';
import { DesktopWindow, ICON } from './window.ts';

const handedOverSchema = z.object({ paths: z.array(z.string()) });

/** All before the first `await` must happen before Electron is ready. */
async function start(platform: Platform, args: readonly string[]): Promise<void> {
  const { app } = platform;
  const { archive, paths } = readLaunch(args, app.getAppPath());
  chooseProfile(platform, archive);
  // Chromium reorders a second instance's arguments, so the paths travel beside them.
  if (!app.requestSingleInstanceLock({ paths })) return app.quit();
  declareScheme(platform);

  let open = (more: readonly string[]): void => void paths.push(...more);
  app.on('second-instance', (_event, _args, _folder, data) =>
    open(handedOverSchema.safeParse(data).data?.paths ?? []),
  );
  app.on('open-file', (event, path) => {
    event.preventDefault();
    open([path]);
  });
  app.on('window-all-closed', () => app.quit());

  await app.whenReady();
  app.setAboutPanelOptions({
    applicationName: 'Lamella',
    applicationVersion: VERSION,
    iconPath: ICON,
  });
  lockDown(platform);
  const window = await DesktopWindow.create(platform, archive, paths);
  await window.load();
  open = (more) => {
    window.raise();
    void window.open(more);
  };
  await window.open(paths);
}

/** `args` is the command line after the program's own name. */
export async function startDesktop(platform: Platform, args: readonly string[]): Promise<void> {
  try {
    await start(platform, args);
  } catch (error) {
    platform.dialog.showErrorBox('Lamella cannot start', messageOf(error));
    platform.app.exit(1);
  }
}
