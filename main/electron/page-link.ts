import type * as Electron from 'electron';
import { z } from 'zod';
import type { Reply } from '../api/contract.ts';
import { type Order, type PageState, PORT_CHANNEL } from '../api/shared/desktop.ts';
import { isFromPage } from './security.ts';
import type { WorkbenchThread } from './workbench-thread.ts';

// The preload script cannot import these names, so it repeats them.
const CONTRACT = 'lamella';
const DESKTOP = 'lamella-desktop';

const stateSchema: z.ZodType<PageState> = z.object({
  folder: z.string(),
  commands: z.array(
    z.object({ title: z.string(), key: z.string().optional(), isEnabled: z.boolean() }),
  ),
  unsaved: z.array(z.object({ name: z.string(), isKept: z.boolean() })),
});

/** Carries the contract and the menus' orders over IPC. */
export class PageLink {
  private readonly contents: Electron.WebContents;
  private readonly workbench: WorkbenchThread;
  private readonly waiting: Order[] = [];
  private reported?: PageState;
  private loads = 0;

  constructor(
    ipcMain: Electron.IpcMain,
    contents: Electron.WebContents,
    workbench: WorkbenchThread,
    onState: () => void,
  ) {
    this.contents = contents;
    this.workbench = workbench;
    workbench.onNotice = (reply) => {
      if ('notice' in reply && reply.notice === 'workspace') this.reload();
      else this.send(CONTRACT, reply);
    };
    ipcMain.on(CONTRACT, (event, message) => {
      if (isFromPage(event, contents)) void this.answer(message);
    });
    ipcMain.on(PORT_CHANNEL, (event) => {
      if (isFromPage(event, contents)) for (const port of event.ports) this.serve(port);
    });
    ipcMain.on(DESKTOP, (event, message) => {
      const state = isFromPage(event, contents) && stateSchema.safeParse(message).data;
      if (!state) return;
      this.reported = state;
      onState();
      for (const order of this.waiting.splice(0)) this.order(order);
    });
  }

  /** Absent until the page has loaded the folder that is open now. */
  get state(): PageState | undefined {
    return this.reported?.folder === this.workbench.folder ? this.reported : undefined;
  }

  order(order: Order): void {
    if (this.state) this.send(DESKTOP, order);
    else this.waiting.push(order);
  }

  reload(): void {
    this.loads++;
    this.reported = undefined;
    if (!this.contents.isDestroyed()) this.contents.reload();
  }

  private async answer(message: unknown): Promise<void> {
    const { loads } = this;
    const reply = await this.workbench.answer(message);
    // A reloaded page counts its requests from 1 again, and would take a late reply for its own.
    if (reply && loads === this.loads) this.send(CONTRACT, reply);
  }

  /** Answers a worker of the page, whose large frames thus never cross the page's thread. */
  private serve(port: Electron.MessagePortMain): void {
    port.on('message', ({ data }) => {
      void this.workbench.answer(data).then((reply) => reply && port.postMessage(reply));
    });
    port.start();
  }

  private send(channel: string, message: Reply | Order): void {
    if (!this.contents.isDestroyed()) this.contents.send(channel, message);
  }
}
