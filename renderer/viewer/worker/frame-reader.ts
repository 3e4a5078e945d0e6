import type {
  FrameEvent,
  GeometryEvent,
  Input,
  Method,
  Output,
} from '../../../main/api/contract.ts';
import {
  Body,
  type Quantity,
  type Subject,
  valuesOf,
  widen,
} from '../../../main/api/shared/post.ts';

export type Call = <M extends Method>(method: M, input: Input<M>) => Promise<Output<M>>;

/** A frame and its geometry, by their events' numbers, and what is shown of it. */
export interface FrameWish {
  run: number;
  frame: number;
  geometry: number;
  fields: string[];
  quantity?: Quantity;
  /** The frame that is likely to be wanted next. */
  ahead?: number;
}

/** Keeps the results of the last few loads, but no failure. */
class Recent<Value> {
  private readonly kept = new Map<string, Promise<Value>>();
  private readonly capacity: number;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  get(key: string, load: () => Promise<Value>): Promise<Value> {
    const { kept } = this;
    const value = kept.get(key) ?? load();
    kept.delete(key);
    kept.set(key, value);
    value.catch(() => kept.delete(key));
    for (const old of [...kept.keys()].slice(0, -this.capacity)) kept.delete(old);
    return value;
  }
}

/** Reads frames from the archive. It keeps the last body and frame, and fetches one frame ahead. */
export class FrameReader {
  private readonly call: Call;
  private readonly bodies = new Recent<Body>(1);
  private readonly frames = new Recent<FrameEvent>(2);

  constructor(call: Call) {
    this.call = call;
  }

  async read(wish: FrameWish): Promise<Subject> {
    const [body, frame] = await Promise.all([this.body(wish), this.frame(wish.frame, wish)]);
    if (wish.ahead !== undefined) void this.frame(wish.ahead, wish);
    return { body, frame, values: wish.quantity && valuesOf(wish.quantity, frame, body) };
  }

  private body({ run, geometry: id }: FrameWish): Promise<Body> {
    return this.bodies.get(
      `${run} ${id}`,
      async () => new Body((await this.call('runs.event', { id })) as GeometryEvent),
    );
  }

  private frame(id: number, { run, fields }: FrameWish): Promise<FrameEvent> {
    return this.frames.get(JSON.stringify([run, id, fields]), async () => {
      const frame = await this.call('runs.frame', { id, fields });
      return {
        ...frame,
        fields: frame.fields.map((field) => ({ ...field, values: widen(field.values) })),
      };
    });
  }
}
