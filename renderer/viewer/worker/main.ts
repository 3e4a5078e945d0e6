/** Entry of a view's worker. It fetches, composes and draws, so that no frame, however large, holds up the page. */
import type { Reply, Request } from '../../../main/api/contract.ts';
import { Caller, respond } from '../../../main/api/shared/caller.ts';
import { homeCamera, type Layer, type Layers } from '../../../main/api/shared/post.ts';
import { LOST, openSocket } from '../../shell/socket.ts';
import { Exhibit } from './exhibit.ts';
import { samplePictures } from './samples.ts';
import { Scene, type View } from './scene.ts';

// vtk.js makes and styles a background image that it never uses here, and workers have no such class.
Object.assign(globalThis, {
  Image: class {
    style = {};
  },
});

function connect(route: MessagePort | string): Caller {
  const onReply = (reply: Reply): void => caller.receive(reply);
  const caller: Caller = new Caller(
    typeof route === 'string'
      ? openSocket(route, { onReply, onClose: () => caller.failAll(LOST) })
      : (request) => route.postMessage(request),
  );
  if (typeof route !== 'string') route.onmessage = ({ data }: MessageEvent<Reply>) => onReply(data);
  return caller;
}

let scene: Scene | undefined;
let posted: Layers = {};

/** Gives nothing without WebGL 2. */
function draw(layers: Layers, view: View): ImageBitmap | undefined {
  if (!scene || scene.isLost) scene = Scene.open();
  return scene?.draw(layers, view);
}

function warmUp(): void {
  const surface = { width: 64, height: 64, pixelRatio: 1 };
  for (const { layers, isFlat } of samplePictures())
    draw(layers, { camera: homeCamera(isFlat), surface })?.close();
}

/** Draws the page's own layers, of which it posts only what has changed. */
function drawPosted(changes: Record<string, Partial<Layer>>, view: View): ImageBitmap | undefined {
  posted = Object.fromEntries(
    Object.entries(changes).map(([name, own]) => [name, { ...posted[name], ...own } as Layer]),
  );
  return draw(posted, view);
}

export type ViewMethods = Pick<Exhibit, 'load' | 'compose' | 'pick' | 'marks' | 'along'> & {
  warmUp: typeof warmUp;
  drawPosted: typeof drawPosted;
  drawComposed(view: View): ImageBitmap | undefined;
};

/** The first message is the route to the application. All others are requests. */
onmessage = ({ data: route }: MessageEvent<MessagePort | string>) => {
  const application = connect(route);
  const exhibit = new Exhibit((method, input) => application.call(method, input));
  const methods: ViewMethods = {
    warmUp,
    drawPosted,
    drawComposed: (view) => draw(exhibit.layers, view),
    load: (...input) => exhibit.load(...input),
    compose: (...input) => exhibit.compose(...input),
    pick: (...input) => exhibit.pick(...input),
    marks: (...input) => exhibit.marks(...input),
    along: (...input) => exhibit.along(...input),
  };
  onmessage = async ({ data }: MessageEvent<Request>) => {
    const reply = await respond(methods, data);
    const transfer = 'value' in reply && reply.value instanceof ImageBitmap ? [reply.value] : [];
    postMessage(reply, { transfer });
  };
};
