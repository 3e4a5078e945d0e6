/** The energies and dissipation potentials of phase-field fracture, at a quadrature point. */
import { InputError } from '../../../errors.ts';
import type { Term } from '../../../fem/assembler.ts';
import { energyForm } from '../../../fem/form.ts';
import type { Value } from '../../../fem/place-formula.ts';
import { evaluate } from '../../../formula/evaluate.ts';
import * as S from '../../../formula/scalar.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import { sumOfSquares } from '../../../formula/squares.ts';
import * as T from '../../../formula/tensor.ts';
import type { Part } from '../../solid/body.ts';
import type { Material } from '../../solid/materials.ts';
import type { Law, Setting } from '../body.ts';
import type { Degradation } from '../degradation.ts';

export interface FractureConstants {
  readonly toughness: Value;
  readonly length: number;
  readonly density: Value;
  readonly damping?: number | Material;
  readonly degradation: Degradation;
  readonly dampingDegradation: Degradation;
  /** Says that a bound keeps z from healing, so that there is no penalty. */
  readonly isBounded?: boolean;
}

/** The given fields after the displacement and z, with their components. */
export const pastFields = (dimension: number): Record<string, number> => ({
  'last displacement': dimension,
  'last integrity': 1,
  velocity: dimension,
});

/** What changes from step to step, or from one Newton iteration to the next. */
export const stepParameters = (): Record<
  'tau' | 'viscosity' | 'penalty' | 'isConvexified',
  Scalar
> => ({
  tau: S.variable(),
  viscosity: S.variable(),
  penalty: S.variable(),
  isConvexified: S.variable(),
});

/** m_τ(r), a max(r, 0) with two continuous derivatives. */
const SMOOTH_POSITIVE_PART = 'if(r >= tau, r - tau/2, if(r > 0, r^3/tau^2 - r^4/(2 * tau^3), 0))';

const halfSquare = (entries: readonly Scalar[]): Scalar => S.times(0.5, sumOfSquares(entries));

/** The entries of `FractureEnergies.account`. The last two belong to the step that has just ended. */
export const ACCOUNT = ['elastic', 'kinetic', 'crack', 'area', 'dissipated', 'defect'] as const;

/** The model's expressions in the variables of one space. */
export class FractureEnergies {
  private readonly setting: Setting;
  private readonly constants: FractureConstants;
  private readonly step: ReturnType<typeof stepParameters>;
  private readonly z: Scalar;
  private readonly lastZ: Scalar;

  constructor(
    setting: Setting,
    constants: FractureConstants,
    step: ReturnType<typeof stepParameters>,
  ) {
    this.setting = setting;
    this.constants = constants;
    this.step = step;
    [this.z, this.lastZ] = [1, 3].map((index) => setting.space.fields[index].value[0]);
  }

  /** Its stationary point is ρ D²u − div(D(z) e(Du) + C(z) e(u)) = f, with backward differences. */
  momentumLaw(material: Material): Law {
    const { setting, constants, z } = this;
    const [u, , last, , velocity] = setting.space.fields;
    const { tau } = this.step;
    const rate = (now: Scalar, before: Scalar): Scalar => S.div(S.sub(now, before), tau);
    const kick = u.value.map((own, c) => S.sub(rate(own, last.value[c]), velocity.value[c]));
    const rates = u.gradient.flatMap((row, i) =>
      row.map((own, j) => rate(own, last.gradient[i][j])),
    );
    // The field holds the last step's velocity during a step, and its own afterwards.
    const { potential, stress } = this.damping(material);
    const [viscous] = S.substitute([potential], velocity.gradient.flat(), rates);
    return {
      elastic: setting.respond(material, u),
      factor: constants.degradation.at(z),
      rates: {
        potential: S.add(S.mul(this.density, halfSquare(kick)), S.mul(tau, viscous)),
        stress,
      },
    };
  }

  /** The energy at a fixed displacement, plus τ R(Dz). */
  crackTerm({ material, domain, label }: Part): Term {
    const { setting, constants, step, z } = this;
    const { tensile } = setting.respond(material, setting.space.fields[0]);
    const { degradation } = constants;
    let w = degradation.at(z);
    if (!degradation.isConvex) {
      // This changes the tangent alone: on demand, it takes the negative curvature out.
      const excess = S.min(S.ZERO, degradation.at(S.apply('frozen', z), 2));
      const change = halfSquare([S.apply('variation', z)]);
      w = S.sub(w, S.mul(S.mul(step.isConvexified, excess), change));
    }
    const density = S.sum([
      S.mul(w, tensile),
      S.mul(this.toughness, this.crackDensity),
      S.mul(step.tau, this.ratePotential),
    ]);
    const form = energyForm(setting.space, S.mul(setting.weight, density), {
      parameters: Object.values(step),
      accuracy: 'mass',
    });
    return { label: `the crack's energy in ${label}`, domain, form };
  }

  /** The densities that `ACCOUNT` names. */
  account(material: Material): Scalar[] {
    const { setting, z, lastZ } = this;
    const { degradation: w } = this.constants;
    const [u, , last, , velocity] = setting.space.fields;
    const dissipation = S.add(this.damping(material).potential, this.ratePotential);
    // Where w is concave, its tangent at z lies above w at the last z, and the inequality may fail.
    const tangent = S.add(w.at(z), S.mul(w.at(z, 1), S.sub(lastZ, z)));
    const overshoot = S.max(S.ZERO, S.sub(tangent, w.at(lastZ)));
    return [
      setting.respond(material, u).energy(w.at(z)),
      S.mul(this.density, halfSquare(velocity.value)),
      S.mul(this.toughness, this.crackDensity),
      this.crackDensity,
      S.mul(S.times(2, this.step.tau), dissipation),
      S.mul(overshoot, setting.respond(material, last).tensile),
    ].map((density) => S.mul(setting.weight, density));
  }

  /** Gc/ℓ, the scale of the forces on z. */
  get forceScale(): Scalar {
    return S.mul(this.setting.weight, S.times(1 / this.constants.length, this.toughness));
  }

  private get toughness(): Scalar {
    return this.atStart('toughness', this.constants.toughness);
  }

  private get density(): Scalar {
    return this.atStart('density', this.constants.density);
  }

  private atStart(name: string, value: Value): Scalar {
    const { formulas } = this.setting;
    const expression = formulas.scalar(name, value);
    if (S.dependsOn([expression], [formulas.time]))
      throw new InputError(`${name} may depend on the place, but not on t.`);
    return expression;
  }

  /** (1 − z)²/2ℓ + ℓ/2 |∇z|², whose integral is the crack's area. */
  private get crackDensity(): Scalar {
    const { length } = this.constants;
    const [slopes] = this.setting.space.fields[1].gradient;
    return S.add(
      S.times(1 / length, halfSquare([S.sub(S.ONE, this.z)])),
      S.times(length, halfSquare(slopes)),
    );
  }

  /** R(ż) = M/2 ż² + N/2 m_τ(ż)² */
  private get ratePotential(): Scalar {
    const { tau, viscosity, penalty } = this.step;
    const rate = S.div(S.sub(this.z, this.lastZ), tau);
    const viscous = S.mul(viscosity, halfSquare([rate]));
    if (this.constants.isBounded) return viscous;
    const healing = evaluate(SMOOTH_POSITIVE_PART, { r: T.scalar(rate), tau: T.scalar(tau) });
    return S.add(viscous, S.mul(penalty, halfSquare(healing.entries)));
  }

  /** ½ w_D(z) D e(v) : e(v) for the velocity field, and its stress. */
  private damping(material: Material): { potential: Scalar; stress?: T.Tensor } {
    const { setting, constants } = this;
    const { damping } = constants;
    if (!damping) return { potential: S.ZERO };
    const isShare = typeof damping === 'number';
    const viscous = setting.respond(isShare ? material : damping, setting.space.fields[4], 'none');
    const factor = S.times(isShare ? damping : 1, constants.dampingDegradation.at(this.z));
    return { potential: viscous.energy(factor), stress: viscous.stress(factor) };
  }
}
