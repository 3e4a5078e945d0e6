import { EventEmitter } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { ROOT, until } from '../fixtures.ts';

/** Emits an event that can be cancelled, and says whether it was. */
export function isPrevented(emitter, name, ...more) {
  const event = new Event(name, { cancelable: true });
  emitter.emit(name, event, ...more);
  return event.defaultPrevented;
}

/**
 * Stands in for Electron, as far as the desktop host and its preload script use it, and refuses
 * calls that Electron's documentation forbids at that time. `seen` records what the host did.
 */
export function fakeElectron(paths, { isFirst = true, beforeReady = () => undefined } = {}) {
  const seen = { paths: { ...paths }, questions: [], answers: [], external: [], loads: 0 };
  const [ipcMain, ipcRenderer] = [new EventEmitter(), new EventEmitter().setMaxListeners(0)];
  let isReady = false;
  const when =
    (needsReady, work) =>
    (...args) => {
      if (isReady !== needsReady) throw new Error(`Called at the wrong time: ${work}`);
      return work(...args);
    };

  const loadPage = () => {
    seen.loads++;
    ipcRenderer.removeAllListeners();
    const contextBridge = { exposeInMainWorld: (name, bridge) => (seen[name] = bridge) };
    const require = (name) => (name === 'electron' ? { contextBridge, ipcRenderer } : undefined);
    const { preload } = seen.options.webPreferences;
    runInNewContext(readFileSync(preload, 'utf8'), {
      require,
      exports: {},
      self: new EventTarget(),
    });
  };
  const contents = Object.assign(new EventEmitter(), {
    mainFrame: {},
    isDestroyed: () => Boolean(seen.isDestroyed),
    send: (channel, message) => ipcRenderer.emit(channel, {}, structuredClone(message)),
    setWindowOpenHandler: (handler) => (seen.openWindow = handler),
    executeJavaScript: async (_code, isGesture) => (seen.hasGesture = isGesture),
    reload: loadPage,
  });
  ipcRenderer.send = (channel, message) =>
    ipcMain.emit(channel, { sender: contents, senderFrame: contents.mainFrame }, message);

  const app = Object.assign(new EventEmitter(), {
    async whenReady() {
      beforeReady(app);
      isReady = true;
    },
    getAppPath: () => ROOT,
    getPath: (name) => seen.paths[name],
    setPath: when(false, (name, path) => {
      if (!existsSync(path)) throw new Error(`${path} does not exist`);
      seen.paths[name] = path;
    }),
    requestSingleInstanceLock(data) {
      seen.lock = { profile: seen.paths.userData, data };
      return isFirst;
    },
    setAboutPanelOptions: () => undefined,
    quit() {
      seen.hasQuit ??= isPrevented(app, 'will-quit') ? undefined : true;
    },
    exit: (status) => (seen.status = status),
  });

  class BrowserWindow extends EventEmitter {
    webContents = contents;
    isDestroyed = contents.isDestroyed;
    isMinimized = () => Boolean(seen.isMinimized);
    restore = () => (seen.isMinimized = false);
    focus = () => (seen.hasFocus = true);
    constructor(options) {
      super();
      when(true, () => Object.assign(seen, { options, window: this }))();
      app.emit('web-contents-created', {}, contents);
    }
    async loadURL(url) {
      contents.mainFrame.url = url;
      loadPage();
    }
    close() {
      if (!isPrevented(this, 'close')) this.destroy();
    }
    destroy() {
      seen.isDestroyed = true;
      app.emit('window-all-closed');
    }
  }

  return {
    seen,
    contents,
    app,
    BrowserWindow,
    ipcMain,
    dialog: {
      showErrorBox: (_title, message) => (seen.error = message),
      showOpenDialog: async () => ({ filePaths: seen.answers.shift() }),
      async showMessageBox(_window, question) {
        seen.questions.push(question);
        return { response: Math.max(0, question.buttons?.indexOf(seen.answers.shift()) ?? 0) };
      },
    },
    Menu: {
      buildFromTemplate: (template) => template,
      setApplicationMenu: when(true, (menu) => (seen.menu = menu)),
    },
    protocol: {
      registerSchemesAsPrivileged: when(false, (schemes) => (seen.schemes = schemes)),
      handle: when(true, (_scheme, handler) => (seen.fetch = handler)),
    },
    session: {
      defaultSession: {
        setPermissionCheckHandler: when(true, (handler) => (seen.checkPermission = handler)),
        setPermissionRequestHandler: when(true, (handler) => (seen.askPermission = handler)),
      },
    },
    shell: { openExternal: async (url) => seen.external.push(url) },
  };
}

/** Quits, and waits until the workbench has closed its archive. */
export async function quit({ app, seen }) {
  if (!seen.isDestroyed) app.quit();
  await until(() => seen.hasQuit);
}

export const itemsOf = (menu) => menu.flatMap((item) => [item, ...itemsOf(item.submenu ?? [])]);
