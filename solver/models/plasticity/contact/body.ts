/** The bodies on one mesh. Its nodes lie at their undeformed places, after remeshing too. */
import {
  brief,
  InputError,
  requireCount,
  requireFinite,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import { checkBody } from '../../../fem/body-check.ts';
import { cellDomain, regionCells } from '../../../fem/domain.ts';
import { PlaceFormulas } from '../../../fem/place-formula.ts';
import { Sampler, type Snapshot } from '../../../fem/sampler.ts';
import { type FieldDefinition, Space } from '../../../fem/space.ts';
import { type Scalar, variable } from '../../../formula/scalar.ts';
import { Mesh } from '../../../mesh/mesh.ts';
import { separate } from '../../../mesh/separation.ts';
import { tensorComponents } from '../../../run/frame-fields.ts';
import { outputs } from '../../../run/outputs.ts';
import { requireBoolean } from '../../../stepping/options.ts';
import { chooseAnalysis, findAxis } from '../../solid/analysis.ts';
import { assignMaterials } from '../../solid/assignment.ts';
import type { SolidOptions } from '../../solid/body.ts';
import { volumetricFields } from '../../solid/formulation.ts';
import { widthOf } from '../../solid/inelasticity.ts';
import { ANALYSES, kinematicsOf } from '../../solid/kinematics.ts';
import { samplersOf, type StudiedBody, type StudiedPart } from '../../solid/studied-body.ts';
import { formulate, POINT_VARIABLES, type PointEquations, type Stepped } from './formulation.ts';
import type { Thermoplastic } from './material.ts';
import type { RemeshOptions } from './remeshing.ts';

export interface ThermoplasticContactOptions extends Omit<
  SolidOptions,
  'material' | 'materials' | 'lockingFree'
> {
  /** The material of all cells that `materials` does not cover. */
  material?: Thermoplastic;
  materials?: Readonly<Record<string, Thermoplastic>>;
  /** Regions that are drawn joined to their neighbours, and are to be cut loose from them. */
  bodies?: readonly string[];
  /** Solves for the volume too. By default it is on where a material can yield. */
  lockingFree?: boolean;
  /** Into how many pieces each step of the rate law is cut. The default is 2. */
  substeps?: number;
  /** When triangles are mended, or `false` for never. */
  remesh?: RemeshOptions | boolean;
}

export interface ContactPart extends StudiedPart, PointEquations {
  readonly law: Thermoplastic;
}

const MOST_SUBSTEPS = 8;
/** A modulus or strength that has fallen to this share of its first value is about to vanish. */
const VANISHING = 0.05;

function requireMaterial(material: Thermoplastic): void {
  if (typeof material?.elasticity !== 'function')
    throw new InputError('The materials of thermoplasticContact must come from thermoplastic.');
}

/** Linear cells, cut apart between the named bodies. */
function meshOfBodies(given: Mesh, bodies: readonly string[] = []): Mesh {
  if (!Array.isArray(bodies)) throw new InputError('bodies must be a list of regions.');
  const { topology } = given;
  const isQuadratic = topology.bodyCells.some((cell) => topology.reference(cell).order > 1);
  if (isQuadratic) outputs.log('Node pairs need linear cells, so only the corners are kept.');
  const mesh = isQuadratic ? given.linear() : given;
  if (bodies.length === 0) return mesh;
  const labels = new Int32Array(mesh.topology.cellCount);
  const request = { dimensions: [mesh.dimension], purpose: 'A body' };
  bodies.forEach((name: string, k) =>
    regionCells(mesh, name, request).forEach((cell) => (labels[cell] = k + 1)),
  );
  return new Mesh(separate(mesh, mesh.topology, labels));
}

export class ContactBody implements StudiedBody {
  readonly mesh: Mesh;
  readonly space: Space;
  readonly formulas: PlaceFormulas;
  readonly kinematics: StudiedBody['kinematics'];
  readonly temperature: StudiedBody['temperature'];
  readonly parts: readonly ContactPart[];
  readonly partOf: Int32Array;
  readonly isFinite = true;
  readonly stressComponents: readonly string[];
  /** Displacement, temperature and, with `lockingFree`, volume. */
  readonly stepped: readonly Stepped[];
  readonly axisNodes: Int32Array;
  readonly cellSize: number;
  readonly thickness: number;
  readonly initialTemperature: number;
  /** The least shear modulus at the start. */
  readonly softest: number;
  readonly mayYield: Scalar;
  private readonly options: ThermoplasticContactOptions;

  /** With `earlier`, `given` is a new mesh of that body, and the compiled forms go on serving. */
  constructor(given: Mesh, options: ThermoplasticContactOptions, earlier?: ContactBody) {
    const checked = earlier ? { mesh: given, cellSize: earlier.cellSize } : checkBody(given);
    const mesh = (this.mesh = earlier ? given : meshOfBodies(checked.mesh, options.bodies));
    this.options = options;
    this.cellSize = checked.cellSize;
    const analysis = earlier?.kinematics.analysis ?? chooseAnalysis(mesh, options, ANALYSES);
    this.axisNodes = analysis === 'axisymmetric' ? findAxis(mesh) : new Int32Array();
    this.thickness = requirePositive('thickness', options.thickness ?? 1);
    this.stressComponents = tensorComponents(mesh.dimension);
    const { regionsOf, partOf } = assignMaterials(mesh, options, requireMaterial);
    this.partOf = partOf;
    const laws = [...regionsOf.keys()];
    const thermal = laws.find(({ isThermal }) => isThermal);
    const start = options.initialTemperature ?? thermal?.reference ?? 0;
    this.initialTemperature = requireFinite('initialTemperature', start);
    this.softest = Math.min(...laws.map((law) => law.moduliAt(start).mu));

    const isMixed =
      analysis !== 'planeStress' &&
      requireBoolean('lockingFree', options.lockingFree ?? laws.some((law) => law.strength));
    const own: FieldDefinition[] = [
      { name: 'displacement', components: mesh.dimension, interpolation: 'mesh' },
      { name: 'temperature', components: 1, interpolation: 'mesh', isGiven: true },
      ...(isMixed ? volumetricFields(mesh, partOf).slice(0, 1) : []),
    ];
    const copies = own.map((field) => ({ ...field, name: `old ${field.name}`, isGiven: true }));
    const isRich = analysis === 'axisymmetric' || own.at(2)?.interpolation === 'linear';
    const accuracy = isRich ? 'mass' : 'stiffness';
    const history = { width: widthOf(POINT_VARIABLES), accuracy } as const;
    const space = (this.space = new Space(mesh, [...own, ...copies], history, earlier?.space));
    this.stepped = own.map((_, k) => ({ now: space.fields[k], old: space.fields[own.length + k] }));
    this.formulas = new PlaceFormulas(space, options.constants);
    this.kinematics = kinematicsOf(space, analysis, this.thickness);
    this.mayYield = earlier?.mayYield ?? variable();
    const [displacement, temperature] = this.stepped;
    this.temperature = thermal && { field: temperature.now };

    const substeps = requireCount('substeps', options.substeps ?? 2);
    requireWithin('substeps', substeps, 1, MOST_SUBSTEPS);
    const { kinematics, cellSize, mayYield } = this;
    const volume = this.stepped.at(2);
    const context = {
      space,
      kinematics,
      displacement,
      temperature,
      volume,
      cellSize,
      substeps,
      mayYield,
    };
    this.parts = [...regionsOf].map(([law, regions], index) => {
      const cells = mesh.topology.bodyCells.filter((cell) => partOf[cell] === index);
      const domain = cellDomain(mesh, cells);
      const equations = earlier?.parts[index] ?? formulate(context, law);
      const results = {
        ...equations,
        sampling: { parameters: [this.formulas.time], accuracy } as const,
      };
      const variables = POINT_VARIABLES.filter(({ name }) => law.strength || name !== 'q');
      const material = { inelasticity: { variables } };
      const sampler = samplersOf(context, domain, equations);
      return { ...results, law, regions, domain, material, sampler };
    });
  }

  on(mesh: Mesh): ContactBody {
    return new ContactBody(mesh, this.options, this);
  }

  /** The same fields on another mesh with the same regions. */
  spaceOn(mesh: Mesh): Space {
    const { partOf } = assignMaterials(mesh, this.options, requireMaterial);
    const fields = this.space.fields.map((field) => ({ ...field, parts: field.parts && partOf }));
    return new Space(mesh, fields, this.space.history, this.space);
  }

  /** The values before anything has happened. */
  virginValues(): Float64Array {
    const values = new Float64Array(this.space.valueCount);
    this.temperaturesIn(values).fill(this.initialTemperature);
    return values;
  }

  temperaturesIn(values: Float64Array): Float64Array {
    return this.space.valuesOf(this.stepped[1].now, values);
  }

  /** x, y and z of each node in the deformed body. */
  placesAt(values: Float64Array): Float64Array {
    const { points, dimension } = this.mesh;
    return points.map((place, k) =>
      k % 3 < dimension ? place + values[Math.floor(k / 3) * dimension + (k % 3)] : place,
    );
  }

  /** Names a modulus or strength that has all but vanished somewhere, if one has. */
  findWeakness(snapshot: Snapshot): string | undefined {
    const names = ['shear modulus', 'bulk modulus', 'yield stress'];
    const virgin = {
      ...snapshot,
      values: this.virginValues(),
      history: new Float64Array(this.space.history.length),
    };
    let found: string | undefined;
    for (const { domain, sampling, stiffnesses } of this.parts) {
      const sampler = new Sampler(this.space, domain, sampling, stiffnesses);
      let first: number[] = [];
      sampler.forEachBatch(virgin, ({ data }) => (first = [...data.subarray(1, 4)]));
      sampler.forEachBatch(snapshot, ({ batch, rule, data }) => {
        const k = data.findIndex((value, j) => j % 4 > 0 && value < VANISHING * first[(j % 4) - 1]);
        if (k < 0) return;
        const cell = this.mesh.describeCell(batch.cells[Math.floor(k / 4 / rule.length)]);
        found ??= `In ${cell} the ${names[(k % 4) - 1]} has fallen to ${brief(data[k])}; the material's law ends where it reaches 0.`;
      });
    }
    return found;
  }
}
