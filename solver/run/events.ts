/** What a run emits. The archive stores these, so a change here is a change of its format. */
import type { CellType } from '../mesh/cell-types.ts';
import type { Grid } from '../mesh/grid.ts';

export type ParameterValue = number | string | boolean;

export interface FrameField {
  name: string;
  /** At each node, or on each cell of the body. */
  location: 'point' | 'cell';
  /** Tensors are symmetric, and list each pair of indices once. */
  kind: 'scalar' | 'vector' | 'tensor';
  /** Such as `['x', 'y']`; empty for a scalar. */
  components: string[];
  values: Float64Array;
  /** For a field of labels, the name of each value from 0 up. */
  categories?: string[];
}

/** What frames are drawn on. Its `id` counts from 0 within the run. */
export interface MeshEvent {
  type: 'mesh';
  id: number;
  points: Float64Array;
  blocks: { type: CellType; nodes: Int32Array }[];
  regions: { name: string; dimension: number; cells: Int32Array }[];
}

/** Pixels or voxels. It shares its ids with the meshes. */
interface GridEvent extends Grid {
  type: 'grid';
  id: number;
}

export type GeometryEvent = MeshEvent | GridEvent;

type Place = readonly number[];

/** A rigid tool, drawn solid, or a container, drawn as a cage. A profile is a line through places. */
export type Overlay = { container?: boolean } & (
  | { shape: 'sphere'; centre: Place; radius: number }
  | { shape: 'cylinder'; from: Place; to: Place; radius: number }
  | { shape: 'box'; min: Place; max: Place }
  | { shape: 'profile'; points: readonly Place[] }
);

export interface FrameEvent {
  type: 'frame';
  geometry: number;
  time: number;
  fields: FrameField[];
  overlays?: readonly Overlay[];
}

/** One iteration of a nonlinear solve. `residual` is relative. */
interface IterationEvent {
  type: 'iteration';
  iteration: number;
  residual: number;
}

/** The end of an attempt to reach `time`; it follows its iterations. */
interface StepEvent {
  type: 'step';
  time: number;
  accepted: boolean;
}

/** Points that are added to one series of a chart. */
export interface CurveEvent {
  type: 'curve';
  chart: string;
  xLabel: string;
  yLabel: string;
  /** The axes that are logarithmic at first. */
  log?: 'x' | 'y' | 'xy';
  series: string;
  /** By default its points are joined by a solid line. */
  style?: 'dashed' | 'dots';
  x: number[];
  y: number[];
}

export interface TableEvent {
  type: 'table';
  name: string;
  columns: string[];
  rows: (number | string)[][];
}

export interface Check {
  name: string;
  value: number;
  reference: number;
  /** Relative to the reference, unless `absolute`. */
  tolerance: number;
  absolute: boolean;
  source: string;
  passed: boolean;
}

/** A plane across an axis, at a share of the body's extent. A clip keeps the lower side, unless it flips. */
export interface Cut {
  kind: 'clip' | 'slice';
  axis: number;
  share: number;
  flips: boolean;
}

/** How the viewer first shows a run. */
export interface ViewHint {
  /** A field's name, such as `'stress'`. */
  field?: string;
  /** A component such as `'xx'`, or `'magnitude'`, or `'von Mises'`. */
  component?: string;
  /** The factor on the displacement. By default, small displacements are enlarged. */
  warp?: number;
  /** Whether the cells' edges are drawn. */
  edges?: boolean;
  /** The direction from the body to the camera. */
  from?: number[];
  /** Labels for the legend, by field: `{ stress: 'MPa' }`. */
  units?: Record<string, string>;
  colours?: 'linear' | 'log' | 'diverging' | 'cyclic' | 'categorical';
  /** The ends of the colours. By default they follow each frame. */
  range?: [number, number];
  /** Looks closely at one place, and shows about this length around it. */
  focus?: { at: number[]; size: number };
  /** Shows the frame nearest to this time once the run has finished, in place of the last. */
  time?: number;
  /** The number of contour lines. */
  contours?: number;
  /** Draws the surface where the field has this value, in place of the body. */
  isosurface?: number;
  /** Draws only the cells where the field lies between two values. */
  threshold?: [number, number];
  /** Opens a solid body. The axis counts from 0. */
  cut?: Cut;
  /** A vector field to draw as arrows. */
  arrows?: string;
  /** Whether the borders between regions are drawn. */
  regions?: boolean;
  /** Adds mirror images across some of 'x', 'y' and 'z', at the side of the body nearer to zero. */
  mirror?: string;
  /** Turns a plane body about the y axis, by some degrees. */
  revolve?: number;
  /** Lifts a plane body by its field, up to this share of its size. */
  height?: number;
  /** The radius of the tube that a curve is drawn as. */
  tube?: number;
  /** Tools and containers that stay where they are. */
  overlays?: readonly Overlay[];
  /** The title of the chart that is shown first. */
  chart?: string;
}

export type ModelState = Readonly<Record<string, Float64Array>>;

/** The final state of another run, which this one starts from. */
export interface StartEvent {
  type: 'start';
  source: string;
  state: ModelState;
}

/** All that a stepping model needs to go on. `solve` counts the run's solves from 0. */
export interface Checkpoint {
  solve: number;
  time: number;
  /** How far the solve is, and how far the next step will go: in planned steps, or else in time. */
  position: number;
  stride: number;
  /** Steps that have succeeded: since the last that failed, or with adaptive steps in all. */
  successes: number;
  /** Whether the solve's earlier checkpoints are needed too. */
  keepsAll: boolean;
  state: ModelState;
}

/** Marks for one support, load or tie: x, y and z of each place, and of its direction. */
export interface Glyphs {
  kind: 'support' | 'motion' | 'load' | 'tie';
  region: string;
  label: string;
  places: Float64Array;
  vectors: Float64Array;
  /** Outwards, for a load on the boundary. */
  normals?: Float64Array;
}

/** Only a preview emits this, so no archive holds it. */
export interface ConditionsEvent {
  type: 'conditions';
  conditions: Glyphs[];
}

/** A file that the run read, by its path from the script's folder. */
export interface InputFile {
  path: string;
  bytes: Uint8Array;
}

export type RunEvent =
  | { type: 'log'; level: 'info' | 'warning'; text: string }
  | { type: 'progress'; fraction: number; label: string }
  | { type: 'parameters'; values: Record<string, ParameterValue> }
  | { type: 'result'; name: string; value: number }
  | { type: 'view'; hint: ViewHint }
  | ({ type: 'check' } & Check)
  | ({ type: 'checkpoint' } & Checkpoint)
  | ({ type: 'input' } & InputFile)
  | ConditionsEvent
  | { type: 'method'; name: string }
  | StartEvent
  | GeometryEvent
  | FrameEvent
  | IterationEvent
  | StepEvent
  | CurveEvent
  | TableEvent;
