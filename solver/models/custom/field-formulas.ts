import { InputError, listNames } from '../../errors.ts';
import { type Domain, domainDimension, regionOrBody } from '../../fem/domain.ts';
import type { PlaceFormulas, Value } from '../../fem/place-formula.ts';
import type { Field, Space } from '../../fem/space.ts';
import { jacobian } from '../../formula/differentiate.ts';
import type { Scope } from '../../formula/evaluate.ts';
import { dependsOn, mul, ONE, type Scalar, sum, variable, ZERO } from '../../formula/scalar.ts';
import { identity, scalar, ShapeError, type Tensor, vector } from '../../formula/tensor.ts';
import { range } from '../../linalg/vector.ts';

/** Reads formulas in which fields appear by name, with `grad` and `test`. */
export class FieldFormulas {
  readonly space: Space;
  readonly place: PlaceFormulas;
  /** The variation of each field value and gradient. */
  readonly tests: ReadonlyMap<Scalar, Scalar>;
  private readonly scope: Scope;

  constructor(space: Space, place: PlaceFormulas) {
    this.space = space;
    this.place = place;
    const { fields, position, dimension } = space;
    const taken = fields.find(
      ({ name }) => Object.hasOwn(place.scope, name) || !/^[\p{L}_][\p{L}\d_]*$/u.test(name),
    );
    if (taken)
      throw new InputError(
        `A field cannot be called '${taken.name}'. Choose a plain name that is not in use.`,
      );
    const values = fields.flatMap((field) => field.value);
    const gradients = fields.flatMap((field) => field.gradient);
    const tests = (this.tests = new Map(
      [...values, ...gradients.flat()].map((key) => [key, variable()]),
    ));
    const varied = (key: Scalar): Scalar => tests.get(key) ?? ZERO;

    // The chain rule, through the place, the fields and their variations.
    const inputs = [...position, ...values, ...values.map(varied)];
    const slopes = [
      ...range(dimension).map((i) => range(dimension).map((j) => (i === j ? ONE : ZERO))),
      ...gradients,
      ...gradients.map((row) => row.map(varied)),
    ];
    const grad = (of: Tensor): Tensor => {
      if (dependsOn(of.entries, [...gradients.flat(), ...gradients.flat().map(varied)])) {
        throw new ShapeError('Second derivatives of a field are not available');
      }
      const entries = jacobian(of.entries, inputs).flatMap((row) =>
        range(dimension).map((axis) => sum(row.map((entry, k) => mul(entry, slopes[k][axis])))),
      );
      return { shape: [...of.shape, dimension], entries };
    };
    const keys = [...tests.keys()];
    const test = (of: Tensor): Tensor => ({
      shape: of.shape,
      entries: jacobian(of.entries, keys).map((row) =>
        sum(row.map((entry, k) => mul(entry, varied(keys[k])))),
      ),
    });
    const named = fields.map(
      ({ name, value }) => [name, value.length === 1 ? scalar(value[0]) : vector(value)] as const,
    );
    this.scope = { I: identity(dimension), grad, test, ...Object.fromEntries(named) };
  }

  field(name: string): Field {
    const { fields } = this.space;
    const field = fields.find((candidate) => candidate.name === name);
    if (field) return field;
    throw new InputError(
      `There is no field '${name}'. The fields are ${listNames(fields.map((f) => f.name))}.`,
    );
  }

  integrand(
    source: Value,
    region: string | undefined,
    allowsTests: boolean,
  ): { domain: Domain; expression: Scalar } {
    const { mesh } = this.space;
    const domain = regionOrBody(mesh, region, {
      dimensions: range(mesh.dimension + 1).reverse(),
      purpose: 'An integral',
    });
    const place =
      domainDimension(domain) === mesh.dimension - 1 ? this.place.boundaryScope : this.place.scope;
    const expression = this.place.scalar('The integrand', source, { ...place, ...this.scope });
    if (!allowsTests && dependsOn([expression], [...this.tests.values()])) {
      throw new InputError('test(...) belongs in a weak form only.');
    }
    return { domain, expression };
  }
}
