import { mkdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import type * as Electron from 'electron';
import { describeFileError, InputError, messageOf } from '../../solver/errors.ts';
import type { Order } from '../api/shared/desktop.ts';
import { ROOT } from '../installation.ts';
import { leavingQuestion } from './leaving.ts';
import { menuTemplate } from './menu.ts';
import { PageLink } from './page-link.ts';
import type { Platform } from './platform.ts';
import { RecentFolders } from './recent-folders.ts';
import { PAGE, PAGE_PREFERENCES } from './security.ts';
import { WorkbenchThread } from './workbench-thread.ts';

export const ICON = join(ROOT, 'resources', 'icons', 'icon.png');

const isFolder = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

function firstFolder({ app }: Platform, recent: RecentFolders, paths: readonly string[]): string {
  const wanted = paths.filter((path) => statSync(path, { throwIfNoEntry: false }));
  const known = [
    ...wanted.map((path) => (isFolder(path) ? path : dirname(realpathSync(path)))),
    ...recent.existing,
  ].at(0);
  if (known !== undefined) return known;
  const home = join(app.getPath('documents'), 'Lamella');
  mkdirSync(home, { recursive: true });
  return home;
}

/** The one window, and the workbench behind it. */
export class DesktopWindow {
  private readonly platform: Platform;
  private readonly recent: RecentFolders;
  private readonly workbench: WorkbenchThread;
  private readonly window: Electron.BrowserWindow;
  private readonly page: PageLink;
  private isAsking = false;

  /** `paths` are about to be opened, so the window starts in the folder that they need. */
  static async create(
    platform: Platform,
    archive: string,
    paths: readonly string[],
  ): Promise<DesktopWindow> {
    const { app, dialog } = platform;
    const recent = new RecentFolders(join(app.getPath('userData'), 'recent-folders.json'));
    const folder = firstFolder(platform, recent, paths);
    const workbench = await WorkbenchThread.start(folder, archive, (error) => {
      dialog.showErrorBox(
        'Lamella cannot go on',
        `${messageOf(error)}\n\nRuns keep their finished steps.`,
      );
      app.exit(1);
    });
    app.once('will-quit', (event) => {
      event.preventDefault();
      void workbench
        .close()
        .catch(console.error)
        .then(() => app.quit());
    });
    return new DesktopWindow(platform, recent, workbench);
  }

  private constructor(platform: Platform, recent: RecentFolders, workbench: WorkbenchThread) {
    const { BrowserWindow, ipcMain } = platform;
    this.platform = platform;
    this.recent = recent;
    this.workbench = workbench;
    workbench.onChooseFolder = () => this.choose('openDirectory');
    this.window = new BrowserWindow({
      // Electron keeps the size, the place and the mode of a window that has a name.
      name: 'workbench',
      windowStatePersistence: true,
      title: 'Lamella',
      width: 1500,
      height: 940,
      minWidth: 800,
      minHeight: 500,
      icon: ICON,
      webPreferences: PAGE_PREFERENCES,
    });
    const contents = this.window.webContents;
    this.page = new PageLink(ipcMain, contents, this.workbench, () => this.renewMenu());
    this.window.on('close', (event) => this.onClose(event));
    contents.on('render-process-gone', (_event, { reason }) => void this.offerReload(reason));
    // The window asks its own question; a page's would block it without a word.
    contents.on('will-prevent-unload', (event) => event.preventDefault());
    this.remember();
  }

  load(): Promise<void> {
    return this.window.loadURL(PAGE);
  }

  raise(): void {
    if (this.window.isDestroyed()) return;
    if (this.window.isMinimized()) this.window.restore();
    this.window.focus();
  }

  /** Opens folders and files. A file from outside the opened folder brings its own. */
  async open(paths: readonly string[]): Promise<void> {
    for (const given of paths) {
      try {
        await this.openPath(realpathSync(given));
      } catch (error) {
        const detail =
          error instanceof InputError ? messageOf(error) : describeFileError(given, error);
        await this.ask({ type: 'error', message: 'Lamella cannot open this.', detail });
      }
    }
  }

  private async openPath(path: string): Promise<void> {
    if (isFolder(path)) return void (await this.enter(path));
    const steps = (): string[] => relative(this.workbench.folder, path).split(sep);
    const isOutside = steps()[0] === '..' || isAbsolute(steps().join(sep));
    if (!isOutside || (await this.enter(dirname(path))))
      this.page.order({ open: steps().join('/') });
  }

  /** Returns whether the folder is now the opened one. Runs go on, since they belong to the archive. */
  private async enter(folder: string): Promise<boolean> {
    if (folder === this.workbench.folder) return true;
    const question = leavingQuestion('Change the folder', this.page.state?.unsaved ?? [], false);
    if (question && (await this.ask(question)) !== 1) return false;
    await this.workbench.openFolder(folder);
    this.remember();
    return true;
  }

  private async choose(kind: 'openFile' | 'openDirectory'): Promise<void> {
    const { filePaths } = await this.platform.dialog.showOpenDialog(this.window, {
      defaultPath: this.workbench.folder,
      properties: [kind, 'createDirectory'],
    });
    await this.open(filePaths);
  }

  private onClose(event: Electron.Event): void {
    const unsaved = this.page.state?.unsaved ?? [];
    const question = leavingQuestion('Quit', unsaved, this.workbench.isBusy);
    if (!question) return;
    event.preventDefault();
    if (this.isAsking) return;
    this.isAsking = true;
    void this.ask(question).then((answer) => {
      this.isAsking = false;
      if (answer === 1) this.window.destroy();
    });
  }

  private async offerReload(reason: string): Promise<void> {
    if (reason === 'clean-exit' || this.window.isDestroyed()) return;
    await this.ask({
      type: 'error',
      message: `The window has stopped working (${reason}).`,
      detail: 'Runs go on, and your scripts and sketch are kept.',
      buttons: ['Reload'],
    });
    this.page.reload();
  }

  /** Never the blocking dialog: this process must go on storing what the solver sends. */
  private async ask(question: Electron.MessageBoxOptions): Promise<number> {
    return (await this.platform.dialog.showMessageBox(this.window, question)).response;
  }

  private remember(): void {
    this.recent.add(this.workbench.folder);
    this.renewMenu();
  }

  private async order(order: Order): Promise<void> {
    // A page may open a file chooser only after a gesture, and a click in a menu is none to it.
    await this.window.webContents.executeJavaScript('0', true);
    this.page.order(order);
  }

  private renewMenu(): void {
    const { Menu } = this.platform;
    const template = menuTemplate({
      isMac: process.platform === 'darwin',
      commands: this.page.state?.commands ?? [],
      recentFolders: this.recent.existing,
      order: (order) => void this.order(order).catch(console.error),
      choose: (kind) => void this.choose(kind),
      openFolder: (folder) => void this.open([folder]),
      clearRecent: () => {
        this.recent.clear();
        this.renewMenu();
      },
    });
    Menu.setApplicationMenu(Menu.buildFromTemplate(template));
  }
}
