/** Quadratic displacements with reduced integration, and a linear χ for each grain. */
import { InputError } from '../../../errors.ts';
import type { Term } from '../../../fem/assembler.ts';
import { checkBody } from '../../../fem/body-check.ts';
import { cellDomain } from '../../../fem/domain.ts';
import { allSlots, residualForm } from '../../../fem/form.ts';
import { PlaceFormulas } from '../../../fem/place-formula.ts';
import { Space } from '../../../fem/space.ts';
import { compilePointFunction } from '../../../formula/compile.ts';
import { gradient } from '../../../formula/differentiate.ts';
import * as S from '../../../formula/scalar.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import type { Tensor } from '../../../formula/tensor.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { requireBoolean } from '../../../stepping/options.ts';
import type { Solution } from '../../../stepping/stage-model.ts';
import { assignGrains, type Grains } from '../../crystal/grains.ts';
import { nucleusSites, readNuclei } from '../../crystal/nuclei.ts';
import { type OrderedBody, warnOfCoarseMesh } from '../../micromorphic/evolution.ts';
import { PointResults } from '../../micromorphic/point-results.ts';
import { kinematicsOf } from '../../solid/kinematics.ts';
import { type Metal, readMetal, type TwinningOptions } from './options.ts';
import {
  inelasticStep,
  memoryRow,
  memoryWidth,
  planeTensor,
  pointLaw,
  readMemory,
} from './point-law.ts';

/** The fields at a point. In a periodic cell the displacement field is the fluctuation alone. */
interface PointFields {
  readonly F: Tensor;
  readonly chi: Scalar;
  readonly slope: readonly Scalar[];
  /** Parameters: the step's length, and the plane entries of the cell's mean F. */
  readonly duration: Scalar;
  readonly mean: readonly Scalar[];
}

export interface Specimen extends OrderedBody, PointFields {
  readonly metal: Metal;
  readonly grains: Grains;
  readonly term: Term;
}

function formulate(metal: Metal, space: Space, fields: PointFields): Term {
  const { mesh, history } = space;
  const [old, latest] = [history.old, history.latest].map((row) => readMemory(metal, row));
  const { energy, system, next } = pointLaw(metal, { ...fields, old, latest });
  const slots = allSlots(space).map(({ variable }) => variable);
  const form = residualForm(
    space,
    new Map(gradient(energy, slots).map((flux, k) => [slots[k], flux])),
    {
      parameters: [fields.duration, ...fields.mean],
      accuracy: history.accuracy,
      local: system,
      updates: new Map(memoryRow(next).map((value, k) => [history.old[k], value])),
      admissible: T.determinant(fields.F),
    },
    // Without slip there are no frozen weights, and the step is a true minimum.
    metal.slips.length === 0,
  );
  return { label: 'the crystal', domain: cellDomain(mesh, mesh.topology.bodyCells), form };
}

export function buildSpecimen(given: Mesh, options: TwinningOptions): Specimen {
  const metal = readMetal(options);
  const { mesh: checked, cellSize } = checkBody(given);
  if (checked.dimension !== 2)
    throw new InputError('twinningCrystal is in plane strain, and needs a 2D mesh.');
  const isLinear = checked.blocks.some(({ type }) => ['triangle', 'quad'].includes(type));
  const mesh = isLinear ? checked.quadratic({ serendipity: true }) : checked;
  if (metal.twinThreshold !== undefined) warnOfCoarseMesh(cellSize, metal.interfaceLength);
  const grains = assignGrains(mesh, options);
  const tilted = grains.grains.find(({ rotation }) => rotation[2][2] < 1 - 1e-12);
  if (tilted)
    throw new InputError(`In plane strain a lattice turns about z alone, unlike '${tilted.name}'.`);
  // Four points would leave a quad of nine nodes with hourglass modes.
  const accuracy = mesh.blocks.some(({ type }) => type === 'quad9') ? 'stiffness' : 'reduced';
  const space = new Space(
    mesh,
    [
      { name: 'displacement', components: 2, interpolation: 'mesh' },
      { name: 'fraction', components: 1, interpolation: 'linear', parts: grains.grainOf },
    ],
    { width: memoryWidth(metal), accuracy },
  );
  const kinematics = kinematicsOf(space, 'planeStrain', 1);
  const mean = T.variables([4]).entries;
  const [chi, ...slope] = [...space.fields[1].value, ...space.fields[1].gradient[0]].map((slot) =>
    S.times(1 / cellSize, slot),
  );
  const F = T.plus(planeTensor(mean), kinematics.displacementGradient);
  const fields = { F, chi, slope, mean, duration: S.variable() };
  return {
    ...fields,
    metal,
    mesh,
    space,
    grains,
    kinematics,
    cellSize,
    barrier: metal.barrier,
    formulas: new PlaceFormulas(space, options.constants),
    isFinite: true,
    isMinimum: metal.slips.length === 0,
    stiffness: Math.max(...metal.stiffnesses[0].flat()),
    term: formulate(metal, space, fields),
  };
}

/** Gives each point its grain's lattice, and twins those in a nucleus. */
export function setStart(specimen: Specimen, options: TwinningOptions, target: Solution): void {
  const { mesh, space, metal, grains, term } = specimen;
  const nuclei = readNuclei(options.nuclei, 1, mesh);
  nucleusSites(mesh, nuclei, 'cell');
  const [eta, ...lattice] = T.variables([5]).entries;
  const zeros = readMemory(
    metal,
    space.history.old.map(() => S.ZERO),
  );
  const untouched = { ...zeros, inverse: lattice };
  const { kept } = inelasticStep(metal, untouched, eta, zeros.increments);
  const least = requireBoolean('keepNuclei', options.keepNuclei ?? true) ? eta : S.ZERO;
  const rowOf = compilePointFunction(
    [eta, ...lattice],
    memoryRow({ ...zeros, ...kept, eta, least }),
  );
  new PointResults(space, [], [{ domain: term.domain, outputs: space.position }]).forEachPoint(
    target,
    (place, cell, point) => {
      const nucleus = nuclei.findLast(({ contains }) => contains([...place], cell));
      const [[xx, xy], [yx, yy]] = grains.grains[grains.grainOf[cell]].rotation;
      target.history.set(
        rowOf([nucleus?.fraction ?? 0, xx, xy, yx, yy]),
        point * space.history.width,
      );
    },
  );
}
