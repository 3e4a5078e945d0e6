/** Messages as binary, for hosts whose channel cannot carry typed arrays. */
import { decode, encode, ExtensionCodec } from '@msgpack/msgpack';

const extensionCodec = new ExtensionCodec();
[Float64Array, Int32Array].forEach((ArrayType, type) =>
  extensionCodec.register({
    type,
    encode: (value) =>
      value instanceof ArrayType
        ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
        : null,
    // The copy aligns the bytes.
    decode: (bytes) => new ArrayType(new Uint8Array(bytes).buffer),
  }),
);

export const toWire = (message: unknown): Uint8Array<ArrayBuffer> =>
  encode(message, { extensionCodec, ignoreUndefined: true });
export const fromWire = (bytes: Uint8Array): unknown => decode(bytes, { extensionCodec });
