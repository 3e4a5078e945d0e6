/** A disc without a flaw, whose whole centre is free to open. After Negrón-Marrero and Betancourt. */
import {
  brief,
  InputError,
  requireCount,
  requireKnownKeys,
  requireWithin,
} from '../../../errors.ts';
import { type Constants, evaluate } from '../../../formula/evaluate.ts';
import { constant, less, mul, select, ZERO } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import { meanOf } from '../../../linalg/lists.ts';
import { range } from '../../../linalg/vector.ts';
import { Arena, withArena } from '../../../linalg/wasm/heap.ts';
import { type MeshData, requireCellCount } from '../../../mesh/mesh-data.ts';
import { outputs } from '../../../run/outputs.ts';
import { type Cavity, cavityOf, warnOfThinLayer } from '../cavity.ts';
import { minimise, type Minimum } from '../descent/minimise.ts';
import { diagonalTensor, type PlaneEnergy, requireEnergy } from '../energy.ts';
import { emitBody } from '../frames.ts';
import { type PlaneMap, readMap, wrapped } from '../maps.ts';
import { compileLine, LineFunctional, type LineKernels } from './line-functional.ts';
import { densityOf, PolarFunctional, type PolarGrid } from './polar-functional.ts';
import { chooseIteration, COLLOCATION_KEYS, type CollocationOptions } from './solvers.ts';

export interface CavityDiscOptions {
  energy: PlaneEnergy;
  /** Cells along the radius of the unit disc. */
  layers: number;
  /** Points on each ring. With 1, only round deformations are tried: the radial scheme. */
  sectors: number;
  /** Ring i lies at (i / layers)^grading. The default is 1. */
  grading?: number;
  /** For the formulas of `boundary` and `start`. */
  constants?: Constants;
}

export interface DiscSolveOptions extends CollocationOptions {
  /** Where the rim is held. */
  boundary: PlaneMap;
  /** A map, or the radius of a round cavity. The default has a cavity and a uniform det F. */
  start?: PlaneMap | { cavity: number };
}

export interface DiscState extends Minimum {
  /** The cavity's mean radius. */
  readonly radius: number;
  readonly cavity: Cavity;
  readonly startEnergy: number;
  /** The undeformed and the mean deformed radius of each ring. */
  readonly profile: { readonly positions: readonly number[]; readonly values: readonly number[] };
  /** Adds a frame of this state. */
  show(time?: number): Promise<void>;
}

/** The radial scheme is drawn, and its maps are checked, with this many sectors. */
const DRAWN_SECTORS = 48;
/** As a share of the rim's radius. */
const START_CAVITY = 0.3;

function discMesh({ radii, sectors }: PolarGrid): MeshData {
  const points = radii.flatMap((r) =>
    range(sectors).flatMap((j) => {
      const theta = (2 * Math.PI * j) / sectors;
      return [r * Math.cos(theta), r * Math.sin(theta), 0];
    }),
  );
  const nodes = range((radii.length - 1) * sectors).flatMap((own) => {
    const next = own - (own % sectors) + ((own + 1) % sectors);
    return [own, own + sectors, next + sectors, next];
  });
  const blocks = [{ type: 'quad' as const, nodes: Int32Array.from(nodes) }];
  return { points: Float64Array.from(points), blocks, regions: [], periodicLinks: [] };
}

/** The midpoint rule for 2π ∫ r W dr. */
function radialKernels(energy: PlaneEnergy): LineKernels {
  return compileLine((places, values) => {
    const scope = { r: T.vector(places), R: T.vector(values) };
    const [radial, hoop] = evaluate(
      '[(R.y - R.x) / (r.y - r.x), (R.x + R.y) / (r.x + r.y)]',
      scope,
    ).entries;
    const area = T.asScalar(evaluate('pi * (r.y + r.x) * (r.y - r.x)', scope));
    const own = mul(area, energy.density(diagonalTensor(radial, hoop)));
    return select(less(ZERO, radial), own, constant(Infinity));
  });
}

export class CavityDisc {
  private readonly energy: PlaneEnergy;
  private readonly grid: PolarGrid;
  private readonly angles: readonly number[];
  private readonly constants: Constants;
  private readonly radial?: LineKernels;
  private mesh?: MeshData;

  /** @internal */
  constructor(options: CavityDiscOptions) {
    const keys = ['energy', 'layers', 'sectors', 'grading', 'constants'];
    requireKnownKeys('cavityDisc', options, keys);
    this.energy = requireEnergy(options.energy).requireIsotropy('cavityDisc');
    const layers = requireCount('layers', options.layers);
    const given = requireCount('sectors', options.sectors);
    if (given > 1 && given < 4) throw new InputError('sectors must be 1, or at least 4.');
    requireCellCount(layers * given, 1_000_000);
    const grading = requireWithin('grading', options.grading ?? 1, 1, 8);
    warnOfThinLayer(layers, grading);
    const sectors = given === 1 ? DRAWN_SECTORS : given;
    this.grid = { radii: range(layers + 1).map((i) => (i / layers) ** grading), sectors };
    this.angles = range(sectors).map((j) => (2 * Math.PI * j) / sectors);
    this.constants = options.constants ?? {};
    if (given === 1) this.radial = radialKernels(this.energy);
    this.energy.warnWithoutCavitation();
  }

  async solve(options: DiscSolveOptions): Promise<DiscState> {
    requireKnownKeys('solve', options, ['boundary', 'start', ...COLLOCATION_KEYS]);
    outputs.usesMethod('cavitation-spectral');
    const { energy, grid } = this;
    const start = this.startValues(options);
    const arena = new Arena();
    let polar: PolarFunctional | undefined;
    try {
      const onGrid = (): PolarFunctional =>
        (polar ??= new PolarFunctional(arena, energy, grid, start));
      const functional = this.radial ? this.radialFunctional(this.radial, start) : onGrid();
      const current = (): Float64Array =>
        this.radial
          ? start.map((_, k) => functional.values[Math.floor(k / grid.sectors)] ?? 0)
          : functional.values.slice();
      const startEnergy = functional.evaluate();
      if (startEnergy === Infinity)
        throw new InputError('The start folds the disc over, or has no finite energy.');
      const subject = {
        advice: 'Fine and graded grids need many iterations, and a rough start can fold the disc.',
        cavityRadius: () => this.cavityOf(current()).radius,
        emitFrame: (time: number) => this.emitFrame(time, current(), onGrid),
      };
      const minimum = await minimise(chooseIteration(functional, options), subject, options);
      return { ...minimum, startEnergy, ...this.describe(current()) };
    } finally {
      arena.dispose();
    }
  }

  private describe(values: Float64Array): Omit<DiscState, keyof Minimum | 'startEnergy'> {
    const { energy, grid } = this;
    const { radii, sectors } = grid;
    const cavity = this.cavityOf(values);
    const means = radii.map((_, i) => meanOf([...values.subarray(i * sectors, (i + 1) * sectors)]));
    return {
      radius: cavity.radius,
      cavity,
      profile: { positions: radii, values: means },
      show: async (time = 0) => {
        withArena((arena) =>
          this.emitFrame(time, values, () => new PolarFunctional(arena, energy, grid, values)),
        );
        await outputs.host.flush?.();
      },
    };
  }

  private radialFunctional(kernels: LineKernels, start: Float64Array): LineFunctional {
    const { radii, sectors } = this.grid;
    const nodes = radii.length * sectors;
    const round = (k: number): number => (k < nodes ? start[k - (k % sectors)] : 0);
    if (start.some((value, k) => Math.abs(value - round(k)) > 1e-9 * (1 + round(k))))
      throw new InputError('With one sector, boundary and start must be round and not turn.');
    return new LineFunctional(kernels, {
      places: radii,
      start: radii.map((_, i) => start[i * sectors]),
      mass: (2 * Math.PI * densityOf(this.energy)) / (radii.length - 1),
      hasCavity: true,
    });
  }

  private startValues({ boundary, start }: DiscSolveOptions): Float64Array {
    const { angles, constants } = this;
    const { radii, sectors } = this.grid;
    const [nodes, rim] = [radii.length * sectors, (radii.length - 1) * sectors];
    const values = new Float64Array(2 * nodes);
    // Θ − θ is continued from the neighbour, along the rim and then inwards.
    const place = (node: number, images: Float64Array, k: number, neighbour: number): void => {
      const [x, y, known] = [images[2 * k], images[2 * k + 1], values[nodes + neighbour]];
      values[node] = Math.hypot(x, y);
      values[nodes + node] =
        known + (values[node] && wrapped(Math.atan2(y, x) - angles[node % sectors] - known));
    };
    const held = readMap('boundary', boundary, constants)(angles.flatMap((theta) => [1, theta]));
    for (const j of range(sectors)) place(rim + j, held, j, rim + Math.max(0, j - 1));
    if (Math.abs(values[nodes + rim] - values[2 * nodes - 1]) > Math.PI)
      throw new InputError('The boundary must go once around the origin, anticlockwise.');

    if (start !== undefined && !(typeof start === 'object' && start && 'cavity' in start)) {
      const polar = radii.flatMap((r) => angles.flatMap((theta) => [r, theta]));
      const images = readMap('start', start, constants)(polar);
      for (let node = rim - 1; node >= 0; node--) place(node, images, node, node + sectors);
      return values;
    }
    const room = Math.min(...values.subarray(rim, nodes));
    if (start && !(start.cavity >= 0 && start.cavity < room))
      throw new InputError(`The cavity of the start must lie between 0 and ${brief(room)}.`);
    for (let node = 0; node < rim; node++) {
      const [r, outer] = [radii[Math.floor(node / sectors)], rim + (node % sectors)];
      values[node] = start
        ? start.cavity + (values[outer] - start.cavity) * r
        : values[outer] * Math.sqrt(START_CAVITY ** 2 * (1 - r * r) + r * r);
      values[nodes + node] = values[nodes + outer];
    }
    return values;
  }

  private placeOf(values: Float64Array, node: number): number[] {
    const angle = this.angles[node % this.angles.length] + values[values.length / 2 + node];
    return [values[node] * Math.cos(angle), values[node] * Math.sin(angle)];
  }

  private cavityOf(values: Float64Array): Cavity {
    const outline = this.angles.map((_, j) => this.placeOf(values, j));
    return cavityOf(outline, this.angles);
  }

  private emitFrame(time: number, values: Float64Array, onGrid: () => PolarFunctional): void {
    const deformed = range(values.length / 2).flatMap((node) => this.placeOf(values, node));
    emitBody((this.mesh ??= discMesh(this.grid)), time, Float64Array.from(deformed), () => {
      const functional = onGrid();
      functional.values.set(values);
      return functional.measures();
    });
  }
}

/**
 * Finds whether a stretched unit disc opens a cavity, by spectral collocation.
 * @example cavityDisc({ energy: stretchEnergy(), layers: 20, sectors: 32 }).solve({ boundary: 1.5 })
 */
export const cavityDisc = (options: CavityDiscOptions): CavityDisc => new CavityDisc(options);
