/** The one owner of a view's vtk.js objects. */
import '@kitware/vtk.js/Rendering/OpenGL/Profiles/Geometry';
import vtkDataArray from '@kitware/vtk.js/Common/Core/DataArray';
import vtkPolyData from '@kitware/vtk.js/Common/DataModel/PolyData';
import vtkActor from '@kitware/vtk.js/Rendering/Core/Actor';
import vtkColorTransferFunction from '@kitware/vtk.js/Rendering/Core/ColorTransferFunction';
import vtkLight from '@kitware/vtk.js/Rendering/Core/Light';
import vtkMapper from '@kitware/vtk.js/Rendering/Core/Mapper';
import vtkRenderer from '@kitware/vtk.js/Rendering/Core/Renderer';
import vtkRenderWindow from '@kitware/vtk.js/Rendering/Core/RenderWindow';
import vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow';
import {
  type Camera,
  type Layer,
  type Layers,
  LIGHT,
  NO_VALUE,
  toRgb,
} from '../../../main/api/shared/post.ts';

interface Drawn {
  actor: vtkActor;
  mapper: vtkMapper;
  data: vtkPolyData;
  layer?: Layer;
}

/** A view's size in the page's pixels, and how many of the screen's make one. */
interface Surface {
  readonly width: number;
  readonly height: number;
  readonly pixelRatio: number;
}

export interface View {
  readonly camera: Camera;
  readonly surface: Surface;
}

const CAMERA_DISTANCE = 100;

function cellArray({ vertices, width }: Layer): Uint32Array {
  const cells = new Uint32Array((vertices.length / width) * (width + 1)).fill(width);
  for (let k = 0; k < vertices.length; k++) cells[k + Math.floor(k / width) + 1] = vertices[k];
  return cells;
}

function lookupTable({
  palette,
  isStepped,
}: NonNullable<Layer['shades']>): vtkColorTransferFunction {
  const table = vtkColorTransferFunction.newInstance({ nanColor: [...toRgb(NO_VALUE), 1] });
  const stops = (k: number): number[] =>
    isStepped ? [k / palette.length, (k + 0.999) / palette.length] : [k / (palette.length - 1)];
  palette.forEach((colour, k) =>
    stops(k).forEach((stop) => table.addRGBPoint(stop, ...toRgb(colour))),
  );
  return table;
}

export class Scene {
  private readonly window = vtkRenderWindow.newInstance();
  private readonly renderer = vtkRenderer.newInstance();
  private readonly view: vtkOpenGLRenderWindow;
  private readonly drawn = new Map<string, Drawn>();
  private readonly context: WebGL2RenderingContext;
  private readonly canvas: OffscreenCanvas;

  /** Gives nothing without WebGL 2. */
  static open(): Scene | undefined {
    const canvas = new OffscreenCanvas(1, 1);
    const context = canvas.getContext('webgl2', { powerPreference: 'high-performance' });
    return context ? new Scene(canvas, context) : undefined;
  }

  private constructor(canvas: OffscreenCanvas, context: WebGL2RenderingContext) {
    this.canvas = canvas;
    this.context = context;
    // Its types know only the page's canvases, but one that it does not manage may be any.
    this.view = vtkOpenGLRenderWindow.newInstance({
      canvas: canvas as unknown as HTMLCanvasElement,
      manageCanvas: false,
    });
    this.renderer.setBackground(0, 0, 0, 0);
    this.window.addRenderer(this.renderer);
    this.window.addView(this.view);
    this.renderer.getActiveCamera().setParallelProjection(true);
    const light = vtkLight.newInstance({ position: [...LIGHT.from] });
    light.setLightTypeToCameraLight();
    this.renderer.addLight(light);
  }

  /** Whether the graphics driver has taken its memory back. */
  get isLost(): boolean {
    return this.context.isContextLost();
  }

  draw(layers: Layers, { camera, surface }: View): ImageBitmap {
    const { width, height, pixelRatio } = surface;
    const { canvas, context, view } = this;
    for (const [name, { actor }] of this.drawn)
      actor.setVisibility(Boolean(layers[name]?.vertices.length));
    for (const [name, layer] of Object.entries(layers)) {
      if (layer?.vertices.length)
        this.update(this.drawn.get(name) ?? this.create(name), layer, pixelRatio);
    }
    this.aim(camera, height);
    const [across, down] = [width, height].map((length) =>
      Math.max(1, Math.round(length * pixelRatio)),
    );
    if (canvas.width !== across || canvas.height !== down)
      Object.assign(canvas, { width: across, height: down });
    view.setSize(across, down);
    view.traverseAllPasses();
    // Reading a pixel waits for the drawing, which the page would otherwise have to do.
    context.readPixels(0, 0, 1, 1, context.RGBA, context.UNSIGNED_BYTE, new Uint8Array(4));
    return canvas.transferToImageBitmap();
  }

  private aim(
    { target: [across, ...others], back, up, halfHeight, reach, stretch = 1 }: Camera,
    height: number,
  ): void {
    const camera = this.renderer.getActiveCamera();
    const target = [stretch * across, ...others] as const;
    const [x, y, z] = target.map((value, axis) => value + CAMERA_DISTANCE * reach * back[axis]);
    camera.setPosition(x, y, z);
    camera.setFocalPoint(...target);
    camera.setViewUp(...up);
    camera.setParallelScale(halfHeight);
    camera.setClippingRange((CAMERA_DISTANCE - 4) * reach, (CAMERA_DISTANCE + 4) * reach);
    const pixel = Math.max((2 * halfHeight) / height, 2e-5 * reach);
    for (const { actor, layer } of this.drawn.values()) {
      const [dx, dy, dz] = back.map((value) => value * (layer?.lift ?? 0) * pixel);
      actor.setPosition(dx, dy, dz);
      actor.setScale(stretch, 1, 1);
    }
    this.renderer.updateLightsGeometryToFollowCamera();
  }

  private create(name: string): Drawn {
    const data = vtkPolyData.newInstance();
    const mapper = vtkMapper.newInstance({
      interpolateScalarsBeforeMapping: true,
      useLookupTableScalarRange: true,
    });
    mapper.setInputData(data);
    const actor = vtkActor.newInstance();
    actor.setMapper(mapper);
    // Faint lines are blended as they come; sorting them would cost a pass and look no better.
    actor.setForceOpaque(true);
    this.renderer.addActor(actor);
    const drawn = { actor, mapper, data };
    this.drawn.set(name, drawn);
    return drawn;
  }

  private update(drawn: Drawn, layer: Layer, pixelRatio: number): void {
    const { actor, mapper, data, layer: old } = drawn;
    const {
      places,
      width,
      vertices,
      shades,
      colour = '#ffffff',
      opacity = 1,
      size = 1,
      isLit = false,
    } = layer;
    if (old?.places !== places) data.getPoints().setData(places, 3);
    if (old?.vertices !== vertices)
      [data.getVerts(), data.getLines(), data.getPolys()][width - 1].setData(cellArray(layer));
    // The mapper keeps a table's texture, which it lays out one way for points and another for cells.
    const lookOf = (own: Layer['shades']): string =>
      `${own?.palette.join()} ${own?.isStepped} ${own?.onItems}`;
    if (shades && lookOf(shades) !== lookOf(old?.shades))
      mapper.setLookupTable(lookupTable(shades));
    if (old?.shades !== shades) {
      for (const attributes of [data.getPointData(), data.getCellData()])
        attributes.removeAllArrays();
      if (shades)
        (shades.onItems ? data.getCellData() : data.getPointData()).setScalars(
          vtkDataArray.newInstance({ values: shades.values }),
        );
    }
    if (old?.places !== places || old.vertices !== vertices || old.shades !== shades)
      data.modified();
    mapper.setScalarVisibility(Boolean(shades));
    actor.getProperty().setColor(...toRgb(colour));
    actor.getProperty().set({
      opacity,
      lineWidth: size * pixelRatio,
      pointSize: size * pixelRatio,
      ambient: isLit ? LIGHT.ambient : 1,
      diffuse: isLit ? LIGHT.diffuse : 0,
    });
    drawn.layer = layer;
  }
}
