import { getCurrentScope, onScopeDispose, ref } from 'vue';
import type { Bridge, Input, Method, Notice, Output, Reply } from '../../main/api/contract.ts';
import { Caller } from '../../main/api/shared/caller.ts';
import { PORT_CHANNEL } from '../../main/api/shared/desktop.ts';
import { LOST, openSocket } from './socket.ts';

export const isConnected = ref(true);

const listeners = new Set<(notice: Notice) => void>();

function receive(reply: Reply): void {
  if ('notice' in reply) for (const listener of listeners) listener(reply.notice);
  else caller.receive(reply);
}

const desktop = (window as { lamella?: Bridge }).lamella;
desktop?.onReply(receive);

const caller: Caller = new Caller(
  desktop
    ? (request) => desktop.send(request)
    : openSocket(location.href, {
        onReply: receive,
        onOpen() {
          isConnected.value = true;
          for (const notice of ['runs', 'files'] as const) receive({ notice });
        },
        onClose() {
          isConnected.value = false;
          caller.failAll(LOST);
        },
      }),
);

/** Calls the application. The input must be plain data, not a reactive proxy. */
export const call = <M extends Method>(method: M, input: Input<M>): Promise<Output<M>> =>
  caller.call(method, input);

/** A worker's own way to the application: a port on the desktop, or else the address of the page. */
export function routeForWorker(): MessagePort | string {
  if (!desktop) return location.href;
  const { port1, port2 } = new MessageChannel();
  // The context bridge cannot carry a port, so the preload script listens for it.
  window.postMessage(PORT_CHANNEL, '*', [port1]);
  return port2;
}

/** Listens until the calling component, if there is one, is gone. */
export function onNotice(wanted: Notice, listener: () => void): void {
  const filtered = (notice: Notice): void => void (notice === wanted && listener());
  listeners.add(filtered);
  if (getCurrentScope()) onScopeDispose(() => listeners.delete(filtered));
}

window.addEventListener('focus', () => receive({ notice: 'files' }));
