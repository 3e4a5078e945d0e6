import { InputError, listNames, requireFinite, requirePositive } from '../../errors.ts';
import { checkBody } from '../../fem/body-check.ts';
import { cellDomain, type Domain } from '../../fem/domain.ts';
import { PlaceFormulas } from '../../fem/place-formula.ts';
import type { Accuracy } from '../../fem/quadrature.ts';
import { type FieldDefinition, Space } from '../../fem/space.ts';
import type { Constants } from '../../formula/evaluate.ts';
import { variable } from '../../formula/scalar.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { tensorComponents } from '../../run/frame-fields.ts';
import { outputs } from '../../run/outputs.ts';
import { chooseAnalysis, findAxis } from './analysis.ts';
import { assignMaterials } from './assignment.ts';
import {
  formulate,
  type Formulation,
  type FormulationContext,
  historyWidth,
  volumetricFields,
} from './formulation.ts';
import { ANALYSES, type Analysis, kinematicsOf } from './kinematics.ts';
import type { Material } from './materials.ts';
import { samplersOf, type StudiedPart } from './studied-body.ts';

export interface SolidOptions {
  /** The material of all cells that `materials` does not cover. */
  material?: Material;
  /** Materials by region. Where regions overlap, the later one counts. */
  materials?: Readonly<Record<string, Material>>;
  /**
   * For a 2D mesh the default is `'planeStrain'`. In `'axisymmetric'`, x is the radius, y the
   * axis, and zz the hoop component; forces are those on the whole ring.
   */
  analysis?: Analysis;
  /** Of a plane body. The default is 1. */
  thickness?: number;
  /** Solves for the pressure too, so that nearly incompressible materials do not lock. */
  lockingFree?: boolean;
  /** The temperature until one is given. By default, the reference of the first material that expands. */
  initialTemperature?: number;
  /** Named numbers for the formulas of supports and loads. */
  constants?: Constants;
}

/** The cells of one material. */
export interface Part extends Formulation {
  readonly material: Material;
  readonly label: string;
  readonly regions: readonly string[];
  readonly cells: Int32Array;
  readonly domain: Domain;
  readonly sampler: StudiedPart['sampler'];
}

/** A meshed body with its materials, apart from supports and loads. */
export interface Body extends FormulationContext {
  readonly mesh: Mesh;
  readonly parts: readonly Part[];
  /** The index of each cell's part. */
  readonly partOf: Int32Array;
  readonly isFinite: boolean;
  readonly stiffness: number;
  readonly stressComponents: readonly string[];
  /** The nodes on the axis of an axisymmetric body. */
  readonly axisNodes: Int32Array;
}

const LOCKING_BULK_RATIO = 200;

function requireMaterial(material: Material): void {
  if (typeof material?.energy !== 'function')
    throw new InputError(
      'A material must come from linearElastic, neoHookean, hyperelastic or the like.',
    );
}

/** `coupled` are further fields, whose equations the materials' evolutions give. */
export function buildBody(
  given: Mesh,
  options: SolidOptions,
  coupled: readonly FieldDefinition[] = [],
): Body {
  const { mesh, cellSize } = checkBody(given);
  const analysis = chooseAnalysis(mesh, options, ANALYSES, options.material?.isPlanar);
  const axisNodes = analysis === 'axisymmetric' ? findAxis(mesh) : new Int32Array();
  const { regionsOf, partOf } = assignMaterials(mesh, options, requireMaterial);
  // A sheet in plane stress is free to change its thickness, and cannot lock.
  const canLock = analysis !== 'planeStress';
  const isMixed = Boolean(options.lockingFree) && canLock;
  const thermal = [...regionsOf.keys()].filter(({ isThermal }) => isThermal);
  const materials = [...regionsOf.keys()];
  if (analysis !== 'planeStrain' && materials.some(({ isPlanar }) => isPlanar))
    throw new InputError(
      `A material of dimension 2 needs a 2D mesh in 'planeStrain', not '${analysis}'.`,
    );
  const mixed = isMixed ? volumetricFields(mesh, partOf) : [];
  const isRich =
    analysis === 'axisymmetric' || coupled.length > 0 || mixed.at(0)?.interpolation === 'linear';
  const accuracy: Accuracy = isRich ? 'mass' : 'stiffness';
  const width = Math.max(
    ...materials.map(
      (material) => historyWidth(material, analysis) + (material.inelasticity?.spareWidth ?? 0),
    ),
  );
  const fields: FieldDefinition[] = [
    { name: 'displacement', components: mesh.dimension, interpolation: 'mesh' },
    ...mixed,
    ...coupled,
    ...(thermal.length > 0
      ? [{ name: 'temperature', components: 1, interpolation: 'mesh', isGiven: true } as const]
      : []),
  ];
  const space = new Space(mesh, fields, { width, accuracy });
  const formulas = new PlaceFormulas(space, options.constants);
  const kinematics = kinematicsOf(
    space,
    analysis,
    requirePositive('thickness', options.thickness ?? 1),
  );
  const initial = requireFinite(
    'initialTemperature',
    options.initialTemperature ??
      thermal.find(({ reference }) => reference !== undefined)?.reference ??
      0,
  );
  const temperature =
    thermal.length > 0 ? { field: space.fields[space.fields.length - 1], initial } : undefined;
  const context = {
    space,
    formulas,
    kinematics,
    cellSize,
    isMixed,
    temperature,
    accuracy,
    duration: variable(),
  };
  const stressComponents = tensorComponents(mesh.dimension);

  const parts = [...regionsOf].map(([material, regions], index): Part => {
    const cells = mesh.topology.bodyCells.filter((cell) => partOf[cell] === index);
    const domain = cellDomain(mesh, cells);
    const formulation = formulate(context, material, mesh.centre(mesh.topology.nodesOf(cells[0])));
    return {
      ...formulation,
      material,
      cells,
      domain,
      regions,
      label: regions.length > 0 ? `the material of ${listNames(regions)}` : "the material's energy",
      sampler: samplersOf(context, domain, formulation),
    };
  });
  if (
    canLock &&
    !options.lockingFree &&
    parts.some(({ bulkRatio }) => bulkRatio > LOCKING_BULK_RATIO)
  ) {
    outputs.warn(
      'A material is nearly incompressible, so the elements may lock and be too stiff. Set lockingFree: true.',
    );
  }
  const isLinear = mesh.topology.reference(mesh.topology.bodyCells[0]).order === 1;
  const flows = materials.some(({ inelasticity, isPlanar }) => inelasticity && !isPlanar);
  if (canLock && !isMixed && isLinear && flows)
    outputs.log(
      'Linear cells lock in flow that keeps the volume, and then carry too much. Quadratic cells or lockingFree avoid that.',
    );
  const isFinite = parts.some(({ material }) => material.strain === 'finite');
  // A half-space resists an indenter with 2μ/(1 − ν), however stiff it is in volume.
  const stiffness = 4 * Math.max(...parts.map(({ shearModulus }) => shearModulus));
  return { ...context, mesh, parts, partOf, isFinite, stiffness, stressComponents, axisNodes };
}
