// A sandboxed preload script is CommonJS, and can load nothing but Electron.
import type * as Electron from 'electron';
import type { Bridge, Reply } from '../api/contract.ts' with { 'resolution-mode': 'import' };

// eslint-disable-next-line @typescript-eslint/no-require-imports
const { contextBridge, ipcRenderer } = require('electron') as typeof Electron;

const CHANNEL = 'lamella';

const bridge: Bridge = {
  send: (request) => ipcRenderer.send(CHANNEL, request),
  // The event stays behind, since it would give the page the whole of ipcRenderer.
  onReply: (listener) => void ipcRenderer.on(CHANNEL, (_event, reply: Reply) => listener(reply)),
};

contextBridge.exposeInMainWorld('lamella', bridge);
