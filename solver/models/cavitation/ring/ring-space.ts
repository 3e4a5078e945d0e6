/** The discrete energy of a ring, as forms in its own coordinates. */
import { InputError } from '../../../errors.ts';
import type { Term } from '../../../fem/assembler.ts';
import { cellDomain, type Domain, regionDomain } from '../../../fem/domain.ts';
import { energyForm, type Form } from '../../../fem/form.ts';
import { type Numbering, numberUnknowns } from '../../../fem/numbering.ts';
import { type Value, withConstants } from '../../../fem/place-formula.ts';
import type { Accuracy } from '../../../fem/quadrature.ts';
import { Sampler, type Snapshot } from '../../../fem/sampler.ts';
import { Space } from '../../../fem/space.ts';
import { jacobian } from '../../../formula/differentiate.ts';
import { type Constants, evaluate, type Scope } from '../../../formula/evaluate.ts';
import {
  add,
  constant,
  div,
  less,
  min,
  mul,
  type Scalar,
  select,
  sub,
  variable,
  ZERO,
} from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import type { PlaneEnergy } from '../energy.ts';
import { scalarValue } from '../maps.ts';
import type { RingGeometry } from './geometry.ts';
import type { RingMesh } from './ring-mesh.ts';

/** Dead loads. Each has two numbers, or formulas of the undeformed `x` and `y`. */
export interface RingLoads {
  /** For each unit of undeformed area. */
  bodyForce?: readonly Value[];
  /** On the flaw, for each unit of its undeformed length. `N` points out of the body. */
  traction?: readonly Value[];
  constants?: Constants;
}

export const snapshotOf = (values: Float64Array): Snapshot => ({ values, parameters: new Map() });

function work(name: string, load: readonly Value[] = [0, 0], u: T.Tensor, scope: Scope): Scalar {
  if (!Array.isArray(load) || load.length !== 2)
    throw new InputError(`${name} must be a list of two numbers or formulas.`);
  return T.inner(T.stack(load.map((own: Value) => scalarValue(name, own, scope))), u);
}

export class RingSpace {
  readonly ring: RingMesh;
  readonly energy: PlaneEnergy;
  readonly space: Space;
  readonly numbering: Numbering;
  readonly terms: Term[];
  /** The tangent is curvature · Hessian + shift · metric. */
  readonly curvature = variable();
  readonly shift = variable();
  /** x and y of each node. */
  readonly places: Float64Array;
  /** What formulas of the solution may use. Here `u` is the deformed place. */
  readonly scope: Scope;
  readonly F: T.Tensor;
  /** The undeformed area for each unit of w and θ. */
  readonly area: Scalar;
  private readonly cells: Domain;
  private readonly energies: Sampler[];

  /** A mesh of the first order gets straight sides, from its nodes' places. */
  constructor(ring: RingMesh, geometry: RingGeometry, energy: PlaneEnergy, loads: RingLoads) {
    [this.ring, this.energy] = [ring, energy];
    const mesh = loads.traction ? ring.mesh.nameBoundary('flaw', (w) => w === 0) : ring.mesh;
    const isStraight = mesh.blocks[0].type === 'triangle';
    const field = { components: 2, interpolation: 'mesh' } as const;
    const space = (this.space = new Space(mesh, [
      { name: 'u', ...field },
      ...(isStraight ? [{ name: 'place', isGiven: true, ...field }] : []),
    ]));
    const pairs = [...ring.closedOf].flatMap((closed, node) =>
      ring.originals[closed] === node ? [] : [node, ring.originals[closed]],
    );
    this.numbering = numberUnknowns(space, [Int32Array.from(pairs)]);
    this.places = geometry.places(mesh.points.filter((_, k) => k % 3 < 2));
    this.cells = cellDomain(mesh, mesh.topology.bodyCells);

    const [own, given] = space.fields;
    const rows = (entries: readonly (readonly Scalar[])[]): T.Tensor =>
      T.stack(entries.map(T.vector));
    const X = isStraight ? T.vector(given.value) : geometry.place(space.position);
    const G = rows(isStraight ? given.gradient : jacobian(X.entries, space.position));
    const [u, gradient] = [T.vector(own.value), rows(own.gradient)];
    const F = (this.F = T.product(gradient, T.inverse(G)));
    const area = (this.area = T.determinant(G));
    const [x, y] = X.entries.map(T.scalar);
    const place = withConstants({ X, x, y }, loads.constants ?? {});
    const [J, W] = [T.determinant(F), energy.density(F)];
    this.scope = { ...place, u, F, J: T.scalar(J), W: T.scalar(W) };

    const density = mul(area, sub(W, work('bodyForce', loads.bodyForce, u, place)));
    const options = { parameters: [this.curvature, this.shift], accuracy: 'quintic' } as const;
    const form = this.withMetric(energyForm(space, density, options), F);
    this.terms = [{ label: 'the energy', domain: this.cells, form }];
    const admitted = select(less(ZERO, min(area, J)), density, constant(Infinity));
    this.energies = [this.sampler([admitted])];
    if (!loads.traction) return;

    const length = T.asScalar(evaluate('norm([G.xy, G.yy])', { G }));
    const N = T.map(evaluate('[-G.yy, G.xy]', { G }), (entry) => div(entry, length));
    const line = mul(length, sub(ZERO, work('traction', loads.traction, u, { N, ...place })));
    const domain = regionDomain(mesh, 'flaw', { dimensions: [1], purpose: 'A traction' });
    this.terms.push({ label: 'the traction', domain, form: energyForm(space, line, options) });
    this.energies.push(new Sampler(space, domain, { parameters: [], accuracy: 'quintic' }, [line]));
  }

  /** All values of the space, from x and y of the deformed nodes. */
  valuesFor(deformed: Float64Array): Float64Array {
    const values = new Float64Array(this.space.valueCount);
    values.set(this.places, values.length - this.places.length);
    values.set(deformed);
    return values;
  }

  /** It is infinite unless det F is positive at every quadrature point. */
  energyOf(values: Float64Array): number {
    const total = this.energies.reduce((sum, own) => sum + own.integrate(snapshotOf(values))[0], 0);
    return Number.isFinite(total) ? total : Infinity;
  }

  /** Its weights are for w and θ, and lack the factor `area`. */
  sampler(expressions: readonly Scalar[], accuracy: Accuracy = 'quintic'): Sampler {
    return new Sampler(this.space, this.cells, { parameters: [], accuracy }, expressions);
  }

  /** The metric is the Laplacian with Picard's weight, κ p |F|^(p − 2). */
  private withMetric(form: Form, F: T.Tensor): Form {
    const { growth, stiffness } = this.energy;
    const isSoft = growth.exponent >= 1 && growth.exponent <= 2;
    const weight = isSoft
      ? T.asScalar(evaluate(`${growth.coefficient} * (F:F)^(${growth.exponent / 2 - 1})`, { F }))
      : constant(stiffness);
    const slopes = jacobian(
      F.entries,
      form.slots.map((slot) => slot.variable),
    );
    const factor = mul(this.shift, mul(this.area, weight));
    const column = (k: number): T.Tensor => T.vector(range(4).map((entry) => slopes[entry][k]));
    const tangent = form.tangent.map((row, i) =>
      row.map((entry, j) => {
        const metric = T.inner(column(Math.min(i, j)), column(Math.max(i, j)));
        return add(mul(this.curvature, entry), mul(factor, metric));
      }),
    );
    return { ...form, tangent, linear: false, linearInSought: false };
  }
}
