import { createHash } from 'node:crypto';
import { constants, zstdCompressSync, zstdDecompressSync } from 'node:zlib';
import type { Database } from 'better-sqlite3';
import { InputError } from '../../solver/errors.ts';

const ARRAY_TYPES = { float64: Float64Array, int32: Int32Array, bytes: Uint8Array };
type ArrayType = keyof typeof ARRAY_TYPES;
type StoredArray = Float64Array | Int32Array | Uint8Array;

/** Transposes a table of bytes. Numbers compress far better with their like bytes together. */
function transpose(bytes: Uint8Array, columns: number): Uint8Array {
  const rows = bytes.length / columns;
  const result = new Uint8Array(bytes.length);
  for (let row = 0, k = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) result[column * rows + row] = bytes[k++];
  }
  return result;
}

const hashOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** Turns values into JSON whose arrays are compressed blobs, each stored once under its hash. */
export class BlobStore {
  private readonly database: Database;

  constructor(database: Database) {
    this.database = database;
  }

  /** Call this within a transaction. */
  encode(value: unknown): { json: string; hashes: Set<string> } {
    const hashes = new Set<string>();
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
      const hash = this.put(item as StoredArray);
      hashes.add(hash);
      return { $blob: hash, $type: type };
    };
    return { json: JSON.stringify(replace(value)), hashes };
  }

  /** Without `withArrays`, every array comes back empty. */
  decode(json: string, withArrays: boolean): unknown {
    return JSON.parse(
      json,
      (_, item: { $number?: string; $blob?: string; $type?: ArrayType } | null) => {
        if (item?.$number) return Number(item.$number);
        if (!item?.$blob || !item.$type) return item;
        return new ARRAY_TYPES[item.$type](withArrays ? this.get(item.$blob) : new ArrayBuffer(0));
      },
    );
  }

  private put(array: StoredArray): string {
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    const hash = hashOf(bytes);
    if (this.database.prepare('SELECT 1 FROM blobs WHERE hash = ?').get(hash)) return hash;
    const width = array.BYTES_PER_ELEMENT;
    const data = zstdCompressSync(transpose(bytes, width), {
      params: { [constants.ZSTD_c_compressionLevel]: 1 },
    });
    this.database.prepare('INSERT INTO blobs VALUES (?, ?, ?)').run(hash, `zstd/${width}`, data);
    return hash;
  }

  private get(hash: string): ArrayBuffer {
    const row = this.database
      .prepare<[string], { codec: string; data: Buffer }>('SELECT * FROM blobs WHERE hash = ?')
      .get(hash);
    try {
      const shuffled = zstdDecompressSync(row?.data ?? '');
      const bytes = transpose(shuffled, shuffled.length / Number(row?.codec.split('/')[1]));
      if (hashOf(bytes) === hash) return bytes.buffer as ArrayBuffer;
    } catch {
      // Reported below, like any other damage.
    }
    throw new InputError(
      `The archive is damaged: the array ${hash.slice(0, 12)} is missing or altered.`,
    );
  }
}
