import { brief } from '../errors.ts';
import type { Grid } from '../mesh/grid.ts';
import { regionName, type MeshData } from '../mesh/mesh-data.ts';
import type {
  Checkpoint,
  FrameField,
  MeshEvent,
  Overlay,
  StartEvent,
  ParameterValue,
  RunEvent,
  ViewHint,
} from './events.ts';

/** What a script runs in: the solver child, a test, or a plain Node program. */
interface Host {
  emit(event: RunEvent): void;
  /** Resolves once all that was emitted has left. It rejects if the run is to stop. */
  flush?(): Promise<void>;
  /** Whether frames and checkpoints are worth computing. */
  readonly records?: boolean;
  /** The folder that relative paths start from. */
  readonly folder?: string;
  /** Files of an archived run, by absolute path. They stand in for those on the disk. */
  readonly storedFiles?: ReadonlyMap<string, Uint8Array>;
  /** Values that replace the defaults of parameters. */
  readonly settings?: Readonly<Record<string, ParameterValue>>;
  /** Is there only in a preview. It ends the script, and does not return. */
  endPreview?(): Promise<void>;
  /** When a run is resumed, its checkpoints in their order. */
  readonly checkpoints?: readonly { solve: number; load(): Promise<Checkpoint> }[];
  readonly start?: StartEvent;
}

/** In a plain program, only what must not be missed is printed. */
const PLAIN_HOST: Host = {
  emit(event) {
    if (event.type === 'log' && event.level === 'warning') console.warn(`Warning: ${event.text}`);
    if (event.type === 'result') console.log(`${event.name} = ${event.value}`);
    if (event.type === 'check' && !event.passed) {
      console.warn(`Check failed: ${event.name} is ${event.value}, not ${event.reference}.`);
    }
  },
};

function meshEvent({ points, blocks, regions }: MeshData, id: number): MeshEvent {
  return {
    type: 'mesh',
    id,
    points,
    blocks: blocks.map(({ type, nodes }) => ({ type, nodes })),
    regions: regions.map((region) => ({
      name: regionName(region),
      dimension: region.dimension,
      cells: region.cells,
    })),
  };
}

/** The one way out for everything that a script or a model has to say. */
class Outputs {
  host: Host = PLAIN_HOST;
  private meshIds = new WeakMap<MeshData | Grid, number>();
  /** How many meshes and grids have been given an id. */
  meshCount = 0;
  private solveCount = 0;
  private hint: ViewHint = {};
  private method?: string;
  /** The state to start from, until a solve takes it. */
  start?: StartEvent;
  /** A resumed script is silent up to its last checkpoint, since the archive has all that. */
  isCatchingUp = false;

  /** Starts a new run. */
  connect(host: Host = PLAIN_HOST): void {
    this.host = host;
    this.meshIds = new WeakMap();
    this.meshCount = this.solveCount = 0;
    this.hint = {};
    this.method = undefined;
    this.start = host.start;
    this.isCatchingUp = Boolean(host.checkpoints?.length);
  }

  /** Whether frames and checkpoints are worth computing now. */
  get isRecording(): boolean {
    return Boolean(this.host.records) && !this.isCatchingUp;
  }

  catchUp(time: number): void {
    this.isCatchingUp = false;
    this.log(`Resumed at t = ${brief(time)}.`);
  }

  /** The state to start from. Only the first who asks gets it. */
  takeStart(): StartEvent | undefined {
    const { start } = this;
    this.start = undefined;
    return start;
  }

  /** A model says which method the run uses, for the archive's filter. */
  usesMethod(name: string): void {
    if (this.method === undefined) this.emit({ type: 'method', name: (this.method = name) });
  }

  emit(event: RunEvent): void {
    if (!this.isCatchingUp) this.host.emit(event);
  }

  log(text: string): void {
    this.emit({ type: 'log', level: 'info', text });
  }

  warn(text: string): void {
    this.emit({ type: 'log', level: 'warning', text });
  }

  /** A model's suggestion gives way to what the script asks for, whichever comes first. */
  view(hint: ViewHint, isSuggestion = false): void {
    this.hint = isSuggestion ? { ...hint, ...this.hint } : { ...this.hint, ...hint };
    this.emit({ type: 'view', hint: this.hint });
  }

  nextSolve(): number {
    return this.solveCount++;
  }

  /** Emits a frame, and before it the mesh if that is new. */
  frame(
    mesh: MeshData | Grid,
    time: number,
    fields: () => FrameField[],
    overlays?: readonly Overlay[],
  ): void {
    if (!this.host.records) return;
    let id = this.meshIds.get(mesh);
    if (id === undefined) {
      this.meshIds.set(mesh, (id = this.meshCount++));
      this.emit('points' in mesh ? meshEvent(mesh, id) : { type: 'grid', id, ...mesh });
    }
    if (this.isRecording)
      this.emit({ type: 'frame', geometry: id, time, fields: fields(), overlays });
  }
}

export const outputs = new Outputs();
