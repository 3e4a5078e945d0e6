/** The Allen-Cahn equation of the twins, φ̇ = −M δΨ/δφ, by semi-implicit spectral steps. */
import { brief } from '../../../errors.ts';
import type { Fault } from '../../../fem/equations.ts';
import type { LoopKernel } from '../../../formula/array-loop.ts';
import { gradient } from '../../../formula/differentiate.ts';
import { constantScope, evaluate, type Scope } from '../../../formula/evaluate.ts';
import { add, constant, mul, type Scalar, sum, times } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import type { Spectrum } from '../../../linalg/fourier/real-grid.ts';
import { range } from '../../../linalg/vector.ts';
import type { CellFields } from './fields.ts';
import { type Complex, innerProduct, scaled, total } from './modes.ts';
import type { Twins, Variant } from './twins.ts';

/** φ rings a little beyond 0 and 1 at a sharp start. Further out, the step was unstable. */
const MOST_EXCESS = 0.3;
/** Where φ changes by less than this over a voxel, there is no normal, and M = M₀. */
const FLAT = 1e-6;

const RATE = `
  n = axes * g
  M = M0 * (1 + (a.x * n.x^2 + a.y * n.y^2 + a.z * n.z^2) / (dot(g, g) + flat^2))
  -M / J * (force - spreading)`;

/** What the pull-back K₀ = J κ C⁻¹ adds to the flux K₀ ∇φ. */
const EXCESS_FLUX = `kappa * (det(F) * inv(F' * F) - I) * g`;

/** The explicit part oscillates in longer steps, from the curvature of the wells alone. */
export function stableStep({ variants, penalty }: Twins): number {
  const cross = variants.length > 1 ? 2 * penalty : 0;
  return Math.min(...variants.map((own) => 2 / (own.largestMobility * (2 * own.well + cross))));
}

function wellEnergy({ variants, penalty }: Twins, fractions: readonly Scalar[]): Scalar {
  const squares = fractions.map((phi) => mul(phi, phi));
  const wells = variants.map(({ well }, p) =>
    times(well, T.asScalar(evaluate('(phi * (1 - phi))^2', { phi: T.scalar(fractions[p]) }))),
  );
  const overlaps = squares.flatMap((own, p) => squares.slice(0, p).map((other) => mul(own, other)));
  return add(sum(wells), times(penalty, sum(overlaps)));
}

/** The arrays that the variants use in turn. */
interface Scratch {
  /** The modes of φ, and others on their way to or from the voxels. */
  readonly own: Spectrum;
  readonly passing: Spectrum;
  readonly slopes: readonly Float64Array[];
  readonly term: Float64Array;
  /** One number. */
  readonly timeStep: Float64Array;
}

/** The steps of one variant. */
class VariantGrowth {
  private readonly fields: CellFields;
  private readonly scratch: Scratch;
  private readonly fraction: Float64Array;
  private readonly gradientEnergy: LoopKernel;
  private readonly derivatives: readonly LoopKernel[];
  private readonly spreading: LoopKernel;
  private readonly rate: LoopKernel;
  private readonly damping: LoopKernel;
  private readonly update: LoopKernel;
  private readonly pullBack?: { fluxes: LoopKernel[]; gathering: LoopKernel[] };

  constructor(fields: CellFields, scratch: Scratch, p: number, force: Float64Array) {
    [this.fields, this.scratch, this.fraction] = [fields, scratch, fields.fractions[p]];
    const { modes, voxels, setup, law } = fields;
    const { kappa, largestMobility, ...variant }: Variant = setup.twins.variants[p];
    const { count, spacing } = setup.grid;
    const toPassing = (value: Complex): LoopKernel =>
      modes.loop.compile(modes.write(scratch.passing, value));
    const [own, passing] = [scratch.own, scratch.passing].map((spectrum) =>
      scaled(constant(1 / count), modes.read(spectrum)),
    );
    const stiffness = times(kappa, modes.waveSquared);
    this.gradientEnergy = modes.loop.compile(
      [],
      [mul(mul(modes.weight, stiffness), innerProduct([own], [own]))],
    );
    this.derivatives = range(3).map((axis) => toPassing(modes.derivative(axis, own)));
    this.spreading = toPassing(scaled(times(-2, stiffness), own));

    const [term, g] = [
      voxels.item(scratch.term),
      T.vector(scratch.slopes.map((array) => voxels.item(array))),
    ];
    const { axes, anisotropy: a, mobility: M0 } = variant;
    const scope: Scope = {
      ...constantScope({ axes, a, M0, kappa, flat: FLAT / Math.min(...spacing) }),
      g,
      F: law.F,
      J: T.scalar(setup.twins.pullBack ? T.determinant(law.F) : constant(1)),
      force: T.scalar(voxels.item(force)),
      spreading: T.scalar(term),
    };
    this.rate = voxels.compile([[scratch.term, T.asScalar(evaluate(RATE, scope))]]);

    // The gradient term is implicit at the largest mobility. At M₀ it is stable only in short steps.
    const [dt] = modes.loop.shared(scratch.timeStep);
    const names = { dt: T.scalar(dt), c: T.scalar(times(2 * largestMobility, stiffness)) };
    this.damping = toPassing(scaled(T.asScalar(evaluate('dt / (1 + dt * c)', names)), passing));

    const next = add(fields.inputs.fractions[p], term);
    const isOutside = evaluate(`!(abs(phi - 0.5) <= ${0.5 + MOST_EXCESS})`, {
      phi: T.scalar(next),
    });
    this.update = voxels.compile([[this.fraction, next]], isOutside.entries);
    if (!setup.twins.pullBack) return;

    const flux = evaluate(EXCESS_FLUX, scope).entries;
    this.pullBack = {
      fluxes: flux.map((entry, axis) =>
        voxels.compile([[scratch.term, entry]], [mul(entry, g.entries[axis])]),
      ),
      gathering: range(3).map((axis) => {
        const before = axis ? modes.read(scratch.own) : scaled(times(-2, stiffness), own);
        const divergence = scaled(constant(2), modes.derivative(axis, passing));
        return modes.loop.compile(modes.write(scratch.own, total([before, divergence])));
      }),
    };
  }

  /** The mean of K₀ : ∇φ ⊗ ∇φ. With the pull-back, the fields must be expanded. */
  energy(): number {
    this.fields.modes.transform.forward(this.fraction, this.scratch.own);
    const [plain] = this.gradientEnergy();
    if (!this.pullBack) return plain;
    this.findSlopes();
    return this.pullBack.fluxes.reduce(
      (all, flux) => all + flux()[0] / this.fraction.length,
      plain,
    );
  }

  /** Returns how many voxels have left the range of φ. */
  advance(): number {
    const { transform } = this.fields.modes;
    const { own, passing, term } = this.scratch;
    transform.forward(this.fraction, own);
    this.findSlopes();
    // `term` becomes Div (2 K₀ ∇φ), then the rate, then the step.
    if (this.pullBack) {
      for (const axis of range(3)) {
        this.pullBack.fluxes[axis]();
        transform.forward(term, passing);
        this.pullBack.gathering[axis]();
      }
    } else this.spreading();
    transform.inverse(this.pullBack ? own : passing, term);
    this.rate();
    transform.forward(term, passing);
    this.damping();
    transform.inverse(passing, term);
    return this.update()[0];
  }

  private findSlopes(): void {
    this.derivatives.forEach((differentiate, axis) => {
      differentiate();
      this.fields.modes.transform.inverse(this.scratch.passing, this.scratch.slopes[axis]);
    });
  }
}

export class Growth {
  private readonly fields: CellFields;
  private readonly timeStep: Float64Array;
  private readonly forces: LoopKernel;
  private readonly wells: LoopKernel;
  private readonly variants: readonly VariantGrowth[];

  constructor(fields: CellFields) {
    const { arena, modes, voxels, setup, inputs, law } = (this.fields = fields);
    const newValues = (): Float64Array => arena.float64(setup.grid.count);
    const scratch = {
      own: modes.transform.newSpectrum(),
      passing: modes.transform.newSpectrum(),
      slopes: range(3).map(newValues),
      term: newValues(),
      timeStep: (this.timeStep = arena.float64(1)),
    };
    const wells = wellEnergy(setup.twins, inputs.fractions);
    const forces = gradient(add(law.W, wells), inputs.fractions).map(
      (force) => [newValues(), force] as const,
    );
    this.forces = voxels.compile(forces);
    this.wells = voxels.compile([], [wells]);
    this.variants = forces.map(([force], p) => new VariantGrowth(fields, scratch, p, force));
  }

  /** The mean energy of the boundaries: the wells, the overlaps and the gradients. */
  energy(): number {
    const { twins, grid } = this.fields.setup;
    if (twins.pullBack) this.fields.expand();
    return this.variants.reduce((all, own) => all + own.energy(), this.wells()[0] / grid.count);
  }

  /** One step at the present F. It leaves the fields expanded. */
  advance(timeStep: number): Fault | undefined {
    this.timeStep[0] = timeStep;
    this.fields.expand();
    this.forces();
    const unstable = this.variants.findIndex((variant) => variant.advance() > 0);
    if (unstable < 0) return undefined;
    const limits = `${brief(-MOST_EXCESS)} to ${brief(1 + MOST_EXCESS)}`;
    return { text: `the fraction of variant ${unstable + 1} left the range from ${limits}` };
  }
}
