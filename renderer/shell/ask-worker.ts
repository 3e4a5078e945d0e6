import { countAsBusy } from './rest.ts';

/** Posts a request to a worker that has no other, and gives its reply. */
export const askWorker = <Reply>(worker: Worker, request: unknown): Promise<Reply> =>
  countAsBusy(
    new Promise((resolve, reject) => {
      worker.onmessage = ({ data }: MessageEvent<Reply>) => resolve(data);
      worker.onerror = ({ message }) =>
        reject(new Error(`The picture could not be drawn. ${message ?? ''}`));
      worker.postMessage(request);
    }),
  );
