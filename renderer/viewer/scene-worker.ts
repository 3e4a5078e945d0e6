/** Entry of the worker that draws a view, so that no picture, however large, holds up the page. */
import {
  type Camera,
  homeCamera,
  INK,
  type Layer,
  type Layers,
} from '../../main/api/shared/post.ts';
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

/** Compiles the shaders of a coloured body and its lines, by drawing one triangle. */
function warmUp(): void {
  const places = Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0);
  const shades = {
    values: new Float32Array(3),
    onItems: false,
    palette: [INK, INK],
    isStepped: false,
  };
  const body: Layer = { places, width: 3, vertices: Int32Array.of(0, 1, 2), shades };
  const outline: Layer = { places, width: 2, vertices: Int32Array.of(0, 1), opacity: 0.75 };
  scene = Scene.open();
  scene?.draw({ body, outline }, homeCamera(true), { width: 8, height: 8, pixelRatio: 1 }).close();
}

/** A message without a request asks for no picture, but to be ready for one. */
onmessage = ({ data }: MessageEvent<SceneRequest | undefined>) => {
  if (!data) return warmUp();
  const { changes, camera, surface } = data;
  layers = Object.fromEntries(
    Object.entries(changes).map(([name, own]) => [name, { ...layers[name], ...own } as Layer]),
  );
  if (!scene || scene.isLost) scene = Scene.open();
  const reply: SceneReply = scene?.draw(layers, camera, surface);
  postMessage(reply, { transfer: reply ? [reply] : [] });
};
