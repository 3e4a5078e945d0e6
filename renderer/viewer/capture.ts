/** The viewer's picture as a PNG file, and its frames as a video. */
import { nextTick, watch } from 'vue';
import { drawLegend, type Element, formatNumber, markup } from '../../main/api/shared/post.ts';
import { currentTheme } from '../shell/state.ts';
import type { Study } from './study.ts';

const FRAMES_PER_SECOND = 12;

export interface Render {
  /** Draws the scene now, and gives its canvas. */
  scene(): Promise<HTMLCanvasElement | undefined> | undefined;
  axes(): Element | undefined;
}

async function imageOf(drawing?: Element): Promise<HTMLImageElement | undefined> {
  if (!drawing) return undefined;
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(markup(drawing))}`;
  await image.decode();
  return image;
}

async function compose(
  study: Study,
  render: Render,
  canvas = document.createElement('canvas'),
  keepsSize = false,
): Promise<HTMLCanvasElement> {
  const [scene, context] = [await render.scene(), canvas.getContext('2d')];
  const [theme, shown] = [currentTheme(), study.picture.value?.of];
  if (!scene || !context || !shown) throw new Error('There is no picture to save.');
  // Video needs even sizes.
  if (!keepsSize) Object.assign(canvas, { width: scene.width & ~1, height: scene.height & ~1 });
  const [width, height] = [canvas.width / devicePixelRatio, canvas.height / devicePixelRatio];
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.fillStyle = theme.surface;
  context.fillRect(0, 0, width, height);
  context.drawImage(scene, 0, 0, width, height);
  const [axes, legend] = await Promise.all([
    imageOf(render.axes()),
    imageOf(shown.scale && drawLegend(shown.scale, shown.titles, 270, theme)),
  ]);
  if (axes) context.drawImage(axes, 0, 0, width, height);
  if (legend) context.drawImage(legend, width - legend.width - 12, 10);
  Object.assign(context, { fillStyle: theme.text, font: '12px Inter, system-ui, sans-serif' });
  const { warp = 1 } = shown.look.settings;
  context.fillText(
    `t = ${formatNumber(shown.frame.time)}${warp === 1 ? '' : `, displacement × ${formatNumber(warp)}`}`,
    12,
    height - 12,
  );
  return canvas;
}

export async function takePicture(study: Study, render: Render): Promise<Blob> {
  const canvas = await compose(study, render);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) =>
      blob ? resolve(blob) : reject(new Error('The picture is too large.')),
    ),
  );
}

async function show(study: Study, index: number): Promise<void> {
  study.goTo(index);
  await new Promise<void>((resolve) => {
    const stop = watch(
      () => study.isCurrent,
      (isCurrent) => isCurrent && queueMicrotask(() => resolve(stop())),
      { immediate: true },
    );
  });
  await nextTick();
}

/** Films every frame, for as long as `goesOn` says so. It gives nothing if it was stopped. */
export async function takeVideo(
  study: Study,
  render: Render,
  goesOn: () => boolean,
): Promise<{ blob: Blob; extension: string } | undefined> {
  const media = await import('mediabunny');
  const [count, before] = [study.run.value?.frames.length ?? 0, study.index.value];
  const canvas = await compose(study, render);
  const codec = await media.getFirstEncodableVideoCodec(['avc', 'vp9', 'vp8'], {
    width: canvas.width,
    height: canvas.height,
  });
  if (!codec) throw new Error('This browser cannot encode video.');
  const format = codec === 'avc' ? new media.Mp4OutputFormat() : new media.WebMOutputFormat();
  const output = new media.Output({ format, target: new media.BufferTarget() });
  const source = new media.CanvasSource(canvas, { codec, bitrate: media.QUALITY_VERY_HIGH });
  output.addVideoTrack(source, { frameRate: FRAMES_PER_SECOND });
  await output.start();
  for (let index = 0; index < count && goesOn(); index++) {
    await show(study, index);
    await compose(study, render, canvas, true);
    await source.add(index / FRAMES_PER_SECOND, 1 / FRAMES_PER_SECOND);
  }
  await output.finalize();
  study.goTo(before);
  return goesOn()
    ? {
        blob: new Blob([output.target.buffer ?? ''], { type: format.mimeType }),
        extension: format.fileExtension,
      }
    : undefined;
}
