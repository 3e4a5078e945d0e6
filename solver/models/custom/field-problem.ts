import { InputError, requireChoice, requireCount, requireKnownKeys } from '../../errors.ts';
import type { Term } from '../../fem/assembler.ts';
import { checkBody } from '../../fem/body-check.ts';
import { energyForm, residualForm } from '../../fem/form.ts';
import { PlaceFormulas, type Value } from '../../fem/place-formula.ts';
import { type FieldDefinition, Space } from '../../fem/space.ts';
import { gradient } from '../../formula/differentiate.ts';
import type { Constants } from '../../formula/evaluate.ts';
import { dependsOn } from '../../formula/scalar.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { outputs } from '../../run/outputs.ts';
import { type SolveOptions, StagedProblem } from '../../stepping/staged-problem.ts';
import { FieldFormulas } from './field-formulas.ts';
import { FieldState } from './field-state.ts';

export interface FieldOptions {
  /** The default is 1, a scalar. */
  components?: number;
  /** On all nodes of the mesh (the default), linear between corners, or constant on each cell. */
  interpolation?: FieldDefinition['interpolation'];
}

export interface FieldProblemOptions {
  fields: Readonly<Record<string, FieldOptions>>;
  constants?: Constants;
  /** Says that some field is a multiplier, which makes the matrix indefinite. */
  saddlePoint?: boolean;
}

function defineField([name, options]: [string, FieldOptions]): FieldDefinition {
  requireKnownKeys(`The field '${name}'`, options, ['components', 'interpolation']);
  return {
    name,
    components: requireCount('components', options.components ?? 1),
    interpolation: requireChoice('interpolation', options.interpolation ?? 'mesh', [
      'mesh',
      'linear',
      'constant',
    ]),
  };
}

/** Equations for any number of fields, written as energies or weak forms. */
export class FieldProblem {
  private readonly formulas: FieldFormulas;
  private readonly problem: StagedProblem;
  private readonly terms: Term[] = [];
  private readonly saddlePoint: boolean;

  /** @internal */
  constructor(mesh: Mesh, options: FieldProblemOptions) {
    const fields = Object.entries(options.fields ?? {}).map(defineField);
    if (fields.length === 0) throw new InputError('fieldProblem needs at least one field.');
    const space = new Space(checkBody(mesh).mesh, fields);
    const place = new PlaceFormulas(space, options.constants);
    this.formulas = new FieldFormulas(space, place);
    this.problem = new StagedProblem(space, place);
    this.saddlePoint = Boolean(options.saddlePoint);
  }

  /**
   * Adds an energy density, on the whole body or on a region of any dimension.
   * @example problem.energy('k/2 * dot(grad(T), grad(T)) - source * T')
   */
  energy(density: string, region?: string): this {
    const { space, place } = this.formulas;
    const { domain, expression } = this.formulas.integrand(density, region, false);
    const form = energyForm(space, expression, { parameters: [place.time], accuracy: 'mass' });
    this.terms.push({ label: `the energy on '${region ?? 'body'}'`, domain, form });
    return this;
  }

  /**
   * Adds a term of the weak form. `test(e)` is the variation of `e`, and the sum of all terms is 0.
   * @example problem.weakForm('(1 + T^2) * dot(grad(T), test(grad(T))) - source * test(T)')
   */
  weakForm(integrand: string, region?: string): this {
    const { space, place, tests } = this.formulas;
    const { domain, expression } = this.formulas.integrand(integrand, region, true);
    const fluxes = gradient(expression, [...tests.values()]);
    if (!dependsOn([expression], [...tests.values()]) || dependsOn(fluxes, [...tests.values()])) {
      throw new InputError(
        'A weak form must be linear in test(...): each of its terms needs it once.',
      );
    }
    const byVariable = new Map([...tests.keys()].map((key, k) => [key, fluxes[k]]));
    const form = residualForm(space, byVariable, { parameters: [place.time], accuracy: 'mass' });
    this.terms.push({ label: `the weak form on '${region ?? 'body'}'`, domain, form });
    return this;
  }

  /**
   * Prescribes fields on a region. In a list of components, `null` leaves one free.
   * @example problem.prescribe('x0', { T: 20, u: [0, null] })
   */
  prescribe(
    region: string,
    values: Readonly<Record<string, Value | readonly (Value | null)[]>>,
  ): this {
    for (const [name, given] of Object.entries(values)) {
      const field = this.formulas.field(name);
      const list = typeof given === 'object' ? given : [given];
      if (list?.length !== field.components)
        throw new InputError(`'${name}' has ${field.components} components.`);
      list.forEach((value, component) => {
        if (value !== null)
          this.problem.conditions.support(
            region,
            field,
            component,
            this.formulas.place.scalar(name, value),
          );
      });
    }
    return this;
  }

  /** Ties all fields between two regions, or without arguments where the mesh file says. */
  periodic(source?: string, image?: string): this {
    this.problem.conditions.tie(source, image, new Map());
    return this;
  }

  /** Solves one stage, starting from zero fields or from the last stage. */
  async solve(options: SolveOptions<FieldState> = {}): Promise<FieldState> {
    const { terms, saddlePoint, formulas } = this;
    const idle = formulas.space.fields.find(
      (field) => !terms.some(({ form }) => form.slots.some((slot) => slot.field === field)),
    );
    if (idle) throw new InputError(`The field '${idle.name}' appears in no energy or weak form.`);
    outputs.usesMethod('custom');
    return this.problem.solve(
      {
        terms,
        saddlePoint,
        valueSize: 0,
        advice: 'The equations may have no solution, or a field may need a prescribed value.',
        toState: (solution) => new FieldState(formulas, solution),
        frameFields: (state) => state.frameFields(),
      },
      options,
    );
  }
}

/**
 * A problem of your own, with any number of fields on one mesh.
 * @example
 * const heat = fieldProblem(mesh, { fields: { T: {} } })
 *   .energy('dot(grad(T), grad(T)) / 2 - T')
 *   .prescribe('boundary', { T: 0 });
 */
export function fieldProblem(mesh: Mesh, options: FieldProblemOptions): FieldProblem {
  requireKnownKeys('fieldProblem', options, ['fields', 'constants', 'saddlePoint']);
  return new FieldProblem(mesh, options);
}
