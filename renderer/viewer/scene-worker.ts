/** Entry of the worker that draws a view, so that no picture, however large, holds up the page. */
import type { Camera, Layer, Layers } from '../../main/api/shared/post.ts';
import { Scene, type Surface } from './scene.ts';

export interface SceneRequest {
  /** The layers to show, each with only what has changed since the last request. */
  readonly changes: Record<string, Partial<Layer>>;
  readonly camera: Camera;
  readonly surface: Surface;
}

/** Nothing, where there is no WebGL 2. */
export type SceneReply = ImageBitmap | undefined;

// vtk.js makes and styles a background image that it never uses here, and workers have no such class.
Object.assign(globalThis, {
  Image: class {
    style = {};
  },
});

let layers: Layers = {};
let scene: Scene | undefined;

onmessage = ({ data: { changes, camera, surface } }: MessageEvent<SceneRequest>) => {
  layers = Object.fromEntries(
    Object.entries(changes).map(([name, own]) => [name, { ...layers[name], ...own } as Layer]),
  );
  if (!scene || scene.isLost) scene = Scene.open();
  const reply: SceneReply = scene?.draw(layers, camera, surface);
  postMessage(reply, { transfer: reply ? [reply] : [] });
};
