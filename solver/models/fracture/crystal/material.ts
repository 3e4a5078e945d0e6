/** The crystal as a material of a solid: what its points remember, and their step. */
import type { FieldDefinition } from '../../../fem/space.ts';
import { gradient } from '../../../formula/differentiate.ts';
import type { Scope } from '../../../formula/evaluate.ts';
import * as S from '../../../formula/scalar.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import type { Tensor } from '../../../formula/tensor.ts';
import { IDENTITY, type Matrix } from '../../../linalg/small-matrix.ts';
import { constantTensor, quadraticEnergy } from '../../crystal/energies.ts';
import { slipDistortion, type SlipMode, slipModes } from '../../crystal/slip-kinematics.ts';
import type { Evolution, InternalVariable, PointStep } from '../../solid/inelasticity.ts';
import type { Material } from '../../solid/materials.ts';
import { splitEnergy } from '../splits.ts';
import { crackFluxes, degradation } from './crack.ts';
import { flowOf, overSystems } from './flow.ts';
import type { Crystal } from './options.ts';

export const INTEGRITY: FieldDefinition = {
  name: 'integrity',
  components: 1,
  interpolation: 'mesh',
};

export const numberIn = (scope: Scope, name: string): Scalar => (scope[name] as Tensor).entries[0];

function variablesOf(
  { systems }: Crystal,
  modes: readonly SlipMode[],
  isPolycrystal: boolean,
): InternalVariable[] {
  const kind = 'scalar';
  return [
    { name: 's', kind, initial: [1] },
    { name: 'g', kind, initial: [1], label: 'degradation', isNonNegative: true },
    { name: 'ep', kind, label: 'accumulated slip', isNonNegative: true },
    { name: 'He', kind, label: 'driving energy', isNonNegative: true },
    { name: 'Ep', kind: 'symmetric', label: 'plastic strain' },
    { name: 'slipWork', kind },
    { name: 'viscousWork', kind },
    ...systems.map((_, k) => ({ name: `gamma${k + 1}`, kind, label: `slip ${k + 1}` }) as const),
    ...modes.flatMap((_, k) =>
      ['gathered', 'ratio'].map((name) => ({ name: name + k, kind }) as const),
    ),
    ...(isPolycrystal ? [{ name: 'Q', kind: 'tensor', initial: IDENTITY.flat() } as const] : []),
  ];
}

/** Q A Qᵀ of a symmetric tensor, with one expression for each pair of entries. */
function turned(symmetric: Tensor, rotation: Tensor): Tensor {
  const full = T.product(T.product(rotation, symmetric), T.transpose(rotation));
  return T.matrix(3, 3, (i, j) => T.entryAt(full, Math.min(i, j), Math.max(i, j)));
}

/**
 * The law is written in the lattice's axes, where its tensors are sparse. The points of a
 * polycrystal remember their rotation, so that all grains share one kernel.
 */
export function crystalMaterial(
  crystal: Crystal,
  rotations: readonly Matrix[],
  isPlane: boolean,
): Material {
  const normals = isPlane ? rotations.map((rotation) => rotation[2]) : [];
  const modes = slipModes(crystal.systems, crystal.stiffness, normals);
  const strains = modes.map(({ strain }) => strain);
  const stiffness = constantTensor(crystal.stiffness);
  const whole = (strain: Tensor): Scalar => quadraticEnergy(strain, stiffness);
  const rotationOf = (state: Scope): Tensor =>
    rotations.length > 1 ? (state.Q as Tensor) : constantTensor(rotations[0]);
  const elasticStrain = (kinematic: Tensor, state: Scope): Tensor =>
    turned(T.minus(T.symmetricPart(kinematic), state.Ep as Tensor), T.transpose(rotationOf(state)));
  // g ψ₊ + ψ₋, without the branches of ψ₊.
  const degraded = (g: Scalar, strain: Tensor): Scalar =>
    S.add(
      S.mul(g, whole(strain)),
      S.mul(S.sub(S.ONE, g), splitEnergy('volumetric', whole, strain).compressive),
    );

  function evolve({ kinematic, old, latest, duration, fields }: PointStep): Evolution {
    const [field] = fields.filter(({ name }) => name === INTEGRITY.name);
    const [s] = field.value;
    const before = (name: string): Scalar => numberIn(old, name);
    const trial = elasticStrain(kinematic, old);
    const relaxed = (slips: readonly Scalar[]): Tensor =>
      T.minus(trial, slipDistortion(strains, slips));
    const factor = (total: Scalar): Scalar => degradation(crystal, s, S.add(before('ep'), total));

    const [g, free] = [S.variable(), modes.map(() => S.variable())];
    const resolved = gradient(degraded(g, relaxed(free)), free).map((slope, k) =>
      S.times(-1 / modes[k].members.length, slope),
    );
    const flow = flowOf(crystal, modes, {
      gathered: modes.map((_, k) => before(`gathered${k}`)),
      guesses: modes.map((_, k) => numberIn(latest, `ratio${k}`)),
      duration,
      stresses: (slips, total) => S.substitute(resolved, [g, ...free], [factor(total), ...slips]),
    });

    const { tensile } = splitEnergy('volumetric', whole, relaxed(flow.slips));
    const work = flow.slips.map((slip, k) => S.mul(slip, flow.stresses[k]));
    const change = S.sub(s, before('s'));
    const numbers: Record<string, Scalar> = { s, g: factor(flow.total) };
    const grow = (name: string, by: Scalar): Scalar => (numbers[name] = S.add(before(name), by));
    numbers.He = S.max(before('He'), tensile);
    grow('ep', flow.total);
    grow('slipWork', overSystems(modes, work));
    grow('viscousWork', S.times(crystal.viscosity, S.div(S.mul(change, change), duration)));
    modes.forEach(({ members }, k) => {
      numbers[`ratio${k}`] = flow.ratios[k];
      grow(`gathered${k}`, flow.amounts[k]);
      for (const { index, sign } of members)
        grow(`gamma${index + 1}`, S.times(sign, flow.slips[k]));
    });
    return {
      next: {
        ...old,
        ...Object.fromEntries(Object.entries(numbers).map(([name, n]) => [name, T.scalar(n)])),
        Ep: T.plus(old.Ep as Tensor, turned(slipDistortion(strains, flow.slips), rotationOf(old))),
      },
      local: flow.local,
      fluxes: crackFluxes(crystal, field, {
        accumulatedSlip: numbers.ep,
        energy: numbers.He,
        lastIntegrity: before('s'),
        duration,
      }),
    };
  }

  return {
    strain: 'small',
    energy: (kinematic, state) => degraded(numberIn(state, 'g'), elasticStrain(kinematic, state)),
    inelasticity: {
      variables: variablesOf(crystal, modes, rotations.length > 1),
      isVariational: false,
      evolve,
    },
  };
}
