/** Loads as vectors, and their size ‖A⁻¹ℓ‖² in the norm of the error bound. */
import { SolveError } from '../../../errors.ts';
import type { Term } from '../../../fem/assembler.ts';
import { Equations } from '../../../fem/equations.ts';
import { energyForm, residualForm } from '../../../fem/form.ts';
import { numberUnknowns } from '../../../fem/numbering.ts';
import { gradient } from '../../../formula/differentiate.ts';
import { add, mul, type Scalar, times, variable, ZERO } from '../../../formula/scalar.ts';
import { inner, symmetricPart, trace } from '../../../formula/tensor.ts';
import { dot } from '../../../linalg/vector.ts';
import type { Conditions, Stage } from '../../../stepping/conditions.ts';
import { heldUnknowns } from '../../../stepping/held-unknowns.ts';
import type { Body, Part } from '../../solid/body.ts';
import { deviatorIn, lawOf } from '../von-mises.ts';

const TOLERANCE = 1e-8;

/** In A the plastic strain is free, so shear meets μ and the hardening in series. */
function relaxedTerm({ space, kinematics }: Body, part: Part): Term {
  const law = lawOf(part.material);
  if (!law) return part;
  const { mu, lambda, kinematic, dimension } = law;
  const shear = (mu * kinematic) / (2 * mu + kinematic);
  const bulk = lambda + (2 * mu) / dimension;
  const strain = symmetricPart(kinematics.displacementGradient);
  const [deviator, dilatation] = [deviatorIn(dimension, strain), trace(strain)];
  let energy = add(
    times(shear, inner(deviator, deviator)),
    times(bulk / 2, mul(dilatation, dilatation)),
  );
  if (kinematics.analysis === 'planeStress') {
    const lame = bulk - (2 * shear) / 3;
    const inPlane = (2 * lame * shear) / (lame + 2 * shear);
    energy = add(
      times(shear, inner(strain, strain)),
      times(inPlane / 2, mul(dilatation, dilatation)),
    );
  }
  const options = { parameters: [], accuracy: space.history.accuracy };
  return { ...part, form: energyForm(space, mul(kinematics.weight, energy), options) };
}

/** The loads of one stage. */
export class LoadNorm {
  /** Whether any load has a second derivative by time. */
  readonly isCurved: boolean;
  /** Without kinematic hardening, some loads meet no stiffness in A. */
  readonly isFinite: boolean;
  private readonly equations: Equations;
  private readonly conditions: Conditions;
  readonly stage: Stage;
  private readonly time: Scalar;
  /** Switches the second derivatives on. */
  private readonly curvatureFactor = variable();

  constructor(body: Body, conditions: Conditions, stage: Stage) {
    const { space, formulas, parts } = body;
    [this.conditions, this.stage, this.time] = [conditions, stage, formulas.time];
    const rate = (flux: Scalar): Scalar => gradient(flux, [this.time])[0];
    const curvatures = conditions.timedLoads.flatMap(({ term, fluxes }): Term[] => {
      const own = [...fluxes].map(
        ([key, flux]) => [key, mul(this.curvatureFactor, rate(rate(flux)))] as const,
      );
      if (own.every(([, flux]) => flux === ZERO)) return [];
      const parameters = [this.time, this.curvatureFactor];
      return [
        { ...term, form: residualForm(space, new Map(own), { parameters, accuracy: 'mass' }) },
      ];
    });
    this.isCurved = curvatures.length > 0;
    this.isFinite = parts.every(({ material }) => lawOf(material)?.kinematic !== 0);
    const numbering = numberUnknowns(space, conditions.tiedNodes);
    const fixed = heldUnknowns(conditions.supports, numbering);
    const terms = [
      ...parts.map((part) => relaxedTerm(body, part)),
      ...conditions.loadTerms,
      ...curvatures,
    ];
    this.equations = new Equations(space, numbering, terms, fixed, {
      choice: 'auto',
    });
  }

  /** −ℓ(t), for each unknown. */
  at(time: number, curvatureFactor = 0): Float64Array {
    const { equations } = this;
    equations.parameters = this.conditions
      .parametersAt(this.stage, time)
      .set(this.curvatureFactor, curvatureFactor);
    const fault = equations.linearize();
    if (fault) throw new SolveError(`The error bound cannot be computed: ${fault.text}.`);
    return equations.residual.slice();
  }

  /** −ℓ̈(t) */
  curvatureAt(time: number): Float64Array {
    // A large factor keeps the load itself from rounding its derivative away.
    const factor = 1e6 * (this.stage.end - this.stage.start) ** 2;
    const load = this.at(time);
    return this.at(time, factor).map((value, k) => (value - load[k]) / factor);
  }

  /** ‖A⁻¹ℓ‖² = ⟨ℓ, A⁻¹ℓ⟩ */
  squaredNorm(load: Float64Array): number {
    if (load.every((entry) => entry === 0)) return 0;
    if (!this.isFinite) return Infinity;
    const response = new Float64Array(load.length);
    const { converged } = this.equations.solver.solve(load, response, TOLERANCE);
    return converged ? dot(load, response) : Infinity;
  }

  dispose(): void {
    this.equations.dispose();
  }
}
