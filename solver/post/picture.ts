/** From a frame and the viewer's settings to what is drawn. The window, thumbnails and reports share it. */
import { range } from '../linalg/vector.ts';
import type { Cut, FrameEvent, FrameField, ViewHint } from '../run/events.ts';
import { arrow, lineLayer, thinOut, vectorAt } from './arrows.ts';
import type { Axes } from './axes.ts';
import type { Body } from './body.ts';
import { combine } from './camera.ts';
import {
  BODY_COLOUR,
  type ColourScale,
  colourScale,
  type Extent,
  extentOf,
  INK,
} from './colours.ts';
import type { Layer, Layers } from './layer.ts';
import { overlayLayer } from './overlays.ts';
import type { Placement } from './placement.ts';
import { componentsOf, displacementOf, type Quantity, type Values } from './quantities.ts';
import { section } from './section.ts';
import {
  clipSheet,
  contourEnds,
  joinSheets,
  mirrorSheet,
  revolveSheet,
  type Sheet,
  type Vertices,
} from './sheet.ts';
import { shadesOf } from './shades.ts';
import { blend, divisionsFor, type Skin } from './skin.ts';
import { changesSign, mirroredAxes } from './symmetry.ts';
import { tube } from './tube.ts';

export type { Cut };

export interface ViewSettings extends ViewHint, Quantity {}

export interface Subject {
  body: Body;
  frame: FrameEvent;
  values?: Values;
  /** Another body's, when the two are compared. */
  placement?: Placement;
}

export interface Picture {
  layers: Layers;
  /** The places that the view frames. */
  framed: Float32Array[];
  isFlat: boolean;
  from?: number[];
  /** Of a diagram, while it is seen flat. */
  axes?: Axes;
  sheet: Sheet;
  /** How far a value lifts a height surface. */
  liftOf(value: number): number;
}

const MOST_FACES_WITH_EDGES = 8000;
const [ARROW_SPACING, ARROW_LENGTH] = [0.03, 0.045];

export const showsEdges = (body: Body, { edges }: ViewSettings): boolean =>
  edges ?? (!body.isGrid && body.skin.faces.cells.length <= MOST_FACES_WITH_EDGES);

/** The field and component that are wanted, if the frame has them, or else the first. */
export function quantityFor(
  { field: name, component, formula }: Quantity,
  fields: readonly FrameField[],
): Quantity {
  if (formula || name === '') return { formula };
  const field = fields.find((own) => own.name === name) ?? fields.at(0);
  const components = field ? componentsOf(field) : [];
  return {
    field: field?.name,
    component: components.find((own) => own === component) ?? components.at(0),
  };
}

export const extentOn = (body: Body, { location, values }: Values): Extent =>
  extentOf(values, location === 'point' ? body.isUsed : undefined);

export function scaleFor(
  { categories }: Pick<Values, 'categories'>,
  extent: Extent,
  settings: ViewSettings,
): ColourScale {
  const { colours, range: fixed, component, revolve } = settings;
  const largest = Math.max(-extent.low, extent.high);
  const isOdd = mirroredAxes(settings, Boolean(revolve)).some((axis) =>
    changesSign(component, axis),
  );
  const whole = isOdd ? { ...extent, low: -largest, high: largest } : extent;
  return colourScale(colours ?? (categories ? 'categorical' : 'linear'), whole, fixed, categories);
}

export function largestDisplacement(frame?: FrameEvent): number {
  const { low, high } = extentOf(displacementOf(frame?.fields)?.values ?? new Float64Array());
  return Math.max(-low, high);
}

/** 1 if the displacement is visible as it is, or else a round factor that makes it so. */
export function automaticWarp(largest: number, bodySize: number): number {
  const share = largest / bodySize;
  if (!(share > 0 && share < 0.025)) return 1;
  const wanted = 0.07 / share;
  const decade = 10 ** Math.floor(Math.log10(wanted));
  return decade * ([5, 2].find((step) => step * decade <= wanted) ?? 1);
}

const linesOnly = (sheet: Sheet): Sheet => ({
  ...sheet,
  triangles: new Int32Array(),
  cellOf: new Int32Array(),
  edges: new Int32Array(),
  borders: new Int32Array(),
});

function cutLevels(
  { axis, share, flips }: Cut,
  outer: Float32Array,
): (places: Float32Array) => Float64Array {
  const coordinates = (places: Float32Array): Float64Array =>
    new Float64Array(places.length / 3).map((_, k) => places[3 * k + axis]);
  const { low, high } = extentOf(coordinates(outer));
  // A little off the ends and the middle, where whole faces tend to lie.
  const plane = low + (1e-5 + share * (1 - 3e-5)) * (high - low);
  return (places) => coordinates(places).map((value) => (flips ? plane - value : value - plane));
}

interface Rest {
  placement: Placement;
  rest: Float64Array;
  scaled: Float32Array;
}

const knownRests = new WeakMap<Skin, Rest>();

/** A skin's undeformed vertices, which are the same in every frame. */
function restOf(skin: Skin, points: Float64Array, placement: Placement): Rest {
  const known = knownRests.get(skin);
  if (known?.placement === placement) return known;
  const rest = blend(skin, points, 3);
  const own = { placement, rest, scaled: placement.scale(rest) };
  knownRests.set(skin, own);
  return own;
}

/** The body as it is shown, before it is lifted, revolved or mirrored. */
function bodySheet(
  { body, frame, values, placement = body.placement }: Subject,
  settings: ViewSettings,
): Sheet {
  const { topology, points } = body;
  const { threshold, isosurface, cut, warp = 1 } = settings;
  const displacement = displacementOf(frame.fields);
  const [shift, width] = displacement?.values.length
    ? [displacement.values, displacement.components.length]
    : [];
  const nodal = values?.location === 'point' ? values.values : undefined;
  const isShown =
    threshold &&
    values &&
    Uint8Array.from(nodal ? body.atCells(nodal) : values.values, (value) =>
      Number(value >= threshold[0] && value <= threshold[1]),
    );
  const atNodes = (): Vertices => ({
    places: placement.scale(points, shift, width, warp),
    rest: placement.scale(points),
    values: nodal ?? new Float64Array(body.isUsed.length).fill(1),
  });
  if (topology.dimension === 1) {
    const whole = tube(
      topology,
      atNodes(),
      settings.tube ? settings.tube / placement.size : 0.012,
      isShown,
    );
    return cut ? clipSheet(whole, cutLevels(cut, whole.places)(whole.places)) : whole;
  }
  const skin = isShown ? body.skinOf(isShown) : body.skin;
  const { rest, scaled } = restOf(skin, points, placement);
  let sheet: Sheet = {
    ...skin,
    places: shift ? placement.scale(rest, blend(skin, shift, width), width, warp) : scaled,
    rest: scaled,
    values: nodal ? blend(skin, nodal) : new Float64Array(rest.length / 3).fill(1),
  };
  const isSolid = topology.dimension === 3;
  const inside = (nodes: Vertices, levels: Float64Array): Sheet =>
    section(topology, nodes, levels, divisionsFor(10 * skin.faces.cells.length), isShown);
  const levelsAt = cut && cutLevels(cut, sheet.places);
  if (isSolid && values && isosurface !== undefined) {
    const surface = inside(
      atNodes(),
      (nodal ?? body.atNodes(values.values)).map((value) => value - isosurface),
    );
    sheet = joinSheets([linesOnly(sheet), surface]);
    return levelsAt ? clipSheet(sheet, levelsAt(sheet.places)) : sheet;
  }
  if (!levelsAt) return sheet;
  const kept =
    isSolid && cut.kind === 'slice' ? linesOnly(sheet) : clipSheet(sheet, levelsAt(sheet.places));
  if (!isSolid) return kept;
  const nodes = atNodes();
  return joinSheets([kept, inside(nodes, levelsAt(nodes.places))]);
}

/** Arrows on what is seen, each with the mean vector of its cell. */
function arrowLayer(
  { body }: Subject,
  field: FrameField,
  { places, triangles, cellOf }: Sheet,
  colour: string,
): Layer {
  const width = field.components.length;
  const means = field.location === 'cell' ? field.values : body.atCells(field.values, width);
  const centres = new Float32Array(triangles.length).map((_, k) =>
    range(3).reduce(
      (sum, corner) => sum + places[3 * triangles[k - (k % 3) + corner] + (k % 3)] / 3,
      0,
    ),
  );
  const chosen = thinOut(centres, ARROW_SPACING);
  const vectors = chosen.flatMap((triangle) =>
    range(3).map((axis) => (axis < width ? means[width * cellOf[triangle] + axis] : 0)),
  );
  const longest =
    chosen.reduce((most, _, k) => Math.max(most, Math.hypot(...vectorAt(vectors, k)) || 0), 0) || 1;
  const ends = chosen.flatMap((triangle, k) =>
    arrow(
      vectorAt(centres, triangle),
      combine([ARROW_LENGTH / longest, vectorAt(vectors, k)]),
      body.isFlat,
    ),
  );
  return lineLayer(ends, colour, 1.3);
}

export function drawFrame(
  subject: Subject,
  settings: ViewSettings,
  scale?: ColourScale,
  isDark = false,
): Picture {
  const { body, frame, values, placement = body.placement } = subject;
  const { contours = 0, focus } = settings;
  const revolve = (body.isFlat && settings.revolve) || 0;
  const height = (body.isFlat && !revolve && values && scale && settings.height) || 0;
  const isLevel = body.topology.dimension === 3 && settings.isosurface !== undefined;
  const asNodal =
    (height !== 0 || isLevel) && values?.location === 'cell'
      ? { location: 'point' as const, values: body.atNodes(values.values) }
      : values;
  const plain = bodySheet({ ...subject, values: asNodal }, settings);
  let sheet = plain;
  const liftOf = (value: number): number =>
    height * Math.min(1, Math.max(0, scale?.shade(value) || 0));
  if (height)
    sheet = {
      ...sheet,
      places: sheet.places.map(
        (value, k) => value + (k % 3 < 2 ? 0 : liftOf(plain.values[(k - 2) / 3])),
      ),
    };
  const lifted = sheet;
  const { min, max } = body.box;
  const planes = placement.scale(
    min.map((low, axis) => (Math.abs(low) <= Math.abs(max[axis]) ? low : max[axis])),
  );
  if (revolve) sheet = revolveSheet(sheet, revolve, placement.scale([0, 0, 0])[0], planes[2]);
  for (const axis of mirroredAxes(settings, body.isFlat))
    sheet = mirrorSheet(sheet, axis, planes[axis], changesSign(settings.component, axis));

  const isBent = settings.from && displacementOf(frame.fields)?.components.length === 3;
  const isFlat = body.isFlat && !revolve && !height && !isBent;
  const shades = asNodal && scale && shadesOf(sheet, asNodal, scale);
  const isOpen =
    sheet.triangles.length === 0 ||
    isLevel ||
    (body.topology.dimension === 3 && settings.cut?.kind === 'slice');
  const faint = isDark ? '#7d879b' : '#aab1bf';
  const lines = { places: sheet.places, width: 2, colour: INK, lift: 2 } as const;
  const levels = [
    ...range(contours).map((k) => scale?.valueAt((k + 1) / (contours + 1)) ?? NaN),
    ...(body.topology.dimension < 3 && settings.isosurface !== undefined
      ? [settings.isosurface]
      : []),
  ];
  const arrows = frame.fields.find(
    ({ name, kind, values: own }) =>
      name === settings.arrows && kind === 'vector' && own.length > 0,
  );
  const showsRest =
    sheet === plain &&
    settings.warp !== 0 &&
    displacementOf(frame.fields) !== undefined &&
    !settings.cut;
  const overlays = [...(settings.overlays ?? []), ...(frame.overlays ?? [])].map((overlay) =>
    overlayLayer(overlay, placement, isFlat, revolve > 0),
  );
  const layers: Layers = {
    body: {
      places: sheet.places,
      width: 3,
      vertices: sheet.triangles,
      shades,
      colour: shades ? '#ffffff' : BODY_COLOUR,
      isLit: !isFlat,
    },
    ...Object.fromEntries(overlays.map((layer, k) => [`overlay ${k} ${layer.width}`, layer])),
    edges: showsEdges(body, settings)
      ? { ...lines, vertices: sheet.edges, opacity: 0.3 }
      : undefined,
    outline: {
      ...lines,
      vertices: sheet.outline,
      ...(isOpen ? { colour: faint } : { opacity: 0.75 }),
    },
    borders: settings.regions ? { ...lines, vertices: sheet.borders, size: 2 } : undefined,
    contours:
      levels.length > 0 && asNodal?.location === 'point'
        ? lineLayer(contourEnds(sheet, levels), INK, 1)
        : undefined,
    arrows: arrows && arrowLayer(subject, arrows, lifted, '#e0452b'),
    rest: showsRest
      ? { places: plain.rest, width: 2, vertices: plain.outline, colour: faint, lift: -1 }
      : undefined,
  };
  const around = (sign: number): number[] =>
    range(3).map(
      (axis) =>
        (focus?.at[axis] ?? min[axis]) +
        (axis < 2 || !isFlat ? (sign * (focus?.size ?? 0)) / 2 : 0),
    );
  // Cutting must not move the view, so the whole body stays in its frame.
  const whole =
    sheet === plain && (settings.cut || settings.threshold)
      ? [restOf(body.skin, body.points, placement).scaled]
      : showsRest
        ? [plain.rest]
        : [];
  const framed = focus
    ? [placement.scale([...around(-1), ...around(1)])]
    : [sheet.places, ...whole, ...overlays.map(({ places }) => places)];
  return {
    layers,
    framed,
    isFlat,
    axes:
      isFlat && body.axes
        ? { labels: body.axes, placement, corners: placement.scale([...min, ...max]) }
        : undefined,
    sheet,
    liftOf,
    from: settings.from ?? (revolve ? [0.8, 0.6, 1, 1] : undefined),
  };
}
