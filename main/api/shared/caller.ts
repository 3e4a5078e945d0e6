/** Requests and replies between threads, or over a socket. */
import type { Reply, Request } from '../contract.ts';

/** Numbers the requests on one channel, and pairs them with their replies. */
export class Caller {
  private readonly send: (request: Request) => void;
  private readonly waiting = new Map<
    number,
    { resolve(value: unknown): void; reject(error: Error): void }
  >();
  private lastId = 0;

  constructor(send: (request: Request) => void) {
    this.send = send;
  }

  call<Value>(method: string, input: unknown): Promise<Value> {
    return new Promise((resolve, reject) => {
      const id = ++this.lastId;
      this.send({ id, method, input });
      this.waiting.set(id, { resolve, reject });
    });
  }

  /** A notice answers no request, and is passed over. */
  receive(reply: Reply): void {
    if ('notice' in reply) return;
    if ('error' in reply) this.waiting.get(reply.id)?.reject(new Error(reply.error));
    else this.waiting.get(reply.id)?.resolve(reply.value);
    this.waiting.delete(reply.id);
  }

  /** Ends the requests that will get no reply. */
  failAll(error: string): void {
    for (const id of [...this.waiting.keys()]) this.receive({ id, error });
  }
}

/** Answers a trusted caller's request, whose input is the list of a method's arguments. */
export async function respond(
  methods: Record<string, (...input: never[]) => unknown>,
  { id, method, input }: Request,
): Promise<Reply> {
  try {
    return { id, value: await methods[method](...(input as never[])) };
  } catch (error) {
    return { id, error: error instanceof Error ? error.message : String(error) };
  }
}
