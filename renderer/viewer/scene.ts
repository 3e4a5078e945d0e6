/** The one owner of a view's vtk.js objects. */
import '@kitware/vtk.js/Rendering/Profiles/Geometry';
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
} from '../../main/api/shared/post.ts';

interface Drawn {
  actor: vtkActor;
  mapper: vtkMapper;
  data: vtkPolyData;
  layer?: Layer;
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
  private readonly view = vtkOpenGLRenderWindow.newInstance();
  private readonly drawn = new Map<string, Drawn>();

  constructor(container: HTMLElement) {
    this.renderer.setBackground(0, 0, 0, 0);
    this.window.addRenderer(this.renderer);
    this.window.addView(this.view);
    this.view.setContainer(container);
    this.renderer.getActiveCamera().setParallelProjection(true);
    const light = vtkLight.newInstance({ position: [...LIGHT.from] });
    light.setLightTypeToCameraLight();
    this.renderer.addLight(light);
  }

  show(layers: Layers): void {
    for (const [name, { actor }] of this.drawn)
      actor.setVisibility(Boolean(layers[name]?.vertices.length));
    for (const [name, layer] of Object.entries(layers)) {
      if (layer?.vertices.length) this.update(this.drawn.get(name) ?? this.create(name), layer);
    }
  }

  render(
    { target: [across, ...others], back, up, halfHeight, reach, stretch = 1 }: Camera,
    width: number,
    height: number,
  ): HTMLCanvasElement | undefined {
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
    this.view.setSize(Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio));
    this.renderer.updateLightsGeometryToFollowCamera();
    this.view.traverseAllPasses();
    return this.view.getCanvas() ?? undefined;
  }

  dispose(): void {
    const canvas = this.view.getCanvas();
    this.view.delete();
    canvas?.getContext('webgl2')?.getExtension('WEBGL_lose_context')?.loseContext();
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

  private update(drawn: Drawn, layer: Layer): void {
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
      lineWidth: size * devicePixelRatio,
      pointSize: size * devicePixelRatio,
      ambient: isLit ? LIGHT.ambient : 1,
      diffuse: isLit ? LIGHT.diffuse : 0,
    });
    drawn.layer = layer;
  }
}
