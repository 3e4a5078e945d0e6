export interface NumberType {
  readonly bytes: number;
  readonly isWhole: boolean;
  read(view: DataView, offset: number, littleEndian: boolean): number;
}

const whole = (bytes: number, read: NumberType['read']): NumberType => ({
  bytes,
  isWhole: true,
  read,
});

/** By the names of the XML format. */
export const NUMBER_TYPES: ReadonlyMap<string, NumberType> = new Map(
  Object.entries<NumberType>({
    Int8: whole(1, (view, at) => view.getInt8(at)),
    UInt8: whole(1, (view, at) => view.getUint8(at)),
    Int16: whole(2, (view, at, little) => view.getInt16(at, little)),
    UInt16: whole(2, (view, at, little) => view.getUint16(at, little)),
    Int32: whole(4, (view, at, little) => view.getInt32(at, little)),
    UInt32: whole(4, (view, at, little) => view.getUint32(at, little)),
    Int64: whole(8, (view, at, little) => Number(view.getBigInt64(at, little))),
    UInt64: whole(8, (view, at, little) => Number(view.getBigUint64(at, little))),
    Float32: { bytes: 4, isWhole: false, read: (view, at, little) => view.getFloat32(at, little) },
    Float64: { bytes: 8, isWhole: false, read: (view, at, little) => view.getFloat64(at, little) },
  }),
);

export function decodeNumbers(
  bytes: Uint8Array,
  type: NumberType,
  littleEndian: boolean,
): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return new Float64Array(Math.floor(bytes.length / type.bytes)).map((_, k) =>
    type.read(view, k * type.bytes, littleEndian),
  );
}
