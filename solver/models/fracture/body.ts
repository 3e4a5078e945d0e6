/** A linear elastic body whose stiffness a scalar field degrades. */
import { InputError, requireChoice } from '../../errors.ts';
import { energyForm } from '../../fem/form.ts';
import { linearMesh } from '../../fem/linear-mesh.ts';
import { PlaceFormulas } from '../../fem/place-formula.ts';
import { Sampler } from '../../fem/sampler.ts';
import { type Field, type FieldDefinition, Space } from '../../fem/space.ts';
import { gradient, jacobian } from '../../formula/differentiate.ts';
import type { Constants } from '../../formula/evaluate.ts';
import * as S from '../../formula/scalar.ts';
import type { Scalar } from '../../formula/scalar.ts';
import * as T from '../../formula/tensor.ts';
import type { Tensor } from '../../formula/tensor.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { type Body, buildBody, type Part } from '../solid/body.ts';
import { kinematicsOf } from '../solid/kinematics.ts';
import type { Material } from '../solid/materials.ts';
import { type Split, splitEnergy, SPLITS } from './splits.ts';

export interface DegradingOptions {
  /** A linear elastic material, for all cells that `materials` does not cover. */
  material?: Material;
  /** Materials by region. */
  materials?: Readonly<Record<string, Material>>;
  /** For a 2D mesh the default is `'planeStrain'`. */
  analysis?: '3d' | 'planeStrain' | 'planeStress';
  /** Of a plane body. The default is 1. */
  thickness?: number;
  /** The factor on the stiffness, as a formula of `z`, where 1 is intact. The default is `'1e-6 + z^2'`. */
  degradation?: string;
  /** Which energy is degraded: all of it, the default; or all but that of compression. */
  split?: Split;
  /** Named numbers for formulas. */
  constants?: Constants;
}

export const DEGRADING_OPTIONS = [
  'material',
  'materials',
  'analysis',
  'thickness',
  'degradation',
  'split',
  'constants',
];

/** A material's response to the strain of one vector field. */
export interface Response {
  readonly tensile: Scalar;
  readonly strain: Tensor;
  /** With the factor w on the tensile part. */
  energy(w: Scalar): Scalar;
  stress(w: Scalar): Tensor;
}

/** A space with the formulas that belong to its variables. */
export interface Setting {
  readonly space: Space;
  readonly formulas: PlaceFormulas;
  /** The thickness. */
  readonly weight: Scalar;
  respond(material: Material, field: Field, split?: Split): Response;
}

/** What a model makes of one material, for each unit of volume. */
export interface Law {
  readonly elastic: Response;
  readonly factor: Scalar;
  /** Inertia and damping: their part of a step's potential, and their stress. */
  readonly rates?: { readonly potential: Scalar; readonly stress?: Tensor };
}

const PAIRS = [
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 1],
  [1, 2],
  [0, 2],
];

/** A symmetric tensor from xx, yy, zz, xy, and perhaps yz and xz. */
const symmetric = (entries: readonly Scalar[]): Tensor =>
  T.matrix(3, 3, (i, j) => entries[i === j ? i : [3, 5, 4][i + j - 1]] ?? S.ZERO);

/** The energy inequalities hold for an energy that is quadratic in the strain and constant in time. */
function requireLinear(material: Material, formulas: PlaceFormulas): void {
  const strains = PAIRS.map(S.variable);
  const isSimple = material?.strain === 'small' && !material.isThermal && !material.inelasticity;
  if (isSimple && typeof material.energy === 'function') {
    const stress = gradient(material.energy(symmetric(strains), formulas.scope), strains);
    const atRest = S.substitute(stress, strains, Array<Scalar>(6).fill(S.ZERO));
    const varies = S.dependsOn(jacobian(stress, strains).flat(), [...strains, formulas.time]);
    if (!varies && atRest.every((entry) => entry === S.ZERO)) return;
  }
  throw new InputError(
    'Damage and fracture need a linear elastic material without prestrain, such as linearElastic({ young, poisson }).',
  );
}

function response(
  { space, formulas }: Pick<Setting, 'space' | 'formulas'>,
  isPlaneStress: boolean,
  [material, field, split]: [Material, Field, Split],
): Response {
  requireLinear(material, formulas);
  const whole = (strain: Tensor): Scalar => material.energy(strain, formulas.scope);
  const pairs = PAIRS.slice(0, 2 * space.dimension);
  const unknowns = pairs.map(S.variable);
  let entries = unknowns;
  if (isPlaneStress) {
    // The strain across the sheet is that of the intact material, so that the energy stays convex.
    const across = unknowns[2];
    const [slope] = gradient(whole(symmetric(unknowns)), [across]);
    const [offset] = S.substitute([slope], [across], [S.ZERO]);
    entries = unknowns.with(2, S.neg(S.div(offset, gradient(slope, [across])[0])));
  }
  const slope = (i: number, j: number): Scalar => field.gradient[i]?.[j] ?? S.ZERO;
  const strains = pairs.map(([i, j]) =>
    i === j ? slope(i, i) : S.times(0.5, S.add(slope(i, j), slope(j, i))),
  );
  const actual = (expressions: readonly Scalar[]): Scalar[] =>
    S.substitute(expressions, unknowns, strains);
  const { tensile, compressive } = splitEnergy(split, whole, symmetric(entries));
  const degraded = (w: Scalar): Scalar => S.add(S.mul(w, tensile), compressive);
  return {
    tensile: actual([tensile])[0],
    strain: symmetric(actual(entries)),
    energy: (w) => actual([degraded(w)])[0],
    stress(w) {
      const slopes = actual(gradient(degraded(w), unknowns));
      return symmetric(slopes.map((entry, k) => (k < 3 ? entry : S.times(0.5, entry))));
    },
  };
}

/** The mesh and materials of a body, from which a model makes its spaces. */
export class DegradingMesh {
  readonly elastic: Body;
  private readonly options: DegradingOptions;
  private readonly split: Split;

  constructor(mesh: Mesh, options: DegradingOptions) {
    const { material, materials, analysis, thickness, constants } = options;
    if (analysis) requireChoice('analysis', analysis, ['3d', 'planeStrain', 'planeStress']);
    this.options = options;
    this.split = requireChoice('split', options.split ?? 'none', SPLITS);
    const solid = { material, materials, analysis, thickness, constants };
    this.elastic = buildBody(linearMesh(mesh), solid);
  }

  /** The displacement and the integrity z, of which one is `sought`, and then further given fields. */
  setting(sought: 'displacement' | 'integrity', given: Readonly<Record<string, number>>): Setting {
    const { mesh, kinematics } = this.elastic;
    const fields = Object.entries({ displacement: mesh.dimension, integrity: 1, ...given }).map(
      ([name, components]): FieldDefinition => ({
        name,
        components,
        interpolation: 'mesh',
        isGiven: name !== sought,
      }),
    );
    const space = new Space(mesh, fields);
    const own = { space, formulas: new PlaceFormulas(space, this.options.constants) };
    return {
      ...own,
      weight: kinematics.weight,
      respond: (material, field, split = this.split) =>
        response(own, kinematics.analysis === 'planeStress', [material, field, split]),
    };
  }

  /** The body on which the displacement is sought. `parameters` are those that the law uses. */
  body(setting: Setting, lawOf: (material: Material) => Law, parameters: Scalar[] = []): Body {
    const { elastic: base } = this;
    const { space, formulas, weight } = setting;
    const parts = base.parts.map((part): Part => {
      const { elastic, factor, rates } = lawOf(part.material);
      const energy = elastic.energy(factor);
      const stress = T.plus(elastic.stress(factor), rates?.stress ?? symmetric([]));
      const form = energyForm(space, S.mul(weight, S.add(energy, rates?.potential ?? S.ZERO)), {
        parameters: [formulas.time, ...parameters],
        accuracy: 'mass',
      });
      const outputs = {
        stress: PAIRS.slice(0, 2 * space.dimension).map(([i, j]) => T.entryAt(stress, i, j)),
        energy: [S.mul(weight, energy)],
      };
      const samplers: Partial<Record<keyof typeof outputs, Sampler>> = {};
      return {
        ...part,
        form,
        sampling: form,
        energy,
        stress,
        displacementGradient: T.matrix(
          3,
          3,
          (i, j) => space.fields[0].gradient[i]?.[j] ?? T.entryAt(elastic.strain, i, j),
        ),
        sampler: (output) =>
          (samplers[output] ??= new Sampler(space, part.domain, form, outputs[output])),
      };
    });
    const kinematics = kinematicsOf(space, base.kinematics.analysis, weight.value);
    return { ...base, space, formulas, kinematics, parts };
  }
}
