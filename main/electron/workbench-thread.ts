import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError, messageOf } from '../../solver/errors.ts';
import type { Reply, Request } from '../api/contract.ts';
import { Caller, respond } from '../api/shared/caller.ts';

const ENTRY = new URL(`./thread-entry${extname(import.meta.url)}`, import.meta.url);

/**
 * A `Workbench` in a thread of its own. Electron's main thread carries the window's input, which would
 * stall whenever a large frame is packed and stored.
 */
export class WorkbenchThread {
  /** The opened folder's real path. */
  folder = '';
  /** Whether a run is being solved. */
  isBusy = false;
  onNotice?: (notice: Reply) => void;
  onChooseFolder?: () => Promise<void>;
  private readonly worker = new Worker(ENTRY);
  private readonly caller = new Caller((request) => this.worker.postMessage(request));

  /** `onCrash` is told if the thread dies later, as for lack of memory. */
  static async start(
    folder: string,
    archive: string,
    onCrash: (error: Error) => void,
  ): Promise<WorkbenchThread> {
    const thread = new WorkbenchThread();
    try {
      thread.folder = await thread.caller.call('start', [folder, archive]);
    } catch (error) {
      await thread.worker.terminate();
      throw error;
    }
    thread.worker.on('error', onCrash);
    return thread;
  }

  private constructor() {
    const { worker, caller } = this;
    const methods = {
      chooseFolder: () => this.onChooseFolder?.(),
      notify: (notice: Reply) => this.onNotice?.(notice),
      setBusy: (isBusy: boolean) => (this.isBusy = isBusy),
    };
    worker.on('message', (message: Request | Reply) => {
      if ('method' in message)
        void respond(methods, message).then((reply) => worker.postMessage(reply));
      else caller.receive(message);
    });
    worker.on('error', (error) => caller.failAll(messageOf(error)));
  }

  answer(message: unknown): Promise<Reply | undefined> {
    // After a crash nobody is left to answer, and `onCrash` has said why.
    return this.caller.call<Reply | undefined>('answer', [message]).catch(() => undefined);
  }

  async openFolder(path: string): Promise<void> {
    try {
      this.folder = await this.caller.call('openFolder', [path]);
    } catch (error) {
      throw new InputError(messageOf(error));
    }
  }

  async close(): Promise<void> {
    await this.caller.call('close', []).finally(() => this.worker.terminate());
  }
}
