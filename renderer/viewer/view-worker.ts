import { computed, onScopeDispose, ref } from 'vue';
import type { Reply } from '../../main/api/contract.ts';
import { Caller } from '../../main/api/shared/caller.ts';
import type { Layer, Layers } from '../../main/api/shared/post.ts';
import { routeForWorker } from '../shell/connection.ts';
import { countAsBusy } from '../shell/rest.ts';
import type { ViewMethods } from './worker/main.ts';
import MainWorker from './worker/main.ts?worker';
import type { View } from './worker/scene.ts';

/** Draws one picture as a camera sees it. It gives nothing without WebGL 2. */
export type Paint = (view: View) => Promise<ImageBitmap | undefined>;

type Answer<M extends keyof ViewMethods> = Awaited<ReturnType<ViewMethods[M]>>;

/** Copying an array would take time, and make the worker send it to the graphics card again. */
function changesOf(layer: Layer, old?: Layer): Partial<Layer> {
  const keys = Object.keys({ ...old, ...layer }) as (keyof Layer)[];
  return Object.fromEntries(
    keys.filter((key) => layer[key] !== old?.[key]).map((key) => [key, layer[key]]),
  );
}

/** The page's side of a view's worker, which starts at the first call and ends with its component. */
export class ViewWorker {
  private readonly caller = new Caller((request) =>
    (this.worker ??= this.start()).postMessage(request),
  );
  private readonly openCalls = ref(0);
  private worker?: Worker;
  private isEnded = false;
  private posted: Layers = {};

  readonly isBusy = computed(() => this.openCalls.value > 0);

  constructor() {
    onScopeDispose(() => {
      this.isEnded = true;
      this.end('The view is closed.');
    });
  }

  /** Once the component is gone it never answers, since nobody is left to be told. */
  call<M extends keyof ViewMethods>(
    method: M,
    ...input: Parameters<ViewMethods[M]>
  ): Promise<Answer<M>> {
    return new Promise((resolve, reject) => {
      if (this.isEnded) return;
      this.openCalls.value++;
      countAsBusy(this.caller.call<Answer<M>>(method, input))
        .finally(() => this.openCalls.value--)
        .then(resolve, (error: Error) => this.isEnded || reject(error));
    });
  }

  /** For layers that the page has made. */
  painterOf(layers: Layers): Paint {
    return (view) => {
      const changes = Object.entries(layers).flatMap(([name, own]) =>
        own ? [[name, changesOf(own, this.posted[name])] as const] : [],
      );
      this.posted = { ...layers };
      return this.call('drawPosted', Object.fromEntries(changes), view);
    };
  }

  private start(): Worker {
    const [worker, route] = [new MainWorker(), routeForWorker()];
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.caller.receive(data);
    worker.onerror = ({ message }) => this.end(`The picture could not be drawn. ${message ?? ''}`);
    worker.postMessage(route, typeof route === 'string' ? [] : [route]);
    return worker;
  }

  private end(reason: string): void {
    this.worker = void this.worker?.terminate();
    this.posted = {};
    this.caller.failAll(reason);
  }
}
