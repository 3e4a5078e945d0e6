import { getCurrentScope, onScopeDispose, ref } from 'vue';
import type {
  Bridge,
  Input,
  Method,
  Notice,
  Output,
  Reply,
  Request,
} from '../../main/api/contract.ts';
import { fromWire, toWire } from '../../main/api/shared/wire.ts';

const MILLISECONDS_TO_RETRY = 1500;
const LOST = 'The connection to Lamella is lost.';

export const isConnected = ref(true);

const waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
const listeners = new Set<(notice: Notice) => void>();
let nextId = 0;

function receive(reply: Reply): void {
  if ('notice' in reply) {
    for (const listener of listeners) listener(reply.notice);
    return;
  }
  if ('error' in reply) waiting.get(reply.id)?.reject(new Error(reply.error));
  else waiting.get(reply.id)?.resolve(reply.value);
  waiting.delete(reply.id);
}

function socketBridge(): Bridge['send'] {
  const unsent: Request[] = [];
  let socket: WebSocket;
  let chain = Promise.resolve();
  const inTurn = (work: () => void | Promise<void>): void =>
    void (chain = chain.then(work).catch(reportError));
  const connect = (): void => {
    socket = new WebSocket(new URL('api', location.href.replace(/^http/, 'ws')));
    // As a blob, a large message is put together off the page's thread. The chain keeps their order.
    socket.onmessage = ({ data }: MessageEvent<Blob>) => {
      const bytes = data.arrayBuffer();
      inTurn(async () => receive(fromWire(new Uint8Array(await bytes)) as Reply));
    };
    socket.onopen = () => {
      isConnected.value = true;
      for (const request of unsent.splice(0)) socket.send(toWire(request));
      for (const notice of ['runs', 'files'] as const) receive({ notice });
    };
    socket.onclose = () => {
      isConnected.value = false;
      unsent.length = 0;
      const lost = [...waiting.keys()];
      inTurn(() => lost.forEach((id) => receive({ id, error: LOST })));
      setTimeout(connect, MILLISECONDS_TO_RETRY);
    };
  };
  connect();
  return (request) => {
    if (socket.readyState === WebSocket.OPEN) socket.send(toWire(request));
    else unsent.push(request);
  };
}

const desktop = (window as { lamella?: Bridge }).lamella;
desktop?.onReply(receive);
const send = desktop ? (request: Request): void => desktop.send(request) : socketBridge();

/** Calls the application. The input must be plain data, not a reactive proxy. */
export function call<M extends Method>(method: M, input: Input<M>): Promise<Output<M>> {
  return new Promise((resolve, reject) => {
    waiting.set(++nextId, { resolve, reject });
    send({ id: nextId, method, input });
  });
}

/** Listens until the calling component, if there is one, is gone. */
export function onNotice(wanted: Notice, listener: () => void): void {
  const filtered = (notice: Notice): void => void (notice === wanted && listener());
  listeners.add(filtered);
  if (getCurrentScope()) onScopeDispose(() => listeners.delete(filtered));
}

window.addEventListener('focus', () => receive({ notice: 'files' }));
