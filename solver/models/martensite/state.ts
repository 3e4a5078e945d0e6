import { InputError } from '../../errors.ts';
import type { PointProblem } from '../../fem/form.ts';
import { interpolateAt } from '../../fem/interpolation.ts';
import type { Value } from '../../fem/place-formula.ts';
import { recoverAtNodes } from '../../fem/recovery.ts';
import { Sampler } from '../../fem/sampler.ts';
import { dependsOn, mul, type Scalar } from '../../formula/scalar.ts';
import { asScalar, type Tensor } from '../../formula/tensor.ts';
import { locate } from '../../mesh/locate.ts';
import type { FrameField } from '../../run/events.ts';
import { scalarField, tensorField, vectorField } from '../../run/frame-fields.ts';
import { DeformedState, domainWithin } from '../solid/deformed-state.ts';
import type { DeformableBody } from '../solid/loaded-body.ts';
import { chartForces } from '../solid/reaction-chart.ts';
import { listedEntries } from '../solid/stress.ts';

/** What formulas of results may name. */
export type Names = Readonly<Record<string, Tensor>>;

/** Cells with the same equations. */
interface ResultPart {
  readonly cells: Int32Array;
  readonly problem: PointProblem;
  readonly names: Names;
}

export interface TransformingBody extends DeformableBody {
  readonly parts: readonly ResultPart[];
  /** By the key of their outputs; compiled when first asked for. */
  readonly samplers: Map<string, Sampler[]>;
}

/** A transforming body at one time. Places are those in the undeformed body. */
export abstract class MartensiteState<Body extends TransformingBody> extends DeformedState<Body> {
  /** Integrates a formula over the undeformed body, or over a region of its cells. */
  integrate(integrand: Value, region?: string): number {
    const key = JSON.stringify(['integral', integrand, region]);
    return this.integrals(key, (names) => [this.read(integrand, names)], region)[0];
  }

  /**
   * A formula at some places, recovered from the quadrature points.
   * @example const [atCentre] = state.valuesAt('sigma.yy', [[0, 0]]);
   */
  valuesAt(expression: Value, places: readonly (readonly number[])[]): number[] {
    if (!Array.isArray(places)) throw new InputError('valuesAt needs a list of places.');
    const { mesh, space } = this.body;
    const nodal = this.atNodes(`value ${expression}`, (names) => [this.read(expression, names)]);
    const layout = { ...space.fields[0], components: 1 };
    return places.map((place) => interpolateAt(mesh, locate(mesh, place), layout, nodal)[0]);
  }

  /** Charts the force on each region that is moved as a whole, against its motion or against time. */
  protected recordReactions(against: 'Displacement' | 't'): void {
    const { position } = this.body.space;
    const uniform = this.solution.supports.filter(
      ({ target }) => target && !dependsOn([target.expression], position),
    );
    chartForces(this, uniform, against);
  }

  /** A symmetric tensor at the nodes. */
  protected tensorField(name: string, tensor: (names: Names) => Tensor): FrameField {
    const { components } = this.body.space.fields[0];
    const values = this.atNodes(name, (names) => listedEntries(tensor(names), components));
    return tensorField(name, values, components);
  }

  /** Nothing for a body that was given no temperature to follow. */
  protected temperatureFields(isHeated: boolean): FrameField[] {
    const { space } = this.body;
    const values = space.valuesOf(space.fields[space.fields.length - 1], this.solution.values);
    return isHeated ? [scalarField('temperature', values.slice())] : [];
  }

  protected displacementField(): FrameField {
    return vectorField(
      'displacement',
      this.nodalDisplacements(),
      this.body.space.fields[0].components,
    );
  }

  protected integrals(key: string, outputs: (names: Names) => Scalar[], region?: string): number[] {
    const { weight } = this.body.kinematics;
    return this.samplers(key, (names) => outputs(names).map((own) => mul(weight, own)), region)
      .map((sampler) => sampler.integrate(this.solution))
      .reduce((sums, own) => sums.map((sum, k) => sum + own[k]));
  }

  protected namedIntegrals(keys: readonly string[]): number[] {
    return this.integrals(keys.join(), (names) => keys.map((key) => asScalar(names[key])));
  }

  protected atNodes(key: string, outputs: (names: Names) => Scalar[]): Float64Array {
    return recoverAtNodes(this.samplers(key, outputs), this.solution, this.mesh.nodeCount);
  }

  protected samplers(key: string, outputs: (names: Names) => Scalar[], region?: string): Sampler[] {
    const { mesh, space, parts, samplers } = this.body;
    const known = samplers.get(key);
    if (known) return known;
    const made = parts.map(
      ({ cells, problem, names }) =>
        new Sampler(space, domainWithin(mesh, cells, region), problem, outputs(names)),
    );
    samplers.set(key, made);
    return made;
  }

  private read(expression: Value, names: Names): Scalar {
    const { formulas } = this.body;
    return formulas.scalar('The formula', expression, { ...names, ...formulas.scope });
  }
}
