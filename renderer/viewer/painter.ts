/** The page's side of a view: it sends layers to a worker, and shows the pictures that come back. */
import type { Camera, Layer, Layers } from '../../main/api/shared/post.ts';
import { askWorker } from '../shell/ask-worker.ts';
import type { SceneReply, SceneRequest } from './scene-worker.ts';
import SceneWorker from './scene-worker.ts?worker';

/** Copying an array would take time, and make the worker send it to the graphics card again. */
function changesOf(layer: Layer, old?: Layer): Partial<Layer> {
  const keys = Object.keys({ ...old, ...layer }) as (keyof Layer)[];
  return Object.fromEntries(
    keys.filter((key) => layer[key] !== old?.[key]).map((key) => [key, layer[key]]),
  );
}

let spare: Worker | undefined;

/** Starts the first view's worker ahead of time, since loading and compiling shaders takes up to a second. */
export function preparePainter(): void {
  spare = new SceneWorker();
  spare.postMessage(undefined);
}

export class Painter {
  private readonly worker = spare ?? new SceneWorker();
  private readonly canvas: HTMLCanvasElement;
  private sent: Layers = {};

  constructor(canvas: HTMLCanvasElement) {
    this.canvas = canvas;
    spare = undefined;
  }

  /** Gives false without WebGL 2. The last call must have ended. */
  async paint(
    layers: Layers,
    camera: Camera,
    { width, height }: { width: number; height: number },
  ): Promise<boolean> {
    const { canvas, sent } = this;
    const changes = Object.fromEntries(
      Object.entries(layers).flatMap(([name, own]) =>
        own ? [[name, changesOf(own, sent[name])]] : [],
      ),
    );
    this.sent = { ...layers };
    const request: SceneRequest = {
      changes,
      camera,
      surface: { width, height, pixelRatio: devicePixelRatio },
    };
    const picture = await askWorker<SceneReply>(this.worker, request);
    if (!picture) return false;
    Object.assign(canvas, { width: picture.width, height: picture.height });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    canvas.getContext('bitmaprenderer')?.transferFromImageBitmap(picture);
    return true;
  }

  dispose(): void {
    this.worker.terminate();
    // A drawing that is under way would otherwise wait for ever.
    this.worker.dispatchEvent(new MessageEvent('message'));
  }
}
