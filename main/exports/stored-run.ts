/** An archived run, opened for drawing and measuring. */
import { PNG } from 'pngjs';
import { drawAxes } from '../../solver/post/axes.ts';
import { Body } from '../../solver/post/body.ts';
import type { ColourScale, Extent } from '../../solver/post/colours.ts';
import { type Element, PAPER } from '../../solver/post/markup.ts';
import {
  absorb,
  type FrameEntry,
  frameNear,
  noOutputs,
  type Outputs,
} from '../../solver/post/outputs.ts';
import {
  automaticWarp,
  drawFrame,
  extentOn,
  largestDisplacement,
  quantityFor,
  scaleFor,
  type ViewSettings,
} from '../../solver/post/picture.ts';
import { siteAt, valueAt } from '../../solver/post/probe.ts';
import { fieldsFor, type Quantity, valuesOf } from '../../solver/post/quantities.ts';
import { cameraFor, rasterize } from '../../solver/post/raster.ts';
import type { GeometryEvent } from '../../solver/run/events.ts';
import type { Archive } from '../archive/archive.ts';

/** A quantity in one frame: its extent, and its value at each of some places. */
export interface Reading extends Extent {
  frame: number;
  time: number;
  values: number[];
}

export class StoredRun {
  readonly outputs: Outputs = noOutputs();
  private readonly archive: Archive;
  private known?: { geometry: number; body: Body };

  constructor(archive: Archive, run: number) {
    this.archive = archive;
    for (const event of archive.events.all(run)) absorb(this.outputs, event);
  }

  body({ geometry }: FrameEntry): Body {
    if (this.known?.geometry !== geometry)
      this.known = {
        geometry,
        body: new Body(this.archive.events.load(geometry) as GeometryEvent),
      };
    return this.known.body;
  }

  /** Goes through the frames after a given one, with one at a time in memory. */
  scan(quantity: Quantity, places: readonly number[][], after: number): Reading[] {
    return this.outputs.frames
      .filter(({ id }) => id > after)
      .flatMap((entry) => {
        const body = this.body(entry);
        const found = valuesOf(
          quantity,
          this.archive.events.frame(entry.id, fieldsFor(quantity, entry.event)),
          body,
        );
        if (!found) return [];
        const values = places
          .map((place) => siteAt(body, place))
          .map((site) => (site ? valueAt(found, site) : NaN));
        return [{ frame: entry.id, time: entry.event.time, ...extentOn(body, found), values }];
      });
  }

  /** The frame that the script names, or the last, as it asks for it to be shown. The image has `density` pixels to each one given. */
  picture(
    width: number,
    height: number,
    wishes: ViewSettings = {},
    density = 1,
  ):
    | { png: Buffer; axes?: Element; scale?: ColourScale; settings: ViewSettings; time: number }
    | undefined {
    const { frames, hint } = this.outputs;
    const entry = frames.at(hint.time === undefined ? -1 : frameNear(frames, hint.time));
    if (!entry) return undefined;
    const [body, quantity] = [this.body(entry), quantityFor(hint, entry.event.fields)];
    const frame = this.archive.events.frame(entry.id, [
      'displacement',
      hint.arrows ?? '',
      ...fieldsFor(quantity, entry.event),
    ]);
    const values = valuesOf(quantity, frame, body);
    const settings = {
      warp: automaticWarp(largestDisplacement(frame), body.placement.size),
      ...hint,
      ...quantity,
      ...wishes,
    };
    const scale = values && scaleFor(values, extentOn(body, values), settings);
    const picture = drawFrame({ body, frame, values }, settings, scale);
    const camera = cameraFor(picture, width, height);
    const image = new PNG({ width: density * width, height: density * height });
    image.data.set(rasterize(picture, image.width, image.height, camera));
    const axes = picture.axes && drawAxes(picture.axes, camera, { width, height }, 0, PAPER);
    return { png: PNG.sync.write(image), axes, scale, settings, time: frame.time };
  }
}
