// A sandboxed preload script is CommonJS, and can load nothing but Electron.
import type * as Electron from 'electron';
import type { Bridge, Reply } from '../api/contract.ts' with { 'resolution-mode': 'import' };
import type { DesktopBridge, Order } from '../api/shared/desktop.ts' with {
  'resolution-mode': 'import',
};

// eslint-disable-next-line @typescript-eslint/no-require-imports
const { contextBridge, ipcRenderer } = require('electron') as typeof Electron;

const CONTRACT = 'lamella';
const DESKTOP = 'lamella-desktop';
const PORT_CHANNEL = 'lamella-port';

// The events stay behind, since they would give the page the whole of ipcRenderer.
const contract: Bridge = {
  send: (request) => ipcRenderer.send(CONTRACT, request),
  onReply: (listener) => void ipcRenderer.on(CONTRACT, (_event, reply: Reply) => listener(reply)),
};
const desktop: DesktopBridge = {
  report: (state) => ipcRenderer.send(DESKTOP, state),
  onOrder: (listener) => void ipcRenderer.on(DESKTOP, (_event, order: Order) => listener(order)),
};

contextBridge.exposeInMainWorld('lamella', contract);
contextBridge.exposeInMainWorld('lamellaDesktop', desktop);

// The context bridge cannot carry ports, so the page posts those of its workers.
self.addEventListener('message', ({ data, source, ports }: MessageEvent<unknown>) => {
  if (data === PORT_CHANNEL && source === (self as unknown))
    ipcRenderer.postMessage(PORT_CHANNEL, null, [...ports]);
});
