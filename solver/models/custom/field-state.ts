import { cellDomain } from '../../fem/domain.ts';
import { interpolateAt } from '../../fem/interpolation.ts';
import { locate } from '../../mesh/locate.ts';
import type { Value } from '../../fem/place-formula.ts';
import { recoverAtNodes } from '../../fem/recovery.ts';
import { Sampler } from '../../fem/sampler.ts';
import type { Field } from '../../fem/space.ts';
import { range } from '../../linalg/vector.ts';
import type { FrameField } from '../../run/events.ts';
import type { Solution } from '../../stepping/staged-problem.ts';
import type { FieldFormulas } from './field-formulas.ts';

/** The fields of a `fieldProblem` at one time. */
export class FieldState {
  private readonly formulas: FieldFormulas;
  private readonly solution: Solution;

  /** @internal */
  constructor(formulas: FieldFormulas, solution: Solution) {
    this.formulas = formulas;
    this.solution = solution;
  }

  get time(): number {
    return this.solution.time;
  }

  /** A field's components at a place. */
  value(name: string, place: readonly number[]): number[] {
    const { space } = this.formulas;
    const field = this.formulas.field(name);
    return interpolateAt(
      space.mesh,
      locate(space.mesh, place),
      field,
      space.valuesOf(field, this.solution.values),
    );
  }

  /** For each component, the flux into the body where a field is prescribed on a region. */
  reaction(name: string, region: string): number[] {
    const { space } = this.formulas;
    const field = this.formulas.field(name);
    const [nodes, forces] = [
      new Set(space.mesh.nodesIn(region)),
      space.valuesOf(field, this.solution.forces),
    ];
    return range(field.components).map((c) =>
      field.sites.reduce(
        (sum, site, k) => sum + (nodes.has(site) ? forces[k * field.components + c] : 0),
        0,
      ),
    );
  }

  /** Integrates a formula of the fields over the body, or over a region. */
  integrate(integrand: Value, region?: string): number {
    const { space, place } = this.formulas;
    const { domain, expression } = this.formulas.integrand(integrand, region, false);
    return new Sampler(space, domain, { parameters: [place.time], accuracy: 'fine' }, [
      expression,
    ]).integrate(this.solution)[0];
  }

  /** @internal */
  frameFields(): FrameField[] {
    return this.formulas.space.fields.map((field) => ({
      name: field.name,
      location: field.interpolation === 'constant' ? 'cell' : 'point',
      kind: field.components === 1 ? 'scalar' : 'vector',
      components:
        field.components === 1
          ? []
          : range(field.components).map((c) => (field.components <= 3 ? 'xyz'[c] : `${c + 1}`)),
      values: this.frameValues(field),
    }));
  }

  private frameValues(field: Field): Float64Array {
    const { space } = this.formulas;
    if (field.interpolation !== 'linear')
      return space.valuesOf(field, this.solution.values).slice();
    // Recovery is exact for a field that is linear between corners.
    const domain = cellDomain(space.mesh, space.mesh.topology.bodyCells);
    const sampler = new Sampler(space, domain, { parameters: [], accuracy: 'mass' }, field.value);
    return recoverAtNodes([sampler], this.solution, space.mesh.nodeCount);
  }
}
