/** Entry of the thread that holds the desktop's workbench. */
import { type MessagePort, parentPort } from 'node:worker_threads';
import { describeFileError, InputError } from '../../solver/errors.ts';
import type { Reply, Request } from '../api/contract.ts';
import { Caller, respond } from '../api/shared/caller.ts';
import { Workbench } from '../api/workbench.ts';

const parent = parentPort as MessagePort;
const host = new Caller((request) => parent.postMessage(request));
let workbench: Workbench;

const methods = {
  /** Gives the real path of the folder, as `openFolder` does. */
  start(folder: string, archive: string): string {
    workbench = new Workbench({
      folder,
      archive,
      keepsSolverReady: true,
      chooseFolder: () => host.call('chooseFolder', []),
    });
    workbench.subscribe((notice) => void host.call('notify', [notice]));
    let isBusy = false;
    workbench.queue.on('changed', () => {
      if (isBusy === workbench.queue.isBusy) return;
      isBusy = !isBusy;
      void host.call('setBusy', [isBusy]);
    });
    return workbench.folder.root;
  },
  openFolder(path: string): string {
    try {
      workbench.openFolder(path);
    } catch (error) {
      throw error instanceof InputError ? error : new InputError(describeFileError(path, error));
    }
    return workbench.folder.root;
  },
  answer: (message: unknown): Promise<Reply | undefined> => workbench.answer(message),
  close: (): void => workbench.close(),
};

// A stray error must not end the thread, and with it the run.
process.on('uncaughtException', console.error);
parent.on('message', (message: Request | Reply) => {
  if ('method' in message)
    void respond(methods, message).then((reply) => parent.postMessage(reply));
  else host.receive(message);
});
