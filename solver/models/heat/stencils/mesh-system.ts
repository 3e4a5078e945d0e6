import { InputError } from '../../../errors.ts';
import type { Term } from '../../../fem/assembler.ts';
import { cellDomain, regionDomain } from '../../../fem/domain.ts';
import { Equations } from '../../../fem/equations.ts';
import { energyForm } from '../../../fem/form.ts';
import { interpolateAt } from '../../../fem/interpolation.ts';
import { numberUnknowns } from '../../../fem/numbering.ts';
import { PlaceFormulas, type Value } from '../../../fem/place-formula.ts';
import { recoverAtNodes } from '../../../fem/recovery.ts';
import { Sampler } from '../../../fem/sampler.ts';
import { Space } from '../../../fem/space.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import { mul, type Scalar, sum, times } from '../../../formula/scalar.ts';
import { locate } from '../../../mesh/locate.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import type { Complex, ShiftedSolver } from '../../../stepping/radau.ts';
import type { HeatData, Timed } from './data.ts';
import { SparseSolvers } from './solvers.ts';
import type { Stencil } from './stencil.ts';
import type { HeatSystem } from './system.ts';

export interface MeshSetup {
  mesh: Mesh;
  /** For each named edge, its temperature or its outward derivative. */
  edges: readonly { region: string; isDirichlet: boolean; value: Value }[];
  diffusivity: number;
  source: Value;
  constants?: Constants;
  data: HeatData;
  /** The nodes whose rows are the stencil's, with their 25 points. */
  neighbourhoods: ReadonlyMap<number, number[]>;
  stencil: Stencil;
  /** The area that belongs to a node of the lattice, which gives both kinds of row one scale. */
  area: number;
  hasSeries: boolean;
}

interface Row {
  nodes: ArrayLike<number>;
  mass: ArrayLike<number>;
  stiffness: ArrayLike<number>;
}

/** Finite elements on a mesh, with a stencil's rows in place of theirs where the mesh is regular: hybrid II. */
export class MeshSystem implements HeatSystem {
  readonly body: Mesh;
  readonly places: Float64Array;
  readonly unknownNodes: Int32Array;
  readonly summary: string;
  private readonly setup: MeshSetup;
  private readonly space: Space;
  private readonly formulas: PlaceFormulas;
  private readonly rows: Row[];
  private readonly held: { nodes: Int32Array; values: Timed }[];
  private readonly loading: Equations;
  private readonly stencilLoad: (time: number, row: number) => number;
  private readonly sparse: SparseSolvers;

  constructor(setup: MeshSetup) {
    const { mesh, edges, diffusivity, data, neighbourhoods, stencil, area } = (this.setup = setup);
    const space = (this.space = new Space((this.body = mesh), [
      { name: 'temperature', components: 1, interpolation: 'mesh' },
    ]));
    const formulas = (this.formulas = new PlaceFormulas(space, setup.constants));
    this.places = mesh.points.filter((_, k) => k % 3 < 2);
    this.held = edges
      .filter(({ isDirichlet }) => isDirichlet)
      .map(({ region, value }) => {
        const [name, nodes] = [`The temperature on '${region}'`, mesh.nodesIn(region)];
        return {
          nodes,
          values: data.at(name, data.read(name, value, false), this.placesOf(nodes)),
        };
      });
    const isHeld = new Set(this.held.flatMap(({ nodes }) => Array.from(nodes)));
    this.unknownNodes = mesh.bodyNodes().filter((node) => !isHeld.has(node));

    const [
      {
        value: [u],
        gradient: [slopes],
      },
    ] = space.fields;
    const numbering = numberUnknowns(space, []);
    const termOf = (
      label: string,
      density: Scalar,
      domain = cellDomain(mesh, mesh.topology.bodyCells),
    ): Term => ({
      label,
      domain,
      form: energyForm(space, times(1 / area, density), {
        parameters: [formulas.time],
        accuracy: 'fine',
      }),
    });
    const equationsOf = (...terms: Term[]): Equations =>
      Object.assign(
        new Equations(space, numbering, terms, new Int32Array(), { choice: 'direct' }),
        { parameters: new Map([[formulas.time, 0]]) },
      );
    const [mass, stiffness] = [
      times(0.5, mul(u, u)),
      times(diffusivity / 2, sum(slopes.map((slope) => mul(slope, slope)))),
    ].map((density) => {
      const equations = equationsOf(termOf('the conduction', density));
      equations.linearize();
      const values = equations.matrix.values.slice();
      equations.dispose();
      return values;
    });
    const { unknownOf, pattern } = numbering;
    const nodeOf = new Int32Array(numbering.unknownCount);
    unknownOf.forEach((unknown, node) => unknown >= 0 && (nodeOf[unknown] = node));
    this.rows = Array.from(this.unknownNodes, (node) => {
      const [nodes, first, end] = [
        neighbourhoods.get(node),
        pattern.start[unknownOf[node]],
        pattern.start[unknownOf[node] + 1],
      ];
      return nodes
        ? { ...stencil, nodes }
        : {
            nodes: pattern.items.slice(first, end).map((unknown) => nodeOf[unknown]),
            mass: mass.subarray(first, end),
            stiffness: stiffness.subarray(first, end),
          };
    });
    const inflows = edges
      .filter(({ isDirichlet }) => !isDirichlet)
      .map(({ region, value }) => {
        const domain = regionDomain(mesh, region, {
          dimensions: [1],
          purpose: 'A gradient',
          needsNormal: true,
        });
        return termOf(
          `the gradient on '${region}'`,
          times(
            diffusivity,
            mul(u, formulas.scalar('The gradient', value, formulas.boundaryScope)),
          ),
          domain,
        );
      });
    this.loading = equationsOf(
      termOf('the source', mul(u, formulas.scalar('The source', setup.source))),
      ...inflows,
    );
    this.stencilLoad = this.stencilLoads();

    const rowOf = new Int32Array(mesh.nodeCount).fill(-1);
    this.unknownNodes.forEach((node, row) => (rowOf[node] = row));
    this.sparse = new SparseSolvers((row, add) => {
      const { nodes, mass: m, stiffness: k } = this.rows[row];
      for (let entry = 0; entry < nodes.length; entry++)
        if (rowOf[nodes[entry]] >= 0) add(rowOf[nodes[entry]], m[entry], k[entry]);
    }, this.placesOf(this.unknownNodes));
    this.summary = `${neighbourhoods.size.toLocaleString('en')} stencil rows, and finite elements elsewhere`;
  }

  expand(unknowns: Float64Array | undefined, time: number): Float64Array {
    const values = new Float64Array(this.body.nodeCount);
    unknowns?.forEach((value, row) => (values[this.unknownNodes[row]] = value));
    for (const { nodes, values: given } of this.held)
      given(time).forEach((value, k) => (values[nodes[k]] = value));
    return values;
  }

  mass(values: Float64Array): Float64Array {
    return Float64Array.from(this.rows, (row) => weighted(row.nodes, row.mass, values));
  }

  stiffness(values: Float64Array): Float64Array {
    return Float64Array.from(this.rows, (row) => weighted(row.nodes, row.stiffness, values));
  }

  load(time: number): Float64Array {
    this.loading.parameters = new Map([[this.formulas.time, time]]);
    const fault = this.loading.evaluate();
    if (fault) throw new InputError(`The heat that flows in cannot be worked out: ${fault.text}.`);
    return Float64Array.from(this.unknownNodes, (node, row) =>
      this.setup.neighbourhoods.has(node) ? this.stencilLoad(time, row) : this.loading.forces[node],
    );
  }

  solver(weight: number, shift: Complex): ShiftedSolver {
    return this.sparse.solver(weight, shift);
  }

  temperatures(values: Float64Array): Float64Array {
    return values.slice();
  }

  gradients(values: Float64Array): Float64Array {
    const { space, body } = this;
    const sampler = new Sampler(
      space,
      cellDomain(body, body.topology.bodyCells),
      { parameters: [], accuracy: 'stiffness' },
      space.fields[0].gradient[0],
    );
    return recoverAtNodes([sampler], { values, parameters: new Map() }, body.nodeCount);
  }

  valueAt(values: Float64Array, place: readonly number[]): number {
    return interpolateAt(this.body, locate(this.body, place), this.space.fields[0], values)[0];
  }

  dispose(): void {
    this.sparse.dispose();
    this.loading.dispose();
  }

  private placesOf(nodes: Int32Array): Float64Array {
    return new Float64Array(2 * nodes.length).map(
      (_, k) => this.places[2 * nodes[k >> 1] + (k & 1)],
    );
  }

  private stencilLoads(): (time: number, row: number) => number {
    const { data, stencil, neighbourhoods, hasSeries } = this.setup;
    const nodes = Int32Array.from(
      hasSeries ? neighbourhoods.keys() : new Set([...neighbourhoods.values()].flat()),
    );
    const indexOf = new Int32Array(this.body.nodeCount);
    nodes.forEach((node, k) => (indexOf[node] = k));
    if (hasSeries) {
      const loads = nodes.length > 0 ? data.steadyLoad(stencil, this.placesOf(nodes)) : [];
      return (_, row) => loads[indexOf[this.unknownNodes[row]]];
    }
    const source = data.at('The source', data.source, this.placesOf(nodes));
    return (time, row) =>
      weighted(
        Array.from(this.rows[row].nodes, (node) => indexOf[node]),
        stencil.mass,
        source(time),
      );
  }
}

function weighted(
  nodes: ArrayLike<number>,
  weights: ArrayLike<number>,
  values: Float64Array,
): number {
  let total = 0;
  for (let k = 0; k < nodes.length; k++) total += weights[k] * values[nodes[k]];
  return total;
}
