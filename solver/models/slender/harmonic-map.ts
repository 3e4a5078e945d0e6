/** Fields of unit vectors with the least ½ ∫ |∇u|², on linear triangles or tetrahedra. */
import { briefPoint, InputError, requireKnownKeys } from '../../errors.ts';
import type { Constants } from '../../formula/evaluate.ts';
import { largest } from '../../linalg/lists.ts';
import { seededRandom } from '../../linalg/random.ts';
import { unit } from '../../linalg/small-matrix.ts';
import { range } from '../../linalg/vector.ts';
import { Mesh } from '../../mesh/mesh.ts';
import { isFlat } from '../../mesh/quality.ts';
import { Simplices } from '../../mesh/simplices.ts';
import { scalarField, vectorField } from '../../run/frame-fields.ts';
import { outputs } from '../../run/outputs.ts';
import { seedOf } from '../../stepping/options.ts';
import { type GivenField, GivenFields, tripleAt, triplesAt } from './energy/given-fields.ts';
import {
  createWorkspace,
  patternOf,
  pointEnergy,
  pointKernel,
  quadraticForm,
} from './energy/point-energy.ts';
import { collectPoints, type Points } from './energy/points.ts';
import { unitLength } from './flow/constraint.ts';
import { Relaxation } from './flow/relaxation.ts';
import { type FlowOptions, flowSettings } from './flow/settings.ts';
import { type FlowResult, solveFlow } from './flow/solve.ts';

export interface HarmonicMapOptions {
  /** A vector of three, which is scaled to length 1. The default is `'random'`. */
  start?: GivenField;
  seed?: number;
  constants?: Constants;
}

export interface HarmonicMapState extends FlowResult {
  /** At each node. */
  readonly directions: number[][];
}

const DIRICHLET = { formula: '(dot(u1, u1) + dot(u2, u2) + dot(u3, u3)) / 2' };

function simplexPoints(mesh: Mesh): Points {
  const { count, corners, dimension, nodes, slopes, volumes } = new Simplices('harmonicMap', mesh);
  return collectPoints(count, ['u1', 'u2', 'u3'], (cell) => ({
    dofs: nodes.subarray(cell * corners, (cell + 1) * corners),
    rows: range(3).flatMap((axis) =>
      range(corners).map((a) =>
        axis < dimension ? slopes[(cell * corners + a) * dimension + axis] : 0,
      ),
    ),
    weight: volumes[cell],
  }));
}

export class HarmonicMap {
  private readonly mesh: Mesh;
  private readonly points: Points;
  private readonly given: GivenFields;
  private readonly values: Float64Array;
  private readonly isHeld: Uint8Array;
  private readonly relaxation = new Relaxation();

  constructor(mesh: Mesh, options: HarmonicMapOptions) {
    requireKnownKeys('harmonicMap', options, ['start', 'seed', 'constants']);
    if (!(mesh instanceof Mesh) || (mesh.dimension < 3 && (mesh.dimension < 2 || !isFlat(mesh))))
      throw new InputError('A harmonic map needs a mesh of the plane or of a volume.');
    const { start = 'random' } = options;
    [this.mesh, this.points] = [mesh, simplexPoints(mesh)];
    this.given = new GivenFields(mesh.dimension, options.constants);
    this.values = new Float64Array(3 * mesh.nodeCount);
    this.isHeld = new Uint8Array(mesh.nodeCount);
    const random = seededRandom(seedOf(options));
    for (const node of range(mesh.nodeCount)) {
      const [z, angle] = [2 * random() - 1, 2 * Math.PI * random()];
      const radius = Math.sqrt(1 - z * z);
      this.values.set([radius * Math.cos(angle), radius * Math.sin(angle), z], 3 * node);
    }
    if (start !== 'random') this.assign('The start', start, mesh.bodyNodes());
  }

  /** Holds a region's directions: as they are, or along a formula of the place. */
  fix(region: string, direction?: GivenField): this {
    const nodes = this.mesh.nodesIn(region);
    if (direction !== undefined) this.assign(`The direction on '${region}'`, direction, nodes);
    for (const node of nodes) this.isHeld[node] = 1;
    return this;
  }

  /** Follows the flow in the inner product (∇v, ∇w). The default step is 0.1. */
  async solve(options: FlowOptions = {}): Promise<HarmonicMapState> {
    const { mesh, points, values } = this;
    if (!this.isHeld.includes(1))
      throw new InputError('Fix the map somewhere, or the constant maps are its only minima.');
    const size = largest(points.weights) ** (1 / mesh.dimension);
    const settings = flowSettings(options, { size, tau: 0.1, keys: [] });
    const weights = new Float64Array(mesh.nodeCount);
    points.dofs.forEach(
      (node, k) => (weights[node] += points.weights[Math.floor(k / points.width)] / points.width),
    );
    const isHeld = this.isHeld.map((own, node) => own | Number(weights[node] === 0));
    outputs.usesMethod('rod-plate-bending');
    const { result } = await solveFlow(this.relaxation, values, settings, (arena) => {
      const work = createWorkspace(arena, values.length);
      const layout = { blockSize: 1, pattern: patternOf(points, 1, mesh.nodeCount) };
      const metric = quadraticForm(work, layout, points, DIRICHLET);
      const constraint = unitLength(weights, 1);
      const energies = pointKernel(work, points, DIRICHLET);
      return {
        problem: {
          work,
          terms: [pointEnergy('Dirichlet', work, points, DIRICHLET)],
          fields: [
            { first: 0, metric, stiffness: metric, isHeld, constraint, coordinates: mesh.points },
          ],
        },
        scene: {
          mesh,
          view: { field: 'energy density', arrows: 'direction' },
          fields: (own) => [
            scalarField(
              'energy density',
              energies().map((energy, k) => energy / points.weights[k]),
              'cell',
            ),
            vectorField('direction', own.slice()),
          ],
        },
        placeOf: (node) => briefPoint(mesh.point(node)),
      };
    });
    return { ...result, directions: range(mesh.nodeCount).map((node) => tripleAt(values, node)) };
  }

  private assign(name: string, direction: GivenField, nodes: Int32Array): void {
    const { values } = this.given.at(name, direction, [3], triplesAt(this.mesh.points, nodes));
    nodes.forEach((node, k) => {
      const vector = tripleAt(values, k);
      if (!vector.some(Boolean))
        throw new InputError(`${name} is zero at ${briefPoint(this.mesh.point(node))}.`);
      this.values.set(unit(vector), 3 * node);
    });
  }
}

/**
 * A map from a body into the unit sphere, such as a liquid crystal's director.
 * @example await harmonicMap(cube).fix('boundary', 'X').solve({ solver: 'incomplete' })
 */
export const harmonicMap = (mesh: Mesh, options: HarmonicMapOptions = {}): HarmonicMap =>
  new HarmonicMap(mesh, options);
