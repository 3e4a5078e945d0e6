/** The energy of a plate, how its flow splits it, and how it is drawn. */
import { briefPoint } from '../../../errors.ts';
import { entryIndex } from '../../../linalg/sparse-matrix.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import type { MeshData } from '../../../mesh/mesh-data.ts';
import { closePairs } from '../../../mesh/proximity.ts';
import { labelField, scalarField, vectorField } from '../../../run/frame-fields.ts';
import { displacementField } from '../displacement.ts';
import { triplesAt } from '../energy/given-fields.ts';
import {
  createWorkspace,
  patternOf,
  pointEnergy,
  pointKernel,
  quadraticForm,
  type Workspace,
} from '../energy/point-energy.ts';
import { type Constraint, violations } from '../flow/constraint.ts';
import type { Scene } from '../flow/relaxation.ts';
import type { FlowModel } from '../flow/solve.ts';
import { type Contacts, contactsOf } from './contacts.ts';
import { HESSIAN_SQUARED, type PlateElement, type Sampler } from './element.ts';
import { HierarchicalRepulsion } from './hierarchy.ts';
import type { PlateLaw } from './law.ts';
import { boundaryOf, patchesOf, PlateRepulsion } from './repulsion.ts';
import type { Seams } from './seams.ts';
import type { Triangulation } from './triangulation.ts';

export interface PlateSetup {
  readonly grid: Triangulation;
  /** For hierarchical quadrature, the meshes from which `grid` was refined. */
  readonly coarser: readonly Triangulation[];
  readonly seams: Seams;
  readonly element: PlateElement;
  readonly drawing: MeshData;
  readonly law: PlateLaw;
  readonly rho: number;
  readonly q: number;
  readonly sigma: number;
  readonly potential: 'domain' | 'boundary';
  readonly loads: readonly Sampler[];
  readonly isHeld: Uint8Array;
  readonly isClamped: boolean;
}

/** Gaps are looked for up to two of the longest edges. Vertices held at one place count as one. */
export function plateContacts(setup: PlateSetup, values: Float64Array): Contacts {
  const { grid, element, isHeld } = setup;
  const held = element.placeDofs.filter((dof) => isHeld[dof]);
  const twins = new Map<number, number>();
  closePairs(triplesAt(values, held), 1e-9 * grid.diameter, (a, b) => twins.set(held[b], held[a]));
  const triangles = grid.triangles
    .map((vertex) => element.placeDofs[vertex])
    .map((dof) => twins.get(dof) ?? dof);
  return contactsOf(values, triangles, 2 * grid.longestEdge);
}

function repulsionOf(work: Workspace, setup: PlateSetup): PlateRepulsion {
  const { grid, coarser, seams, potential } = setup;
  if (coarser.length > 0) return new HierarchicalRepulsion(work, setup, [...coarser, grid], seams);
  const inner = potential === 'boundary' ? boundaryOf(grid, seams) : undefined;
  return new PlateRepulsion(work, setup, patchesOf(grid, seams), inner);
}

function sceneOf(
  work: Workspace,
  setup: PlateSetup,
  constraint: Constraint,
  repulsion?: PlateRepulsion,
): Scene {
  const { grid, element, seams, drawing } = setup;
  const formulas = ['n = cross(y1, y2); dot(y11 + y22, n) / norm(n) / 2', HESSIAN_SQUARED];
  let kernels: (() => Float64Array)[] | undefined;
  // A frame, the charts and the watch all ask for the contacts of the same values.
  let known: { values: Float64Array; contacts: Contacts } | undefined;
  const contactsAt = (values: Float64Array): Contacts => {
    if (!known?.values.every((value, k) => value === values[k]))
      known = { values: values.slice(), contacts: plateContacts(setup, values) };
    return known.contacts;
  };
  return {
    mesh: drawing,
    view: { field: 'mean curvature', warp: 1, from: [0.9, -1.5, 0.95] },
    fields(values) {
      work.values.set(values);
      kernels ??= formulas.map((formula) => pointKernel(work, element.bendingPoints, { formula }));
      const [means, squares] = kernels.map((kernel) => grid.cellMeans(kernel()));
      const fields = [
        scalarField('mean curvature', means, 'cell'),
        scalarField('curvature', squares.map(Math.sqrt), 'cell'),
        scalarField('metric error', ...element.drawErrors(violations(constraint, values))),
        displacementField(triplesAt(values, element.placeDofs), drawing.points),
        labelField('intersections', contactsAt(values).isCut, ['clear', 'cut']),
      ];
      if (!repulsion) return fields;
      const density = repulsion.density();
      return [
        ...fields,
        scalarField(
          'tangent-point density',
          Float64Array.from(seams.nodeOf, (node) => density[node]),
        ),
        vectorField('repulsive force', triplesAt(repulsion.force(), seams.nodeOf)),
        vectorField('pseudo-force', triplesAt(repulsion.pseudoForce(values), seams.nodeOf)),
      ];
    },
    samples: repulsion && ((values) => ({ 'Smallest gap': { gap: contactsAt(values).gap } })),
    watches: [
      (values) => {
        const cut = contactsAt(values).isCut.indexOf(1);
        if (cut < 0) return undefined;
        const advice = repulsion
          ? 'Use a finer mesh, or a larger rho or q.'
          : 'With rho = 0 nothing prevents that.';
        return `the plate passes through itself near ${grid.describe(grid.triangles[3 * cut])}. ${advice}`;
      },
    ],
  };
}

export function plateModel(arena: Arena, setup: PlateSetup): FlowModel {
  const { grid, element, law, loads, isHeld } = setup;
  const { bendingPoints: points, perNode, coordinates, placeDofs, groupPlaces } = element;
  const work = createWorkspace(arena, 3 * isHeld.length);
  const bending = law.bendingAt(points.places);
  const terms = [pointEnergy('bending', work, points, bending)];
  if (law.isBilayer) {
    const own = element.curvaturePoints();
    terms.push(pointEnergy('bending', work, own, law.bilayerAt(own.places)));
  }
  for (const load of loads) {
    const own = element.loadPoints();
    const data = { f: { shape: [3], values: load(own.places) } };
    terms.push(pointEnergy('load', work, own, { formula: '-dot(f, y)', data }));
  }
  const layout = {
    blockSize: perNode,
    pattern: patternOf(points, perNode, isHeld.length / perNode),
  };
  const metric = quadraticForm(work, layout, points, { formula: `(${HESSIAN_SQUARED}) / 2` });
  // Without a clamp, ‖D²y‖ is no norm. This much mass is far below that of any bending mode.
  const mass = setup.isClamped ? 0 : grid.diameter ** -4;
  grid.lumpedAreas.forEach((area, vertex) => {
    metric.values[entryIndex(metric, placeDofs[vertex], placeDofs[vertex])] += mass * area;
  });
  const stiffness = quadraticForm(work, layout, points, bending);
  const constraint = element.constraint(law.metric);
  const repulsion = setup.rho > 0 ? repulsionOf(work, setup) : undefined;
  return {
    problem: {
      work,
      terms: repulsion ? [...terms, repulsion] : terms,
      fields: [{ first: 0, metric, stiffness, isHeld, constraint, coordinates }],
      adapt:
        repulsion instanceof HierarchicalRepulsion
          ? (values) => repulsion.adapt(values)
          : undefined,
    },
    scene: sceneOf(work, setup, constraint, repulsion),
    placeOf: (group) => briefPoint(groupPlaces.subarray(3 * group, 3 * group + 2)),
  };
}
