/** Where the page comes from, and all that it is denied. */
import { fileURLToPath } from 'node:url';
import type * as Electron from 'electron';
import { readAsset } from '../api/assets.ts';
import type { Platform } from './platform.ts';

const SCHEME = 'lamella';
export const PAGE = `${SCHEME}://app/`;

export const PAGE_PREFERENCES: Electron.WebPreferences = {
  preload: fileURLToPath(new URL('./preload.cjs', import.meta.url)),
  contextIsolation: true,
  sandbox: true,
  nodeIntegration: false,
  // The spelling checker would download its dictionaries.
  spellcheck: false,
};

/** Must be called before Electron is ready. */
export function declareScheme({ protocol }: Platform): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
}

export function lockDown({ app, protocol, session, shell }: Platform): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const asset = url.startsWith(PAGE)
      ? await readAsset(new URL(url).pathname.slice(1))
      : undefined;
    return asset
      ? new Response(asset.body, { headers: asset.headers })
      : new Response(null, { status: 404 });
  });
  session.defaultSession.setPermissionCheckHandler(() => false);
  session.defaultSession.setPermissionRequestHandler((_contents, _permission, grant) =>
    grant(false),
  );
  app.on('web-contents-created', (_event, contents) => {
    contents.setWindowOpenHandler(({ url }) => {
      // The manual cites papers. Any other scheme could start a program.
      if (URL.parse(url)?.protocol === 'https:') shell.openExternal(url).catch(console.error);
      return { action: 'deny' };
    });
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.on('will-frame-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
  });
}

export const isFromPage = (
  { sender, senderFrame }: Electron.IpcMainEvent,
  contents: Electron.WebContents,
): boolean =>
  sender === contents &&
  senderFrame === contents.mainFrame &&
  senderFrame.url.split('#')[0] === PAGE;
