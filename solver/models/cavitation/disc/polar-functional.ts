/** The energy of a disc on a polar grid: differences along r, and Fourier derivatives along θ. */
import { ArrayLoop, type LoopKernel } from '../../../formula/array-loop.ts';
import { gradient } from '../../../formula/differentiate.ts';
import { evaluate } from '../../../formula/evaluate.ts';
import { less, mul, ONE, sub, ZERO } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import { fourierTransform, type Transform } from '../../../linalg/fft.ts';
import { range } from '../../../linalg/vector.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import type { InertialFunctional } from '../descent/functional.ts';
import type { PlaneEnergy } from '../energy.ts';
import { MEASURE_COUNT } from '../frames.ts';

/** Each pair is for the inner and the outer ring of a point. `psi` is Θ − θ. */
const SLOPES = `
  mid = (R.x + R.y) / 2
  along = [R.y - R.x, mid * (psi.y - psi.x)] / h
  inner = [dR.x, mid * (1 + dPsi.x)] / r
  outer = [dR.y, mid * (1 + dPsi.y)] / r
  wedge(a, b) = a.x * b.y - a.y * b.x
`;

/**
 * F Fᵀ is the mean of its values with the θ derivatives of both rings. This is its Cholesky factor.
 * The determinant is written as a sum of squares, which rounding cannot make negative.
 */
const GRADIENT = `${SLOPES}
  a = sqrt(along.x^2 + (inner.x^2 + outer.x^2) / 2)
  b = along.x * along.y + (inner.x * inner.y + outer.x * outer.y) / 2
  J = sqrt((wedge(along, inner)^2 + wedge(along, outer)^2) / 2 + wedge(inner, outer)^2 / 4)
  [[a, 0], [b / a, J / a]]`;

/** The energy cannot tell a fold from its mirror image, so the sign is watched apart. */
const SIGNED = `${SLOPES} wedge(along, inner + outer)`;

const TURNED = `
  a = theta + (psi.x + psi.y) / 2
  [[cos(a), -sin(a)], [sin(a), cos(a)]] * F`;

/** Θ has the mass of R times R², and times this much of the disc's R² more, for a closed cavity. */
const LEAST_SQUARE = 1e-3;

export interface PolarGrid {
  readonly radii: readonly number[];
  readonly sectors: number;
}

/** A power of ten near the stiffness. The artificial time is then the same in any units. */
export const densityOf = ({ stiffness }: PlaneEnergy): number =>
  10 ** Math.floor(Math.log10(stiffness));

/** The values are R at all nodes, ring by ring from the centre, and then Θ − θ. */
export class PolarFunctional implements InertialFunctional {
  readonly values: Float64Array;
  readonly gradient: Float64Array;
  readonly mass: Float64Array;
  readonly size: number;
  private readonly sectors: number;
  private readonly transform: Transform;
  private readonly line: readonly Float64Array[];
  /** The θ derivatives of the values, and the energy's derivatives by those. */
  private readonly slopes: Float64Array;
  private readonly fluxes: Float64Array;
  /** For each point, the energy's derivatives by R, Ψ and their θ derivatives, on both rings. */
  private readonly parts: readonly Float64Array[];
  private readonly energyKernel: LoopKernel;
  private readonly compileMeasures: () => LoopKernel;
  private measureKernel?: LoopKernel;

  constructor(arena: Arena, energy: PlaneEnergy, grid: PolarGrid, start: Float64Array) {
    const { radii, sectors } = grid;
    const [nodes, count] = [radii.length * sectors, (radii.length - 1) * sectors];
    const angle = (2 * Math.PI) / sectors;
    this.sectors = sectors;
    this.values = arena.copyFloat64(start);
    this.size = start.subarray(count, nodes).reduce((a, b) => a + b) / sectors;
    this.slopes = arena.float64(2 * nodes);
    [this.gradient, this.fluxes] = [0, 1].map(() => new Float64Array(2 * nodes));
    this.mass = new Float64Array(2 * nodes).fill((densityOf(energy) * 2 * Math.PI) / count);
    this.transform = fourierTransform(sectors);
    this.line = [0, 1].map(() => new Float64Array(sectors));
    this.parts = range(8).map(() => arena.float64(count));

    const loop = new ArrayLoop(arena, count);
    const given = (value: (ring: number, sector: number) => number): T.Tensor =>
      T.scalar(
        loop.item(
          arena.copyFloat64(range(count).map((k) => value(Math.floor(k / sectors), k % sectors))),
        ),
      );
    const [R, psi, dR, dPsi] = [this.values, this.slopes].flatMap((array) =>
      [0, nodes].map((first) =>
        T.vector([0, sectors].map((ring) => loop.item(array.subarray(first + ring)))),
      ),
    );
    const [r, h] = [
      given((i) => (radii[i] + radii[i + 1]) / 2),
      given((i) => radii[i + 1] - radii[i]),
    ];
    const scope = { R, psi, dR, dPsi, r, h };
    const F = evaluate(GRADIENT, scope);
    const own = mul(T.asScalar(evaluate(`r * h * ${angle}`, scope)), energy.density(F));
    const unknowns = [R, psi, dR, dPsi].flatMap(({ entries }) => entries);
    const first = gradient(own, unknowns);
    this.energyKernel = loop.compile(
      first.map((part, k) => [this.parts[k], part]),
      [own, sub(ONE, less(ZERO, T.asScalar(evaluate(SIGNED, scope))))],
    );
    this.compileMeasures = () => {
      const turned = evaluate(TURNED, { F, psi, theta: given((_, j) => angle * j) });
      return loop.compile(energy.measures(turned).map((part, k) => [this.parts[k], part]));
    };
  }

  evaluate(): number {
    const { values, gradient, fluxes, mass, sectors, parts } = this;
    const nodes = values.length / 2;
    for (let j = 0; j < sectors; j++) if (values[j] < 0) values[j] = 0;
    this.differentiate(values, this.slopes);
    const [energy, folds] = this.energyKernel();
    if (folds > 0 || !Number.isFinite(energy)) return Infinity;
    const gather = (target: Float64Array, first: number, part: number): void => {
      const [inner, outer] = [parts[part], parts[part + 1]];
      for (let k = 0; k < inner.length; k++) target[first + k] += inner[k];
      for (let k = 0; k < outer.length - sectors; k++) target[first + sectors + k] += outer[k];
    };
    // The transpose of the θ derivative is its negative.
    fluxes.fill(0);
    gather(fluxes, 0, 4);
    gather(fluxes, nodes, 6);
    this.differentiate(fluxes, gradient, -1);
    gather(gradient, 0, 0);
    gather(gradient, nodes, 2);
    for (let j = 0; j < sectors; j++) if (values[j] === 0 && gradient[j] > 0) gradient[j] = 0;
    const least = LEAST_SQUARE * this.size ** 2;
    for (let k = 0; k < nodes; k++) mass[nodes + k] = mass[k] * (values[k] * values[k] + least);
    return energy;
  }

  /** The energy's measures at each node: the mean of the points beside it. */
  measures(): Float64Array {
    const { sectors, parts, values } = this;
    this.differentiate(values, this.slopes);
    (this.measureKernel ??= this.compileMeasures())();
    return new Float64Array((MEASURE_COUNT * values.length) / 2).map((_, k) => {
      const [own, node] = [parts[k % MEASURE_COUNT], Math.floor(k / MEASURE_COUNT)];
      const [inner, outer] = [node - sectors, node];
      return (own[inner < 0 ? outer : inner] + own[outer < own.length ? outer : inner]) / 2;
    });
  }

  /** ∂/∂θ of both halves at once, as one complex ring. The Nyquist mode has no derivative. */
  private differentiate(source: Float64Array, target: Float64Array, factor = 1): void {
    const { sectors } = this;
    const [re, im] = this.line;
    const nodes = source.length / 2;
    for (let first = 0; first < nodes; first += sectors) {
      for (let j = 0; j < sectors; j++) {
        re[j] = source[first + j];
        im[j] = source[nodes + first + j];
      }
      this.transform(re, im);
      for (let j = 0; j < sectors; j++) {
        const wave = (factor * (2 * j < sectors ? j : 2 * j > sectors ? j - sectors : 0)) / sectors;
        const real = re[j];
        re[j] = -wave * im[j];
        im[j] = wave * real;
      }
      this.transform(im, re);
      target.set(re, first);
      target.set(im, nodes + first);
    }
  }
}
