/** The four discretisations: η at the nodes or at the Gauss points, with a threshold or without. */
import type { Term } from '../../../fem/assembler.ts';
import { checkBody } from '../../../fem/body-check.ts';
import { cellDomain } from '../../../fem/domain.ts';
import { allSlots, residualForm } from '../../../fem/form.ts';
import { PlaceFormulas } from '../../../fem/place-formula.ts';
import { type FieldDefinition, Space } from '../../../fem/space.ts';
import { gradient } from '../../../formula/differentiate.ts';
import * as S from '../../../formula/scalar.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import { sumOfSquares } from '../../../formula/squares.ts';
import * as T from '../../../formula/tensor.ts';
import type { Tensor } from '../../../formula/tensor.ts';
import type { Matrix } from '../../../linalg/small-matrix.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { assignGrains, type Grains } from '../../crystal/grains.ts';
import { type OrderedBody, warnOfCoarseMesh } from '../../micromorphic/evolution.ts';
import { kinematicsOf } from '../../solid/kinematics.ts';
import { cauchyStress } from '../../solid/stress.ts';
import * as energies from './energy.ts';
import { localProblem } from './local-problem.ts';
import { type Alloy, type MicromorphicOptions, readAlloy } from './options.ts';

/** In barriers: ϱκ² for nodal multipliers, and the stiffness that holds nodal η while the start settles. */
const [NODAL_AUGMENTATION, HOLDING] = [10, 1e8];

/** Expressions for an accepted state. Energies are for each unit of undeformed volume. */
export interface PointValues {
  readonly eta: readonly Scalar[];
  /** In the conventional formulation it is η. */
  readonly chi: readonly Scalar[];
  readonly F: Tensor;
  readonly P: Tensor;
  readonly sigma: Tensor;
  readonly elastic: Scalar;
  /** With both penalties. */
  readonly interface: Scalar;
  readonly dissipated: Scalar;
}

/**
 * The fields are the displacement, the order field (χ or η), and perhaps nodal multipliers. Each
 * point remembers η, what it has dissipated, and perhaps its own multipliers.
 */
interface Layout extends OrderedBody {
  readonly alloy: Alloy;
  /** Parameters: one over the step's length (0 holds η as it is), and each variant's chemical energy. */
  readonly frequency: Scalar;
  readonly chemical: readonly Scalar[];
}

export interface Specimen extends Layout {
  readonly grains: Grains;
  readonly parts: readonly (Term & { readonly values: PointValues })[];
}

function formulate(layout: Layout, rotation: Matrix): Pick<Term, 'form'> & { values: PointValues } {
  const { alloy, space, kinematics, cellSize, frequency, chemical } = layout;
  const { variantCount: count, isMicromorphic } = alloy;
  const [, order, nodalMultipliers] = space.fields;
  const { old, latest } = space.history;
  const unscaled = (slots: readonly Scalar[]): Scalar[] =>
    slots.map((slot) => S.times(1 / cellSize, slot));
  const [chi, previous] = [unscaled(order.value), old.slice(0, count)];
  const eta = isMicromorphic ? chi.map(() => S.variable()) : chi;
  // Nodal η is richer than the strain, which could not follow it within a cell.
  const transformed = isMicromorphic ? eta : unscaled(order.centre);
  const F = T.plus(T.identity(3), kinematics.displacementGradient);
  const elastic = energies.elasticEnergy(alloy, rotation, F, eta, transformed);
  const surface = S.add(
    energies.interfaceEnergy(alloy, eta, order.gradient.map(unscaled)),
    energies.couplingEnergy(alloy, eta, chi),
  );
  const changes = energies.difference(eta, previous);
  const viscous = energies.viscousPotential(alloy, changes, frequency);
  const bounds = energies.boundEnergy(alloy, eta);
  const threshold = alloy.threshold && new energies.Threshold(alloy.threshold, alloy.isPrototype);
  let potential = S.sum([elastic, surface, viscous, T.inner(T.vector(eta), T.vector(chemical))]);

  const guess = { eta: latest.slice(0, count), multipliers: latest.slice(count + 1) };
  const local = isMicromorphic
    ? localProblem(alloy, { eta, potential, threshold, frequency, previous, guess })
    : undefined;
  if (!local) {
    const augmentation = S.constant(alloy.augmentation ?? NODAL_AUGMENTATION * alloy.barrier);
    const scaled = unscaled(nodalMultipliers?.value ?? []);
    const multipliers = scaled.map((own) => S.mul(augmentation, own));
    const resistance = threshold?.lagrangian(changes, multipliers, augmentation) ?? S.ZERO;
    const holding = S.sub(S.times(HOLDING, sumOfSquares(changes)), sumOfSquares(scaled));
    const hindrance = S.select(
      S.less(S.ZERO, frequency),
      resistance,
      S.times(alloy.barrier, holding),
    );
    potential = S.sum([potential, bounds, hindrance]);
  }
  const withEta = (expressions: readonly Scalar[], values?: readonly Scalar[]): Scalar[] =>
    isMicromorphic && values ? S.substitute(expressions, eta, values) : [...expressions];
  const slots = allSlots(space).map(({ variable }) => variable);
  const fluxes = withEta(gradient(potential, slots), local?.eta);
  const dissipated = S.sum([
    old[count],
    S.times(2, viscous),
    threshold?.dissipation(changes) ?? S.ZERO,
  ]);
  const remembered = [...withEta([...eta, dissipated], local?.eta), ...(local?.multipliers ?? [])];
  const form = residualForm(
    space,
    new Map(slots.map((slot, k) => [slot, fluxes[k]])),
    {
      parameters: [frequency, ...chemical],
      accuracy: space.history.accuracy,
      local: local?.system,
      updates: new Map(remembered.map((value, k) => [old[k], value])),
      admissible: alloy.isPrototype ? undefined : T.determinant(F),
    },
    true,
  );

  // The stress needs the whole of F as variables, since plane strain leaves one along z too.
  const free = T.variables([3, 3]);
  const general = T.tensor([3, 3], (k) => (F.entries[k] === S.ZERO ? S.ZERO : free.entries[k]));
  const stresses = gradient(
    energies.elasticEnergy(alloy, rotation, general, eta, transformed),
    free.entries,
  );
  const P = {
    shape: [3, 3],
    entries: withEta(S.substitute(stresses, free.entries, F.entries), previous),
  };
  const [stored, atInterfaces] = withEta([elastic, S.add(surface, bounds)], previous);
  const values = {
    eta: withEta(eta, previous),
    chi,
    F,
    P,
    sigma: alloy.isPrototype ? P : cauchyStress(P, F),
    elastic: stored,
    interface: atInterfaces,
    dissipated: old[count],
  };
  return { form, values };
}

export function buildSpecimen(given: Mesh, options: MicromorphicOptions): Specimen {
  const alloy = readAlloy(options);
  const { mesh, cellSize } = checkBody(given);
  warnOfCoarseMesh(cellSize, alloy.leastLength);
  const { variantCount: count, isMicromorphic, threshold } = alloy;
  const field = (name: string, components: number): FieldDefinition => ({
    name,
    components,
    interpolation: 'mesh',
  });
  const space = new Space(
    mesh,
    [
      field('displacement', mesh.dimension),
      field('fraction', count),
      ...(threshold && !isMicromorphic ? [field('multiplier', count)] : []),
    ],
    { width: count + 1 + (threshold && isMicromorphic ? count : 0), accuracy: 'mass' },
  );
  const layout: Layout = {
    alloy,
    mesh,
    space,
    cellSize,
    barrier: alloy.barrier,
    formulas: new PlaceFormulas(space, options.constants),
    kinematics: kinematicsOf(space, mesh.dimension === 3 ? '3d' : 'planeStrain', 1),
    isMinimum: isMicromorphic || !threshold,
    isFinite: !alloy.isPrototype,
    stiffness: Math.max(...alloy.stiffnesses.flat(2)),
    frequency: S.variable(),
    chemical: alloy.variants.map(() => S.variable()),
  };
  const grains = assignGrains(mesh, options);
  const parts = grains.grains.map(({ name, rotation, cells }) => ({
    label: `the alloy in '${name}'`,
    domain: cellDomain(mesh, cells),
    ...formulate(layout, rotation),
  }));
  return { ...layout, grains, parts };
}
