import { app, BrowserWindow, dialog, ipcMain, Menu, protocol, session, shell } from 'electron';
import { startDesktop } from './desktop.ts';

// Not awaited: Electron becomes ready only after this module has been evaluated.
void startDesktop(
  { app, BrowserWindow, dialog, ipcMain, Menu, protocol, session, shell },
  process.argv.slice(1),
);
