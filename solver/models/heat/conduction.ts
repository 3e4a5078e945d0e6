import { InputError, requireChoice, requireKnownKeys, requirePositive } from '../../errors.ts';
import type { Term } from '../../fem/assembler.ts';
import { checkBody } from '../../fem/body-check.ts';
import {
  cellDomain,
  type Domain,
  regionCells,
  regionDomain,
  regionOrBody,
} from '../../fem/domain.ts';
import { residualForm } from '../../fem/form.ts';
import { PlaceFormulas, type Value } from '../../fem/place-formula.ts';
import { Space } from '../../fem/space.ts';
import { type Constants, evaluate, type Scope } from '../../formula/evaluate.ts';
import {
  add,
  constant,
  min,
  mul,
  neg,
  type Scalar,
  sub,
  times,
  variable,
} from '../../formula/scalar.ts';
import { product, sameShape, scalar, scale, vector } from '../../formula/tensor.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { outputs } from '../../run/outputs.ts';
import { type SolveOptions, StagedProblem } from '../../stepping/staged-problem.ts';
import { ConductionState, type ThermalBody } from './conduction-state.ts';

/** Numbers, or formulas of the place, the time and the temperature `T`. */
export interface ThermalMaterial {
  /** A formula may also give a tensor. */
  conductivity: Value;
  /** Density times specific heat. Only a transient problem needs it. */
  capacity?: Value;
}

export interface ConductionOptions extends Partial<ThermalMaterial> {
  /** Other properties in named regions. */
  materials?: Readonly<Record<string, ThermalMaterial>>;
  /** The temperature at t = 0; or for a steady problem, the first guess. The default is 0. */
  initial?: Value;
  /** For a 2D mesh: a sheet of some thickness, 1 by default, or a body of revolution about y. */
  analysis?: 'plane' | 'axisymmetric';
  thickness?: number;
  constants?: Constants;
}

function weightOf(
  { dimension, position, mesh }: Space,
  { analysis, thickness }: ConductionOptions,
): Scalar {
  if (dimension === 3 && (analysis || thickness))
    throw new InputError('analysis and thickness belong to 2D meshes.');
  if (requireChoice('analysis', analysis ?? 'plane', ['plane', 'axisymmetric']) === 'plane')
    return constant(requirePositive('thickness', thickness ?? 1));
  const { min, max } = mesh.boundingBox;
  if (thickness || min[0] < -1e-9 * max[0])
    throw new InputError(
      'An axisymmetric body has no thickness, and x is its radius, which cannot be negative.',
    );
  return times(2 * Math.PI, position[0]);
}

/** Each material with its cells. Where regions overlap, the later one counts. */
function partsOf(
  mesh: Mesh,
  { conductivity, capacity, materials = {} }: ConductionOptions,
): { label: string; material: ThermalMaterial; cells: Int32Array }[] {
  const { bodyCells, cellCount } = mesh.topology;
  const owners = new Int32Array(cellCount).fill(-1);
  const entries = Object.entries(materials);
  entries.forEach(([region, material], k) => {
    requireKnownKeys(`The material of '${region}'`, material, ['conductivity', 'capacity']);
    for (const cell of regionCells(mesh, region, {
      dimensions: [mesh.dimension],
      purpose: 'A material',
    }))
      owners[cell] = k;
  });
  return [['body', {}] as const, ...entries].flatMap(([label, given], k) => {
    const [cells, material] = [
      bodyCells.filter((cell) => owners[cell] === k - 1),
      { conductivity, capacity, ...given },
    ];
    if (cells.length === 0) return [];
    if (material.conductivity === undefined)
      throw new InputError(
        `${cells.length} cells have no conductivity, such as ${mesh.describeCell(cells[0])}.`,
      );
    return [{ label, cells, material: material as ThermalMaterial }];
  });
}

/**
 * A body that conducts heat. Edges without a condition are insulated. With a capacity the problem
 * is transient, and conditions hold at once; without one, they grow over their stage like loads.
 */
export class Conduction {
  private readonly body: ThermalBody;
  private readonly problem: StagedProblem;
  private readonly terms: Term[];
  private readonly isTransient: boolean;
  /** The rate is this times the temperature, plus the second field. */
  private readonly rateFactor = variable();
  private readonly cooled = new Set<string>();

  /** @internal */
  constructor(given: Mesh, options: ConductionOptions) {
    const { mesh } = checkBody(given);
    const parts = partsOf(mesh, options);
    const bare = parts.find(({ material }) => material.capacity === undefined);
    this.isTransient = parts.some(({ material }) => material.capacity !== undefined);
    if (bare && this.isTransient)
      throw new InputError(`'${bare.label}' has no capacity, but other regions have.`);
    const field = { components: 1, interpolation: 'mesh' } as const;
    const space = new Space(mesh, [
      { ...field, name: 'temperature' },
      ...(this.isTransient ? [{ ...field, name: 'past', isGiven: true }] : []),
    ]);
    if (Object.hasOwn(options.constants ?? {}, 'T'))
      throw new InputError("A constant cannot be called 'T': that is the temperature.");
    const formulas = new PlaceFormulas(space, options.constants);
    const [
      {
        value: [T],
        gradient: [slopes],
      },
      past,
    ] = space.fields;
    const [weight, scope] = [weightOf(space, options), { ...formulas.scope, T: scalar(T) }];
    const conducting = parts.map(({ label, cells, material }) => {
      const { flux, diagonal: positive } = fourierLaw(material.conductivity, scope, slopes);
      const fluxes = new Map(slopes.map((slope, axis) => [slope, neg(mul(weight, flux[axis]))]));
      if (material.capacity !== undefined) {
        const capacity =
          typeof material.capacity === 'string'
            ? formulas.scalar('capacity', material.capacity, scope)
            : constant(requirePositive('capacity', material.capacity));
        positive.push(capacity);
        fluxes.set(T, mul(mul(weight, capacity), add(mul(this.rateFactor, T), past.value[0])));
      }
      const form = residualForm(space, fluxes, {
        parameters: [formulas.time, ...(past ? [this.rateFactor] : [])],
        accuracy: 'mass',
        admissible: positive.reduce(min),
      });
      return {
        label: `the conduction in '${label}'`,
        inadmissible: 'has a conductivity or capacity that is not positive',
        domain: cellDomain(mesh, cells),
        form,
        flux,
      };
    });
    this.terms = conducting;
    this.body = { space, formulas, weight, parts: conducting };
    this.problem = new StagedProblem(space, formulas, { isSudden: this.isTransient });
    const nodes = mesh.bodyNodes();
    formulas
      .atNodes(formulas.scalar('initial', options.initial ?? 0), nodes)
      .at(0)
      .forEach((value, k) => (this.problem.solution.values[nodes[k]] = value));
  }

  /** Prescribes the temperature of a region. */
  temperature(region: string, value: Value): this {
    const { space, formulas } = this.body;
    this.problem.conditions.support(
      region,
      space.fields[0],
      0,
      formulas.scalar('The temperature', value),
    );
    return this;
  }

  /**
   * Lets heat flow in, for each unit of area. Its formula may use `T`, as radiation does.
   * @example body.flux('top', '5.67e-8 * (300^4 - T^4)')
   */
  flux(region: string, inflow: Value): this {
    if (typeof inflow === 'string' && /\bT\b/.test(inflow)) this.cooled.add(region);
    return this.heat('flux', region, this.surface(region, 'A flux'), (read) =>
      read('The flux', inflow),
    );
  }

  /** Exchanges heat with a fluid: the inflow is the coefficient times (ambient − T). */
  convection(region: string, fluid: { coefficient: Value; ambient: Value }): this {
    requireKnownKeys('convection', fluid, ['coefficient', 'ambient']);
    if (typeof fluid.coefficient === 'number') requirePositive('coefficient', fluid.coefficient);
    this.cooled.add(region);
    const [T] = this.body.space.fields[0].value;
    return this.heat('convection', region, this.surface(region, 'Convection'), (read) =>
      mul(read('coefficient', fluid.coefficient), sub(read('ambient', fluid.ambient), T)),
    );
  }

  /** Releases heat, for each unit of volume, in the whole body or in a region. */
  source(power: Value, region?: string): this {
    const { mesh } = this.body.space;
    const domain = regionOrBody(mesh, region, {
      dimensions: [mesh.dimension],
      purpose: 'A source',
    });
    if (typeof power === 'string' && /\bT\b/.test(power)) this.cooled.add(region ?? 'body');
    return this.heat('source', region ?? 'body', domain, (read) => read('The source', power));
  }

  /** Takes away a region's conditions, so that it is insulated. */
  release(region: string): this {
    this.problem.conditions.release(region);
    this.cooled.delete(region);
    return this;
  }

  /**
   * Solves one stage. A transient one steps by BDF2, so give it `until` and `steps`.
   * @example const state = await body.solve({ until: 60, steps: 100 });
   */
  async solve(options: SolveOptions<ConductionState> = {}): Promise<ConductionState> {
    const { body, problem, isTransient } = this;
    if (
      !isTransient &&
      problem.conditions.supports.length + this.cooled.size === 0 &&
      !outputs.host.endPreview
    )
      throw new InputError(
        'Nothing sets the level of the temperature. A steady problem needs a temperature or convection somewhere.',
      );
    if (isTransient && options.steps === undefined)
      throw new InputError('A transient solve needs steps, and usually until.');
    outputs.usesMethod('heat-optimal-stencils');
    outputs.view({ field: 'temperature' }, true);
    const count = body.space.mesh.nodeCount;
    return problem.solve(
      {
        terms: this.terms,
        saddlePoint: false,
        valueSize: 0,
        advice:
          'Conductivity and capacity must stay positive, and every part of a steady body needs a temperature or convection.',
        toState: (solution) => new ConductionState(body, solution),
        frameFields: (state) => state.frameFields(),
        prepare: !isTransient
          ? undefined
          : ({ from, to, values, rate, lastStep }) => {
              // BDF2 for unequal steps: Ṫ = (1 + w) (T − T₀)/Δt − w Ṫ₀, with the last step's mean rate Ṫ₀.
              const w = lastStep > 0 ? (to - from) / (to - from + lastStep) : 0;
              const factor = (1 + w) / (to - from);
              for (let node = 0; node < count; node++)
                values[count + node] = -factor * problem.solution.values[node] - w * rate[node];
              return new Map([[this.rateFactor, factor]]);
            },
      },
      options,
    );
  }

  private surface(region: string, purpose: string): Domain {
    const { mesh } = this.body.space;
    return regionDomain(mesh, region, { dimensions: [mesh.dimension - 1], purpose });
  }

  private heat(
    kind: string,
    region: string,
    domain: Domain,
    inflow: (read: (name: string, value: Value) => Scalar) => Scalar,
  ): this {
    const { space, formulas, weight } = this.body;
    const [T] = space.fields[0].value;
    const scope = {
      ...(kind === 'source' ? formulas.scope : formulas.boundaryScope),
      T: scalar(T),
    };
    this.problem.conditions.load(
      kind,
      region,
      domain,
      new Map([
        [
          T,
          neg(
            mul(
              weight,
              inflow((name, value) => formulas.scalar(name, value, scope)),
            ),
          ),
        ],
      ]),
    );
    return this;
  }
}

/** Fourier's law, q = −k ∇T. */
function fourierLaw(
  conductivity: Value,
  scope: Scope,
  slopes: readonly Scalar[],
): { flux: Scalar[]; diagonal: Scalar[] } {
  const k =
    typeof conductivity === 'string'
      ? evaluate(conductivity, scope)
      : scalar(constant(requirePositive('conductivity', conductivity)));
  if (k.shape.length > 0 && !sameShape(k.shape, [slopes.length, slopes.length]))
    throw new InputError(
      `conductivity must be a number or a ${slopes.length}×${slopes.length} tensor.`,
    );
  const pull =
    k.shape.length === 0 ? scale(k.entries[0], vector(slopes)) : product(k, vector(slopes));
  return {
    flux: pull.entries.map(neg),
    diagonal: k.entries.filter((_, place) => place % (slopes.length + 1) === 0),
  };
}

/**
 * Heat conduction by finite elements, on any mesh.
 * @example
 * const wall = conduction(mesh, { conductivity: '50 - 0.02 * T' })
 *   .temperature('inside', 400)
 *   .convection('outside', { coefficient: 25, ambient: 20 });
 */
export function conduction(mesh: Mesh, options: ConductionOptions): Conduction {
  requireKnownKeys('conduction', options, [
    'conductivity',
    'capacity',
    'materials',
    'initial',
    'analysis',
    'thickness',
    'constants',
  ]);
  return new Conduction(mesh, options);
}
