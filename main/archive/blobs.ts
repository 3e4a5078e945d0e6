import { createHash } from 'node:crypto';
import { constants, zstdCompressSync, zstdDecompressSync } from 'node:zlib';
import { InputError } from '../../solver/errors.ts';
import type { Connection } from './connection.ts';

const ARRAY_TYPES = { float64: Float64Array, int32: Int32Array, bytes: Uint8Array };
type ArrayType = keyof typeof ARRAY_TYPES;
type StoredArray = Float64Array | Int32Array | Uint8Array;

/** Stands for an array in an event's JSON. */
export interface Reference {
  $blob: string;
  $type: ArrayType;
}

interface PackedBlob {
  hash: string;
  codec: ArrayType;
  data: Uint8Array;
  rest: Uint8Array | null;
}

/** Serves all but the largest arrays, since new memory for each would keep the collector busy. */
const shuffled = new Uint8Array(2 ** 21);

/**
 * Every `stride`-th word, with like bytes together, since numbers compress far better so. The next
 * call may overwrite the result.
 */
function shuffle(words: Int32Array, first: number, stride: number): Uint8Array {
  const count = words.length / stride;
  const bytes =
    4 * count <= shuffled.length ? shuffled.subarray(0, 4 * count) : new Uint8Array(4 * count);
  for (let k = 0; k < count; k++) {
    const word = words[first + k * stride];
    bytes[k] = word;
    bytes[count + k] = word >> 8;
    bytes[2 * count + k] = word >> 16;
    bytes[3 * count + k] = word >> 24;
  }
  return bytes;
}

function unshuffle(
  bytes: Uint8Array,
  words: Int32Array,
  first: number,
  stride: number,
): Int32Array {
  const count = bytes.length / 4;
  for (let k = 0; k < count; k++)
    words[first + k * stride] =
      bytes[k] |
      (bytes[count + k] << 8) |
      (bytes[2 * count + k] << 16) |
      (bytes[3 * count + k] << 24);
  return words;
}

const PARAMETERS = { [constants.ZSTD_c_compressionLevel]: 1, [constants.ZSTD_c_checksumFlag]: 1 };

/** The length goes first: it tells a frame that is cut short, and lets it unpack in one piece. */
function compress(bytes: Uint8Array): Uint8Array {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  const chunkSize = Math.min(2 ** 20, bytes.length + 256);
  return Buffer.concat([length, zstdCompressSync(bytes, { chunkSize, params: PARAMETERS })]);
}

function decompress(stored: Buffer): Uint8Array {
  const length = stored.readUInt32LE();
  const bytes = zstdDecompressSync(stored.subarray(4), {
    chunkSize: Math.min(2 ** 30, length + 64),
    maxOutputLength: length + 1,
  });
  if (bytes.length !== length) throw new RangeError('The array is cut short.');
  return bytes;
}

function pack(array: StoredArray, codec: ArrayType, hash: string): PackedBlob {
  if (codec === 'bytes') return { hash, codec, data: compress(array as Uint8Array), rest: null };
  const words = new Int32Array(array.buffer, array.byteOffset, array.byteLength / 4);
  return codec === 'int32'
    ? { hash, codec, data: compress(shuffle(words, 0, 1)), rest: null }
    : { hash, codec, data: compress(shuffle(words, 1, 2)), rest: compress(shuffle(words, 0, 2)) };
}

/** Turns values into JSON whose arrays are compressed blobs, each stored once under its hash. */
export class BlobStore {
  private readonly connection: Connection;

  constructor(connection: Connection) {
    this.connection = connection;
  }

  /** The slow work, which needs no lock. The result's `store` must be called within a transaction. */
  encode(value: unknown): { json: string; store(): string[] } {
    const found = new Map<string, () => PackedBlob>();
    const has = (hash: string): unknown =>
      this.connection.sql('SELECT 1 FROM blobs WHERE hash = ?').get(hash);
    const replace = (item: unknown): unknown => {
      if (typeof item === 'number') return Number.isFinite(item) ? item : { $number: String(item) };
      if (typeof item !== 'object' || item === null) return item;
      if (Array.isArray(item)) return item.map(replace);
      const type = (Object.keys(ARRAY_TYPES) as ArrayType[]).find(
        (name) => item instanceof ARRAY_TYPES[name],
      );
      if (!type)
        return Object.fromEntries(
          Object.entries(item).map(([key, entry]) => [key, replace(entry)]),
        );
      const array = item as StoredArray;
      const hash = createHash('sha256').update(type).update(array).digest('hex');
      const packed = has(hash) ? undefined : pack(array, type, hash);
      found.set(hash, () => packed ?? pack(array, type, hash));
      return { $blob: hash, $type: type } satisfies Reference;
    };
    const store = (): string[] => {
      for (const [hash, packed] of found)
        if (!has(hash))
          this.connection
            .sql('INSERT INTO blobs VALUES (:hash, :codec, :data, :rest)')
            .run(packed());
      return [...found.keys()];
    };
    return { json: JSON.stringify(replace(value)), store };
  }

  /** `resolve` gives what stands for each array. By default that is an empty one. */
  decode(
    json: string,
    resolve: (reference: Reference) => unknown = ({ $type }) => new ARRAY_TYPES[$type](0),
  ): unknown {
    if (!json.includes('"$')) return JSON.parse(json);
    return JSON.parse(json, (_, item: (Partial<Reference> & { $number?: string }) | null) => {
      if (item?.$number) return Number(item.$number);
      return item?.$blob && Object.hasOwn(ARRAY_TYPES, item.$type ?? '')
        ? resolve(item as Reference)
        : item;
    });
  }

  readonly get = ({ $blob, $type }: Reference): StoredArray => {
    const data = this.column($blob, 'data');
    if ($type === 'bytes') return new Uint8Array(data);
    if ($type === 'int32') return unshuffle(data, new Int32Array(data.length / 4), 0, 1);
    const words = unshuffle(data, new Int32Array(data.length / 2), 1, 2);
    return new Float64Array(unshuffle(this.column($blob, 'rest'), words, 0, 2).buffer);
  };

  /** The upper half of each double, which holds six digits. It is all that a picture needs. */
  upperWords({ $blob }: Reference): Int32Array {
    const data = this.column($blob, 'data');
    return unshuffle(data, new Int32Array(data.length / 4), 0, 1);
  }

  /** The bytes that an array takes in the file. */
  sizeOf({ $blob }: Reference): number {
    return (
      this.connection
        .sql<number>('SELECT length(data) + ifnull(length(rest), 0) FROM blobs WHERE hash = ?')
        .pluck()
        .get($blob) ?? 0
    );
  }

  private column(hash: string, name: 'data' | 'rest'): Uint8Array {
    const stored = this.connection
      .sql<Buffer>(`SELECT ${name} FROM blobs WHERE hash = ?`)
      .pluck()
      .get(hash);
    try {
      if (stored) return decompress(stored);
    } catch {
      // Reported below, like any other damage.
    }
    throw new InputError(
      `The archive is damaged: the array ${hash.slice(0, 12)} is missing or altered.`,
    );
  }
}
