import type { Bridge, Reply, Request } from '../../main/api/contract.ts';
import { fromWire, toWire } from '../../main/api/shared/wire.ts';

const MILLISECONDS_TO_RETRY = 1500;

export const LOST = 'The connection to Lamella is lost.';

interface Listeners {
  onReply(reply: Reply): void;
  onOpen?(): void;
  /** Nothing that was sent before will be answered. */
  onClose(): void;
}

/** Carries the contract to the server of a page, and connects again whenever that is lost. */
export function openSocket(page: string, { onReply, onOpen, onClose }: Listeners): Bridge['send'] {
  const unsent: Request[] = [];
  let socket: WebSocket;
  const connect = (): void => {
    socket = new WebSocket(new URL('api', page.replace(/^http/, 'ws')));
    socket.binaryType = 'arraybuffer';
    socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) =>
      onReply(fromWire(new Uint8Array(data)) as Reply);
    socket.onopen = () => {
      for (const request of unsent.splice(0)) socket.send(toWire(request));
      onOpen?.();
    };
    socket.onclose = () => {
      unsent.length = 0;
      onClose();
      setTimeout(connect, MILLISECONDS_TO_RETRY);
    };
  };
  connect();
  return (request) => {
    if (socket.readyState === WebSocket.OPEN) socket.send(toWire(request));
    else unsent.push(request);
  };
}
