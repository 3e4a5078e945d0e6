import { InputError, requireChoice, requireKnownKeys } from '../../errors.ts';
import { type Domain, domainDimension, regionDomain, regionOrBody } from '../../fem/domain.ts';
import type { PlaceFormulas, Value } from '../../fem/place-formula.ts';
import { Sampler } from '../../fem/sampler.ts';
import type { Space } from '../../fem/space.ts';
import { evaluate, type Scope } from '../../formula/evaluate.ts';
import { mul, neg, ONE, type Scalar, times, ZERO } from '../../formula/scalar.ts';
import { cofactor, identity, plus, product, vector } from '../../formula/tensor.ts';
import { range } from '../../linalg/vector.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { outputs } from '../../run/outputs.ts';
import { findIndenter, Indenter, type IndenterOptions } from '../../stepping/indenter.ts';
import { StagedProblem } from '../../stepping/staged-problem.ts';
import type { Kinematics } from './kinematics.ts';
import { requireSupported } from './rigid-motion.ts';

/** Components by name, a list of all components, or one formula whose value is a vector. */
export type VectorValue = { x?: Value; y?: Value; z?: Value } | readonly Value[] | string;

/** The directions that a support holds. */
export type Directions = 'x' | 'y' | 'z' | 'xy' | 'xz' | 'yz' | 'xyz';

/** What supports and loads need to know of a body. Its space's first field is the displacement. */
export interface DeformableBody {
  readonly mesh: Mesh;
  readonly space: Space;
  readonly formulas: PlaceFormulas;
  readonly kinematics: Kinematics;
  readonly isFinite: boolean;
  /** Its largest elastic modulus, from which an indenter's penalty follows. */
  readonly stiffness?: number;
  /** The nodes on the axis of an axisymmetric body. */
  readonly axisNodes?: Int32Array;
}

/** The mechanical supports and loads, which all models of a deforming body share. */
export abstract class LoadedBody<Body extends DeformableBody> {
  protected readonly body: Body;
  protected readonly problem: StagedProblem;

  protected constructor(body: Body, options: { isSudden?: boolean } = {}) {
    this.body = body;
    this.problem = new StagedProblem(body.space, body.formulas, options);
  }

  /**
   * Holds a region where it is, in all directions or in those named.
   * @example body.fix('base').fix('symmetry', 'x')
   */
  fix(region: string, directions?: Directions): this {
    const { axes } = this;
    if (
      directions !== undefined &&
      (typeof directions !== 'string' || directions === ('' as string))
    ) {
      throw new InputError(
        "fix takes its directions as text, such as 'x' or 'xy'. To prescribe a value, use move.",
      );
    }
    for (const axis of directions ?? axes) {
      const component = axes.indexOf(requireChoice('A direction', axis, axes));
      this.problem.conditions.support(region, this.body.space.fields[0], component);
    }
    return this;
  }

  /**
   * Prescribes the displacement of a region. Components that are left out stay free.
   * @example body.move('flange', { x: 0, z: '12 * t' })
   */
  move(region: string, displacement: VectorValue): this {
    this.components('move', displacement, this.body.formulas.scope).forEach((target, component) => {
      if (target)
        this.problem.conditions.support(region, this.body.space.fields[0], component, target);
    });
    return this;
  }

  /** Applies a force for each unit of undeformed area. Its formula may use the normal `N`. */
  traction(region: string, traction: VectorValue): this {
    const { mesh, formulas } = this.body;
    const domain = regionDomain(mesh, region, {
      dimensions: [mesh.dimension - 1],
      purpose: 'A traction',
    });
    return this.load(
      'traction',
      region,
      domain,
      this.components('traction', traction, formulas.boundaryScope),
    );
  }

  /** Applies a pressure; a positive one pushes. At finite strain it follows the deformed surface. */
  pressure(region: string, pressure: Value): this {
    const { mesh, space, formulas, kinematics, isFinite } = this.body;
    const domain = regionDomain(mesh, region, {
      dimensions: [mesh.dimension - 1],
      purpose: 'A pressure',
      needsNormal: true,
    });
    const p = formulas.scalar('The pressure', pressure, formulas.boundaryScope);
    const normal = vector(range(3).map((axis) => space.normal[axis] ?? ZERO));
    // Nanson's formula. It needs only derivatives along the surface.
    const area = isFinite
      ? product(cofactor(plus(identity(3), kinematics.displacementGradient)), normal)
      : normal;
    return this.load(
      'pressure',
      region,
      domain,
      area.entries.map((entry) => neg(mul(p, entry))),
    );
  }

  /** Spreads a total force evenly over a region of points, edges, faces or cells. */
  force(region: string, force: VectorValue): this {
    const { mesh, space, formulas, kinematics } = this.body;
    const domain = regionDomain(mesh, region, {
      dimensions: range(mesh.dimension + 1).reverse(),
      purpose: 'A force',
    });
    const weight = domainDimension(domain) === 0 ? ONE : kinematics.weight;
    const [measure] = new Sampler(space, domain, { parameters: [], accuracy: 'mass' }, [
      weight,
    ]).integrate(this.problem.solution);
    const density = this.components('force', force, formulas.scope).map(
      (entry) => entry && times(1 / measure, entry),
    );
    return this.load('force', region, domain, density, weight);
  }

  /**
   * Applies a force for each unit of undeformed volume, to the whole body or to a region.
   * @example body.bodyForce({ z: -density * 9.81 })
   */
  bodyForce(force: VectorValue, region?: string): this {
    const { mesh, formulas } = this.body;
    const domain = regionOrBody(mesh, region, {
      dimensions: [mesh.dimension],
      purpose: 'A body force',
    });
    return this.load(
      'body force',
      region ?? 'body',
      domain,
      this.components('bodyForce', force, formulas.scope),
    );
  }

  /**
   * Ties two regions whose meshes match: u(image) = u(source) + jump. Without arguments it ties
   * the nodes that the mesh file declares periodic.
   * @example cell.periodic('x0', 'x1', { x: 0.01 }).periodic('y0', 'y1')
   */
  periodic(source?: string, image?: string, jump?: VectorValue): this {
    const { space, formulas } = this.body;
    const jumps = jump === undefined ? [] : this.components('periodic', jump, formulas.scope);
    this.problem.conditions.tie(
      source,
      image,
      new Map(space.fields[0].value.map((key, c) => [key, jumps[c] ?? ZERO])),
    );
    return this;
  }

  /**
   * Adds a rigid, frictionless sphere that a boundary region cannot enter. In a plane body it is a
   * cylinder along z.
   * @example body.indenter('y1', { radius: 5, centre: [0, 5] }).moveIndenter({ y: -0.1 })
   */
  indenter(region: string, options: IndenterOptions): this {
    const { space, kinematics, stiffness } = this.body;
    const { indenters } = this.problem.conditions;
    if (indenters.some((other) => other.region === region))
      throw new InputError(`'${region}' has an indenter already. To move it, use moveIndenter.`);
    const { weight, analysis } = kinematics;
    const body = { space, weight, stiffness, isRevolved: analysis === 'axisymmetric' };
    indenters.push(new Indenter(body, region, options));
    return this;
  }

  /**
   * Displaces an indenter from where it was added. Components that are left out go on as before.
   * Where there are several, `region` says which one is meant.
   */
  moveIndenter(displacement: VectorValue, region?: string): this {
    const { scope, time } = this.body.formulas;
    const indenter = findIndenter(this.problem.conditions.indenters, region);
    indenter.move(this.components('moveIndenter', displacement, scope), time);
    return this;
  }

  /** Takes away a region's supports and loads. Their forces fall to zero over the next stage. */
  release(region: string): this {
    this.problem.conditions.release(region);
    return this;
  }

  /** @internal The nodes on the axis of revolution stay on it. */
  holdAxis(): void {
    const { axisNodes, space } = this.body;
    if (axisNodes?.length)
      this.problem.conditions.support(
        'axis of revolution',
        space.fields[0],
        0,
        undefined,
        axisNodes,
      );
  }

  /** Completes the supports, and refuses those that leave a rigid motion. */
  protected requireSupported(): void {
    this.holdAxis();
    // A preview is how one finds the support that is missing.
    if (outputs.host.endPreview) return;
    const { mesh, space, kinematics } = this.body;
    const { tiedNodes, supports: all } = this.problem.conditions;
    const supports = all.filter(({ field }) => field === space.fields[0]);
    requireSupported(mesh, kinematics.analysis, { supports, tiedNodes });
    if (
      space.fields[0].components > mesh.dimension &&
      !supports.some(({ component }) => component === 2)
    )
      throw new InputError(
        'The body is not supported: it is free to move along z as a rigid body. Hold it with fix or move.',
      );
  }

  private get axes(): string[] {
    return ['x', 'y', 'z'].slice(0, this.body.space.fields[0].components);
  }

  protected components(
    owner: string,
    given: VectorValue,
    scope: Scope,
  ): readonly (Scalar | undefined)[] {
    const { axes } = this;
    if (typeof given === 'string') return evaluate(given, scope, [axes.length]).entries;
    if (!Array.isArray(given)) requireKnownKeys(owner, given, axes);
    else if (given.length !== axes.length)
      throw new InputError(`${owner} needs ${axes.length} components.`);
    const values = new Map<string, Value>(Object.entries(given));
    if (values.size === 0) throw new InputError(`${owner} needs at least one component.`);
    return axes.map((axis, k) => {
      const key = Array.isArray(given) ? String(k) : axis;
      return values.has(key)
        ? this.body.formulas.scalar(`${axis} in ${owner}`, values.get(key) as Value, scope)
        : undefined;
    });
  }

  private load(
    kind: string,
    region: string,
    domain: Domain,
    density: readonly (Scalar | undefined)[],
    weight = this.body.kinematics.weight,
  ): this {
    const fluxes = this.body.space.fields[0].value.map(
      (key, c) => [key, neg(mul(weight, density[c] ?? ZERO))] as const,
    );
    this.problem.conditions.load(kind, region, domain, new Map(fluxes));
    return this;
  }
}
