/** The three compressors of VTK's XML files. Each is told the size that the block must have. */
import { inflateSync } from 'node:zlib';
import { unxz } from './lzma.ts';

/** LZ4's block format: runs of literal bytes, each followed by a copy of earlier output. */
function unLz4(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let [read, written] = [0, 0];
  const length = (start: number): number => {
    let total = start;
    for (let more = start === 15 ? 255 : 0; more === 255; total += more) more = input[read++] ?? 0;
    return total;
  };
  while (read < input.length) {
    const token = input[read++];
    const literals = length(token >> 4);
    output.set(input.subarray(read, (read += literals)), written);
    written += literals;
    if (read >= input.length) break;
    const distance = input[read++] | (input[read++] << 8);
    const end = written + length(token & 15) + 4;
    if (distance === 0 || distance > written || end > size)
      throw new RangeError('A copy lies outside the block.');
    for (; written < end; written++) output[written] = output[written - distance];
  }
  return output.subarray(0, written);
}

export const DECOMPRESSORS = new Map<string, (block: Uint8Array, size: number) => Uint8Array>([
  [
    'vtkZLibDataCompressor',
    (block, size) => inflateSync(block, { maxOutputLength: Math.max(size, 1) }),
  ],
  ['vtkLZ4DataCompressor', unLz4],
  ['vtkLZMADataCompressor', unxz],
]);
