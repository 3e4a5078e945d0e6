import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import { InputError, messageOf } from '../../solver/errors.ts';
import { readAsset } from '../api/assets.ts';
import type { Reply } from '../api/contract.ts';
import { fromWire, toWire } from '../api/shared/wire.ts';
import type { Workbench } from '../api/workbench.ts';

/** The mesh editor sends whole meshes, and an import whole files. */
const LARGEST_REQUEST = 1024 * 2 ** 20;
const POLICY_VIOLATION = 1008;

export interface RunningServer {
  /** Holds the token, so whoever has it can run programs as this user. */
  readonly address: string;
  close(): void;
}

/** The path after the token, if the request may be served. Any port will do, for SSH tunnels. */
function admittedPath(
  { headers: { host = '', origin }, url = '' }: IncomingMessage,
  token: string,
): string | undefined {
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/.test(host)) return undefined;
  if (origin !== undefined && origin !== `http://${host}`) return undefined;
  const [, first = '', ...rest] = url.split('?')[0].split('/');
  const [given, wanted] = [Buffer.from(first), Buffer.from(token)];
  return rest.length > 0 && given.length === wanted.length && timingSafeEqual(given, wanted)
    ? rest.join('/')
    : undefined;
}

function attach(socket: WebSocket, workbench: Workbench): void {
  const send = (reply: Reply): void => socket.send(toWire(reply));
  const refuse = (): void => socket.close(POLICY_VIOLATION, 'Not a request');
  socket.on('close', workbench.subscribe(send));
  socket.on('error', () => socket.terminate());
  socket.on('message', (bytes: Buffer) => {
    Promise.resolve()
      .then(() => workbench.answer(fromWire(bytes)))
      .then((reply) => (reply ? send(reply) : refuse()))
      .catch(refuse);
  });
}

/** Serves the workbench on loopback only, under a random token. */
export async function serve(workbench: Workbench, port: number): Promise<RunningServer> {
  const token = randomBytes(24).toString('hex');
  const respond = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const path = admittedPath(request, token);
    const asset =
      path !== undefined && request.method === 'GET' ? await readAsset(path) : undefined;
    if (asset) response.writeHead(200, asset.headers).end(asset.body);
    else if (path !== undefined) response.writeHead(404).end('Not found.');
    else
      response.writeHead(403).end('Open the whole address that Lamella printed when it started.');
  };
  const server = createServer((request, response) => void respond(request, response));
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_REQUEST });
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy());
    if (admittedPath(request, token) !== 'api')
      stream.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
    else sockets.handleUpgrade(request, stream, head, (socket) => attach(socket, workbench));
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    throw new InputError(
      `Cannot listen on port ${port}: ${messageOf(error)}. Choose another with --port.`,
    );
  }
  return {
    address: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/`,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close().closeAllConnections();
    },
  };
}
