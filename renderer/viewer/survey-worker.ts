/** Entry of the worker that finds the skin of a large body. */
import type { GeometryEvent } from '../../main/api/contract.ts';
import { Body, type Survey } from '../../main/api/shared/post.ts';

onmessage = ({ data }: MessageEvent<GeometryEvent>) => {
  const { box, isFlat, labels, isUsed, skin } = new Body(data);
  const arrays = [labels, isUsed, ...Object.values(skin), ...Object.values(skin.blends)];
  const transfer = arrays.flatMap((own) => (ArrayBuffer.isView(own) ? [own.buffer] : []));
  postMessage({ box, isFlat, labels, isUsed, skin } satisfies Survey, { transfer });
};
