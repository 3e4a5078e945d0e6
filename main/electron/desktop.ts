import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as Electron from 'electron';
import { messageOf } from '../../solver/errors.ts';
import { readAsset } from '../api/assets.ts';
import type { Reply } from '../api/contract.ts';
import { Workbench } from '../api/workbench.ts';
import { archivePath, ROOT } from '../installation.ts';

type Platform = Pick<
  typeof Electron,
  'app' | 'BrowserWindow' | 'dialog' | 'ipcMain' | 'Menu' | 'protocol' | 'session'
>;

const SCHEME = 'lamella';
const PAGE = `${SCHEME}://app/`;
const CHANNEL = 'lamella';

function lockDown({ app, protocol, session }: Platform): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const asset = url.startsWith(PAGE)
      ? await readAsset(new URL(url).pathname.slice(1))
      : undefined;
    return asset
      ? new Response(asset.body, { headers: asset.headers })
      : new Response(null, { status: 404 });
  });
  session.defaultSession.setPermissionRequestHandler((_contents, _permission, grant) =>
    grant(false),
  );
  app.on('web-contents-created', (_event, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
  });
}

function connect(
  { ipcMain }: Platform,
  contents: Electron.WebContents,
  workbench: Workbench,
): void {
  const send = (reply?: Reply): void => {
    if (reply && 'notice' in reply && reply.notice === 'workspace') contents.reload();
    else if (reply && !contents.isDestroyed()) contents.send(CHANNEL, reply);
  };
  workbench.subscribe(send);
  ipcMain.on(CHANNEL, ({ sender, senderFrame }, message) => {
    const isOurPage =
      sender === contents && senderFrame === contents.mainFrame && senderFrame.url === PAGE;
    if (isOurPage) void workbench.answer(message).then(send);
  });
}

async function openWindow(platform: Platform): Promise<void> {
  const { app, BrowserWindow, dialog, Menu } = platform;
  let folder = app.commandLine.getSwitchValue('folder');
  if (!folder) mkdirSync((folder = join(app.getPath('documents'), 'Lamella')), { recursive: true });
  const workbench = new Workbench({
    folder,
    archive: archivePath(app.commandLine.getSwitchValue('archive')),
    askForFolder: async () =>
      (
        await dialog.showOpenDialog(window, { properties: ['openDirectory', 'createDirectory'] })
      ).filePaths.at(0),
  });
  app.on('will-quit', () => workbench.close());

  const roles = ['fileMenu', 'editMenu', 'windowMenu'] as const;
  // macOS needs its menus for copy and paste. Elsewhere they would only take the page's shortcuts.
  Menu.setApplicationMenu(
    process.platform === 'darwin'
      ? Menu.buildFromTemplate([{ role: 'appMenu' }, ...roles.map((role) => ({ role }))])
      : null,
  );
  const window = new BrowserWindow({
    width: 1500,
    height: 940,
    minWidth: 800,
    minHeight: 500,
    icon: join(ROOT, 'resources', 'icons', 'icon.png'),
    webPreferences: {
      preload: fileURLToPath(new URL('./preload.cjs', import.meta.url)),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  window.on('close', (event) => {
    const question = {
      message: 'A run is not finished.',
      detail: 'Its finished steps are kept.',
      buttons: ['Cancel', 'Quit'],
      cancelId: 0,
    };
    if (workbench.queue.isBusy && dialog.showMessageBoxSync(window, question) === 0)
      event.preventDefault();
  });
  connect(platform, window.webContents, workbench);
  await window.loadURL(PAGE);
}

/** Takes Electron as an argument, so that its wiring can be tested without its binary. */
export async function startDesktop(platform: Platform): Promise<void> {
  const { app, dialog, protocol } = platform;
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
  app.on('window-all-closed', () => app.quit());
  await app.whenReady();
  try {
    lockDown(platform);
    await openWindow(platform);
  } catch (error) {
    dialog.showErrorBox('Lamella cannot start', messageOf(error));
    app.exit(1);
  }
}
