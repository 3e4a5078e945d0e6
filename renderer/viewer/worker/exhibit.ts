/** A study's large data: its body, frame, values and picture. The page gets only small answers about them. */
import {
  type Axes,
  type Body,
  difference,
  drawFrame,
  type Extent,
  extentOn,
  homeCamera,
  largestDisplacement,
  type Layers,
  outermost,
  type Picture,
  type Placement,
  placementOf,
  projection,
  scaleFor,
  showsEdges,
  sitesAlong,
  type Subject,
  valueAt,
  type ViewSettings,
} from '../../../main/api/shared/post.ts';
import { type Call, FrameReader, type FrameWish } from './frame-reader.ts';
import { type Mark, markAt, placeAt, type Shown } from './probing.ts';
import type { View } from './scene.ts';

export interface BodySummary extends Pick<Body, 'box' | 'isFlat'> {
  readonly dimension: number;
  readonly isDiagram: boolean;
  /** Unless the user or the script says otherwise. */
  readonly showsEdges: boolean;
}

export interface FrameSummary {
  readonly body: BodySummary;
  readonly largestShift: number;
  /** Absent if no quantity is shown. */
  readonly values?: { extent: Extent; categories?: string[] };
}

/** How a frame is to look. The extent and the placing body may be those of the runs that it is compared with. */
export interface Look {
  readonly settings: ViewSettings;
  readonly extent?: Extent;
  readonly placedAs: BodySummary;
  readonly isDark: boolean;
}

export interface PictureSummary extends Pick<Picture, 'framed' | 'isFlat' | 'from'> {
  readonly axes?: Omit<Axes, 'placement'>;
}

export class Exhibit {
  private readonly reader: FrameReader;
  private readonly minuendReader: FrameReader;
  private subject?: Subject;
  private placed?: { key: string; placement: Placement };
  private line?: { body: Body; ends: string; samples: ReturnType<typeof sitesAlong> };
  private shown?: Shown;

  constructor(call: Call) {
    this.reader = new FrameReader(call);
    this.minuendReader = new FrameReader(call);
  }

  get layers(): Layers {
    return this.shown?.picture.layers ?? {};
  }

  /** With a minuend, the values are that frame's less its own. The last picture stays until `compose`. */
  async load(wish: FrameWish, minuend?: FrameWish): Promise<FrameSummary> {
    const [own, other] = await Promise.all([
      this.reader.read(wish),
      minuend && this.minuendReader.read(minuend),
    ]);
    const { body, frame } = own;
    const values = other
      ? own.values && other.values && difference(body, own.values, other.body, other.values)
      : own.values;
    this.subject = { body, frame, values };
    return {
      body: {
        box: body.box,
        isFlat: body.isFlat,
        dimension: body.topology.dimension,
        isDiagram: Boolean(body.axes),
        showsEdges: showsEdges(body, {}),
      },
      largestShift: largestDisplacement(frame),
      values: values && { extent: extentOn(body, values), categories: values.categories },
    };
  }

  /** Makes the picture of the frame that was loaded last. */
  compose({ settings, extent, placedAs, isDark }: Look): PictureSummary | undefined {
    if (!this.subject) return undefined;
    const subject = { ...this.subject, placement: this.placementOf(placedAs) };
    const scale = subject.values && extent && scaleFor(subject.values, extent, settings);
    const picture = drawFrame(subject, settings, scale, isDark);
    this.shown = { ...subject, picture, warp: settings.warp };
    const { framed, isFlat, from, axes } = picture;
    return {
      framed: [outermost(framed, homeCamera(isFlat, from))],
      isFlat,
      from,
      axes: axes && { labels: axes.labels, corners: axes.corners },
    };
  }

  /** The place in the body at rest that is seen at a pixel. */
  pick({ camera, surface }: View, pixel: readonly number[]): number[] | undefined {
    const { shown } = this;
    return shown && placeAt(shown, projection(camera, surface), pixel);
  }

  /** Nothing for a place outside the body. */
  marks(places: number[][]): (Mark | undefined)[] {
    const { shown } = this;
    return places.map((place) => shown && markAt(shown, place));
  }

  /** The values from one place to another, over the distance. */
  along(from: number[], to: number[]): { x: number[]; y: number[] } | undefined {
    const { body, values } = this.shown ?? {};
    if (!body || !values) return undefined;
    const ends = JSON.stringify([from, to]);
    if (this.line?.body !== body || this.line.ends !== ends)
      this.line = { body, ends, samples: sitesAlong(body, from, to) };
    const { samples } = this.line;
    return {
      x: samples.map(({ distance }) => distance),
      y: samples.map(({ site }) => (site ? valueAt(values, site) : NaN)),
    };
  }

  /** The same object for the same box, so that the body's places at rest are not scaled again. */
  private placementOf({ box, isDiagram }: BodySummary): Placement {
    const key = JSON.stringify([box, isDiagram]);
    if (this.placed?.key !== key) this.placed = { key, placement: placementOf(box, isDiagram) };
    return this.placed.placement;
  }
}
