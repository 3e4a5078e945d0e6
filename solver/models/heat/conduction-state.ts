import { InputError } from '../../errors.ts';
import { type Domain, domainDimension, regionOrBody } from '../../fem/domain.ts';
import { interpolateAt } from '../../fem/interpolation.ts';
import type { PlaceFormulas, Value } from '../../fem/place-formula.ts';
import { recoverAtNodes } from '../../fem/recovery.ts';
import { Sampler } from '../../fem/sampler.ts';
import type { Space } from '../../fem/space.ts';
import { mul, type Scalar } from '../../formula/scalar.ts';
import { scalar } from '../../formula/tensor.ts';
import { locate } from '../../mesh/locate.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import type { FrameField } from '../../run/events.ts';
import { scalarField, vectorField } from '../../run/frame-fields.ts';
import type { Solution } from '../../stepping/staged-problem.ts';

export interface ThermalBody {
  readonly space: Space;
  readonly formulas: PlaceFormulas;
  /** Turns an integral over the mesh into one over the body. */
  readonly weight: Scalar;
  readonly parts: readonly { domain: Domain; flux: readonly Scalar[] }[];
}

const fluxSamplers = new WeakMap<ThermalBody, Sampler[]>();

/** The temperatures of a body at one time. */
export class ConductionState {
  private readonly body: ThermalBody;
  private readonly solution: Solution;

  /** @internal */
  constructor(body: ThermalBody, solution: Solution) {
    this.body = body;
    this.solution = solution;
  }

  get time(): number {
    return this.solution.time;
  }

  get mesh(): Mesh {
    return this.body.space.mesh;
  }

  nodalTemperatures(): Float64Array {
    return this.solution.values.slice(0, this.mesh.nodeCount);
  }

  /** The heat flux, with two or three components for each node in turn. */
  nodalFluxes(): Float64Array {
    const { body } = this;
    const problem = { parameters: [body.formulas.time], accuracy: 'stiffness' } as const;
    const samplers =
      fluxSamplers.get(body) ??
      body.parts.map(({ domain, flux }) => new Sampler(body.space, domain, problem, flux));
    fluxSamplers.set(body, samplers);
    return recoverAtNodes(samplers, this.solution, this.mesh.nodeCount);
  }

  temperature(place: readonly number[]): number {
    return interpolateAt(
      this.mesh,
      locate(this.mesh, place),
      this.body.space.fields[0],
      this.solution.values,
    )[0];
  }

  /** The heat that flows in, for each unit of time, where a region's temperature is prescribed. */
  heatFlow(region: string): number {
    const { supports, forces } = this.solution;
    const own = supports.find((support) => support.region === region);
    if (own) return own.indices.reduce((sum, index) => sum + forces[index], 0);
    throw new InputError(
      `'${region}' has no prescribed temperature. For a flux or convection, integrate its formula.`,
    );
  }

  /**
   * Integrates a formula of the place, the time and `T` over the body, or a region of it.
   * @example const loss = state.integrate('25 * (T - 20)', 'outside');
   */
  integrate(integrand: Value, region?: string): number {
    const { space, formulas, weight } = this.body;
    const { mesh } = this;
    const domain = regionOrBody(mesh, region, {
      dimensions: [mesh.dimension, mesh.dimension - 1],
      purpose: 'An integral',
    });
    const scope = {
      ...(domainDimension(domain) < mesh.dimension ? formulas.boundaryScope : formulas.scope),
      T: scalar(space.fields[0].value[0]),
    };
    const density = mul(weight, formulas.scalar('The integrand', integrand, scope));
    return new Sampler(space, domain, { parameters: [formulas.time], accuracy: 'fine' }, [
      density,
    ]).integrate(this.solution)[0];
  }

  /** @internal */
  frameFields(): FrameField[] {
    return [
      scalarField('temperature', this.nodalTemperatures()),
      vectorField('flux', this.nodalFluxes(), this.mesh.dimension),
    ];
  }
}
