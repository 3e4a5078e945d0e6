/** What passes between the page and the desktop's menus, beside the contract. */

/** The page posts this to its own window, with a port on which a worker wants to use the contract. */
export const PORT_CHANNEL = 'lamella-port';

export interface PageCommand {
  title: string;
  /** Such as `Ctrl+S`, where Ctrl stands for ⌘ too. */
  key?: string;
  isEnabled: boolean;
}

export interface PageState {
  folder: string;
  commands: PageCommand[];
  /** `isKept` says that the changes come back at the next start. */
  unsaved: { name: string; isKept: boolean }[];
}

export type TextEdit = 'undo' | 'redo' | 'selectAll';

/** `open` is a path in the opened folder. */
export type Order = { command: string } | { edit: TextEdit } | { open: string };

/** The preload script gives this to the page as `lamellaDesktop`. */
export interface DesktopBridge {
  report(state: PageState): void;
  onOrder(listener: (order: Order) => void): void;
}
