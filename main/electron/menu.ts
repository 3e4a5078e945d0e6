import type { MenuItemConstructorOptions as Item } from 'electron';
import type { Order, PageCommand, TextEdit } from '../api/shared/desktop.ts';

export interface MenuModel {
  isMac: boolean;
  commands: readonly PageCommand[];
  recentFolders: readonly string[];
  order(order: Order): void;
  choose(kind: 'openFile' | 'openDirectory'): void;
  openFolder(folder: string): void;
  clearRecent(): void;
}

const LINE: Item = { type: 'separator' };

/** The page handles its own keys, so the menu only shows them. macOS asks the page first. */
const shownKey = (key?: string): Item => ({
  accelerator: key?.replace('Ctrl', 'CmdOrCtrl'),
  registerAccelerator: false,
});

function recentMenu(model: MenuModel): Item {
  const folders = model.recentFolders.map((folder): Item => ({
    // A single ampersand would mark the next letter as a key.
    label: folder.replaceAll('&', '&&'),
    click: () => model.openFolder(folder),
  }));
  return {
    label: 'Open a recent folder',
    enabled: folders.length > 0,
    submenu: [...folders, LINE, { label: 'Clear the list', click: () => model.clearRecent() }],
  };
}

/** The page's commands appear by their titles, with the keys and the state that it reports. */
export function menuTemplate(model: MenuModel): Item[] {
  const { isMac } = model;
  const command = (title: string): Item => {
    const namesakes = model.commands.filter((own) => own.title === title);
    return {
      label: title,
      ...shownKey(namesakes.at(0)?.key),
      enabled: namesakes.some(({ isEnabled }) => isEnabled),
      click: () => model.order({ command: title }),
    };
  };
  const edit = (label: string, key: string, action: TextEdit): Item => ({
    label,
    ...shownKey(key),
    click: () => model.order({ edit: action }),
  });
  const onMac = (...items: Item[]): Item[] => (isMac ? items : []);
  const elsewhere = (...items: Item[]): Item[] => (isMac ? [] : items);
  const file: Item[] = [
    command('New problem…'),
    command('New script'),
    command('New sketch'),
    LINE,
    { label: 'Open a file…', accelerator: 'CmdOrCtrl+O', click: () => model.choose('openFile') },
    { label: 'Open a folder…', click: () => model.choose('openDirectory') },
    recentMenu(model),
    command('Import a mesh, a drawing, a CAD part or runs…'),
    LINE,
    command('Save'),
    command('Save as…'),
    command('Close the tab'),
    ...elsewhere(LINE, { role: 'quit' }),
  ];
  const editing: Item[] = [
    edit('Undo', 'Ctrl+Z', 'undo'),
    edit('Redo', 'Ctrl+Shift+Z', 'redo'),
    LINE,
    { role: 'cut' },
    { role: 'copy' },
    { role: 'paste' },
    edit('Select all', 'Ctrl+A', 'selectAll'),
  ];
  const view: Item[] = [
    command('Show all commands'),
    LINE,
    ...model.commands.flatMap(({ title }) => (title.startsWith('Go to ') ? command(title) : [])),
    LINE,
    command('Switch between light and dark'),
    { role: 'zoomIn' },
    { role: 'zoomOut' },
    { role: 'resetZoom' },
    { role: 'togglefullscreen' },
  ];
  const run: Item[] = [
    command('Run the script'),
    command('Preview the mesh, supports and loads'),
    command('Sweep, or send to a cluster…'),
    command('Stop the run'),
    LINE,
    command('Mesh the sketch'),
  ];
  const help: Item[] = [
    { ...command('Go to Manual'), label: 'Manual', accelerator: undefined },
    command('Show the verification page'),
    command('Show the example gallery'),
    ...elsewhere(LINE, { role: 'about' }),
  ];
  return [
    ...onMac({ role: 'appMenu' }),
    { label: '&File', submenu: file },
    { label: '&Edit', submenu: editing },
    { label: '&View', submenu: view },
    { label: '&Run', submenu: run },
    ...onMac({ role: 'windowMenu' }),
    { label: '&Help', role: 'help', submenu: help },
  ];
}
