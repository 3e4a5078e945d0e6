/** What is sampled from an accepted state. */
import { gradient } from '../../../formula/differentiate.ts';
import * as S from '../../../formula/scalar.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import type { Tensor } from '../../../formula/tensor.ts';
import { PointResults } from '../../micromorphic/point-results.ts';
import { domainWithin } from '../../solid/deformed-state.ts';
import { cauchyStress, listedEntries } from '../../solid/stress.ts';
import {
  elasticEnergy,
  inelasticStep,
  interfaceEnergy,
  planeEntries,
  planeTensor,
  readMemory,
} from './point-law.ts';
import type { Specimen } from './specimen.ts';

export interface Results {
  /** The names that formulas may use. */
  readonly scope: Readonly<Record<string, Tensor>>;
  sample(outputs: readonly Scalar[], region?: string): PointResults;
  /** 1, J, η, F (4), Jσ (4), the four energies, and the slip of each family. */
  readonly totals: PointResults;
  /** The lattice angle, η, σ (4), and the slip of each family. */
  readonly frame: PointResults;
}

export function compileResults(specimen: Specimen): Results {
  const { metal, mesh, space, formulas, F, chi, slope, mean } = specimen;
  const memory = readMemory(metal, space.history.old);
  const { eta, accumulated } = memory;
  const noSlip = metal.slips.map(() => S.ZERO);
  const inverse = metal.isMultiplicative
    ? inelasticStep(metal, memory, eta, noSlip).inverse
    : planeTensor(memory.inverse);
  // F₃₃ is a variable too, since plane strain leaves a stress along z.
  const free = T.variables([5]).entries;
  const energyAt = (own: Tensor): Scalar => elasticEnergy(metal, T.product(own, inverse), eta);
  const stresses = S.substitute(gradient(energyAt(planeTensor(free, free[4])), free), free, [
    ...planeEntries(F),
    S.ONE,
  ]);
  const P = planeTensor(stresses, stresses[4]);
  const [J, sigma, Fe] = [T.determinant(F), cauchyStress(P, F), T.product(F, inverse)];
  const [xx, xy, yx, yy] = planeEntries(Fe);
  const clockwise = S.times(180 / Math.PI, S.apply('atan2', S.sub(xy, yx), S.add(xx, yy)));
  const angle = S.add(clockwise, S.times(metal.twinAngle, eta));
  const slip = S.sum(accumulated);
  const [elastic, surface] = [energyAt(F), interfaceEnergy(metal, eta, chi, slope)];
  const sample = (outputs: readonly Scalar[], region?: string): PointResults =>
    new PointResults(
      space,
      [formulas.time, ...mean],
      [{ domain: domainWithin(mesh, mesh.topology.bodyCells, region), outputs }],
    );
  return {
    scope: {
      eta: T.scalar(eta),
      chi: T.scalar(chi),
      slip: T.scalar(slip),
      latticeAngle: T.scalar(angle),
      F,
      Fe,
      P,
      sigma,
    },
    sample,
    totals: sample([
      S.ONE,
      J,
      eta,
      ...planeEntries(F),
      ...listedEntries(T.scale(J, sigma), 2),
      elastic,
      surface,
      S.times(metal.hardening / 2, S.mul(slip, slip)),
      memory.dissipated,
      ...accumulated,
    ]),
    frame: sample([angle, eta, ...listedEntries(sigma, 2), ...accumulated]),
  };
}
