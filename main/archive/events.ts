import { InputError } from '../../solver/errors.ts';
import type { FrameEvent, FrameField, RunEvent } from '../../solver/run/events.ts';
import { BlobStore, type Reference } from './blobs.ts';
import type { Connection } from './connection.ts';
import type { StoredEvent } from './records.ts';

export type EventOf<Type> = Extract<RunEvent, { type: Type }>;

/** A frame for a picture. A large field may have only the upper halves of its doubles. */
export type CoarseFrame = Omit<FrameEvent, 'fields'> & {
  fields: (Omit<FrameField, 'values'> & { values: Float64Array | Int32Array })[];
};

interface Row {
  id: number;
  data: string;
}

const EVENTS_PER_PAGE = 5000;
const LARGEST_EXACT_FIELD = 4_000_000;

/** The outputs of runs, in their order. */
export class EventStore {
  private readonly connection: Connection;
  private readonly blobs: BlobStore;

  constructor(connection: Connection) {
    this.connection = connection;
    this.blobs = new BlobStore(connection);
  }

  /** Commits an event whole, with its arrays and whatever `alongside` writes. */
  append(run: number, event: RunEvent, alongside?: () => void): void {
    const { connection } = this;
    const { json, store } = this.blobs.encode(event);
    connection.write(() => {
      // A resumed run reads its files again.
      if (
        event.type === 'input' &&
        connection
          .sql(`SELECT 1 FROM events WHERE run = ? AND type = 'input' AND data = ?`)
          .get(run, json)
      )
        return;
      const { lastInsertRowid: id } = connection
        .sql('INSERT INTO events (run, type, data) VALUES (?, ?, ?)')
        .run(run, event.type, json);
      for (const hash of store())
        connection.sql('INSERT INTO event_blobs VALUES (?, ?)').run(id, hash);
      if (event.type === 'checkpoint' && !event.keepsAll)
        connection
          .sql(
            `DELETE FROM events WHERE run = ? AND type = 'checkpoint' AND id < ? AND data ->> 'solve' = ?`,
          )
          .run(run, id, event.solve);
      alongside?.();
    });
  }

  /** The next events after a given one, with their arrays left empty. */
  page(run: number, after = 0): StoredEvent[] {
    return this.connection
      .sql<Row>('SELECT id, data FROM events WHERE run = ? AND id > ? ORDER BY id LIMIT ?')
      .all(run, after, EVENTS_PER_PAGE)
      .map(({ id, data }) => ({ id, event: this.blobs.decode(data) as RunEvent }));
  }

  *all(run: number): Generator<StoredEvent> {
    for (
      let page = this.page(run);
      page.length > 0;
      page = this.page(run, page[page.length - 1].id)
    )
      yield* page;
  }

  /** With their arrays left empty. */
  ofType<Type extends RunEvent['type']>(run: number, type: Type): StoredEvent<EventOf<Type>>[] {
    return this.connection
      .sql<Row>('SELECT id, data FROM events WHERE run = ? AND type = ? ORDER BY id')
      .all(run, type)
      .map(({ id, data }) => ({ id, event: this.blobs.decode(data) as EventOf<Type> }));
  }

  /** With their arrays. */
  loadAll<Type extends RunEvent['type']>(run: number, type: Type): EventOf<Type>[] {
    return this.ofType(run, type).map(({ id }) => this.load(id) as EventOf<Type>);
  }

  load(id: number): RunEvent {
    return this.blobs.decode(this.json(id), this.blobs.get) as RunEvent;
  }

  /** A frame with the values of some fields. Those of the others are left empty. */
  frame(id: number, names: readonly string[], isCoarse: true): CoarseFrame;
  frame(id: number, names: readonly string[]): FrameEvent;
  frame(id: number, names: readonly string[], isCoarse = false): CoarseFrame {
    const frame = this.blobs.decode(this.json(id), (reference) => reference) as FrameEvent;
    if (frame.type !== 'frame') throw new InputError('This part of the run is no frame.');
    const fields = frame.fields.map((field) => {
      const reference = field.values as unknown as Reference;
      if (!names.includes(field.name)) return { ...field, values: new Float64Array() };
      const isHalved = isCoarse && this.blobs.sizeOf(reference) > LARGEST_EXACT_FIELD;
      return {
        ...field,
        values: isHalved
          ? this.blobs.upperWords(reference)
          : (this.blobs.get(reference) as Float64Array),
      };
    });
    return { ...frame, fields };
  }

  /** Takes back what came after the last checkpoint, except what the run started from. */
  rewind(run: number): void {
    this.connection
      .sql(
        `DELETE FROM events WHERE run = :run AND type NOT IN ('input', 'start')
         AND id > (SELECT ifnull(max(id), 0) FROM events WHERE run = :run AND type = 'checkpoint')`,
      )
      .run({ run });
  }

  /** Of a finished run, only the final state is of use. */
  dropEarlierCheckpoints(run: number): void {
    this.connection
      .sql(
        `DELETE FROM events WHERE run = :run AND type = 'checkpoint'
         AND id < (SELECT max(id) FROM events WHERE run = :run AND type = 'checkpoint')`,
      )
      .run({ run });
  }

  private json(id: number): string {
    const row = this.connection.sql<Row>('SELECT data FROM events WHERE id = ?').get(id);
    if (!row) throw new InputError('This part of the run is no longer in the archive.');
    return row.data;
  }
}
