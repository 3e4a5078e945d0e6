import type * as Electron from 'electron';

/** The parts of Electron in use. They are passed in, so the wiring can be tested without its binary. */
export type Platform = Pick<
  typeof Electron,
  'app' | 'BrowserWindow' | 'dialog' | 'ipcMain' | 'Menu' | 'protocol' | 'session' | 'shell'
>;
