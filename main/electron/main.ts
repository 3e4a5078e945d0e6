import { app, BrowserWindow, dialog, ipcMain, Menu, protocol, session } from 'electron';
import { startDesktop } from './desktop.ts';

// Not awaited: Electron becomes ready only after this module has been evaluated.
void startDesktop({ app, BrowserWindow, dialog, ipcMain, Menu, protocol, session });
