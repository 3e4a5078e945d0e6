import {
  InputError,
  requireChoice,
  requireFinite,
  requireKnownKeys,
  requirePositive,
} from '../../errors.ts';
import { applied, dotProduct, dyad, type Matrix } from '../../linalg/small-matrix.ts';
import { range } from '../../linalg/vector.ts';

type Vector = readonly number[];

/** A slip direction and the normal of its plane, in Cartesian lattice components. */
export interface SlipSystem {
  direction: Vector;
  normal: Vector;
  /** Systems of one family, such as `'basal'`, share their strength. */
  family?: string;
}

/** The twelve systems of a cubic lattice, or a table whose vectors may have any length. */
export type SlipTable = 'fcc' | 'bcc' | readonly SlipSystem[];

function unitVector(name: string, vector: Vector): number[] {
  if (!Array.isArray(vector) || vector.length !== 3) {
    throw new InputError(`${name} must be a list of 3 numbers.`);
  }
  const entries = vector.map((entry) => requireFinite(`${name}: an entry`, entry));
  const length = Math.hypot(...entries);
  if (length === 0) throw new InputError(`${name} must not be zero.`);
  return entries.map((entry) => entry / length);
}

// Each {111} plane, then its three ⟨110⟩ directions, as De Lorenzis et al. (2016) number them.
// prettier-ignore
const OCTAHEDRAL = [
  [[1, 1, 1], [-1, 1, 0], [1, 0, -1], [0, -1, 1]],
  [[1, -1, -1], [-1, -1, 0], [1, 0, 1], [0, 1, -1]],
  [[-1, 1, -1], [1, 1, 0], [-1, 0, 1], [0, -1, -1]],
  [[-1, -1, 1], [1, -1, 0], [-1, 0, -1], [0, 1, 1]],
];

const CUBIC: Record<'fcc' | 'bcc', SlipSystem[]> = {
  fcc: OCTAHEDRAL.flatMap(([normal, ...directions]) =>
    directions.map((direction) => ({ direction, normal, family: '{111}' })),
  ),
  bcc: OCTAHEDRAL.flatMap(([direction, ...normals]) =>
    normals.map((normal) => ({ direction, normal, family: '{110}' })),
  ),
};

/** The direction and the normal of a shear, checked and of unit length. */
export function unitSystem(name: string, system: SlipSystem): SlipSystem {
  const direction = unitVector(`${name}: the direction`, system.direction);
  const normal = unitVector(`${name}: the normal`, system.normal);
  const cosine = dotProduct(direction, normal);
  if (Math.abs(cosine) > 1e-3) {
    const angle = ((Math.asin(Math.min(1, Math.abs(cosine))) * 180) / Math.PI).toFixed(1);
    throw new InputError(`${name}: the direction leaves its plane by ${angle}°.`);
  }
  // Rounded entries must not make slip change the volume.
  const inPlane = direction.map((entry, i) => entry - cosine * normal[i]);
  return { direction: unitVector(name, inPlane), normal };
}

/** The systems of a table, checked and with unit vectors. */
export function slipSystems(table: SlipTable): SlipSystem[] {
  if (typeof table === 'string') {
    return slipSystems(CUBIC[requireChoice('The slip systems', table, ['fcc', 'bcc'])]);
  }
  if (!Array.isArray(table)) {
    throw new InputError("The slip systems must be 'fcc', 'bcc' or a list.");
  }
  return table.map((system: SlipSystem, index) => {
    const name = `Slip system ${index + 1}`;
    requireKnownKeys(name, system, ['direction', 'normal', 'family']);
    return { ...system, ...unitSystem(name, system) };
  });
}

const HEXAGONAL_FAMILIES = ['basal', 'prismatic', 'pyramidal'] as const;
export type HexagonalFamily = (typeof HEXAGONAL_FAMILIES)[number];

/**
 * The basal (3), prismatic (3) and second-order pyramidal ⟨c+a⟩ (6) systems of a hexagonal
 * lattice with an a-axis along x and the c-axis along z.
 */
export function hexagonalSlipSystems(
  cOverA: number,
  families: readonly HexagonalFamily[] = HEXAGONAL_FAMILIES,
): SlipSystem[] {
  requirePositive('c/a', cOverA);
  const around = (family: string, count: number, direction: Vector, normal: Vector): SlipSystem[] =>
    range(count).map((k) => {
      const [cos, sin] = [Math.cos, Math.sin].map((part) => part((2 * Math.PI * k) / count));
      const turn = ([x, y, z]: Vector): Vector => [cos * x - sin * y, sin * x + cos * y, z];
      return { direction: turn(direction), normal: turn(normal), family };
    });
  const all = {
    basal: around('basal', 3, [1, 0, 0], [0, 0, 1]),
    prismatic: around('prismatic', 3, [1, 0, 0], [0, 1, 0]),
    pyramidal: around('pyramidal', 6, [-1, 0, cOverA], [cOverA, 0, 1]),
  };
  return slipSystems(
    families.flatMap((family) => all[requireChoice('A slip family', family, HEXAGONAL_FAMILIES)]),
  );
}

/**
 * What remains of hexagonal slip in plane strain, with the c-axis along y: one basal system and
 * two pyramidal ones at tan φ = ±2c/(√3 a). Each stands for two systems on one plane.
 */
export function planeHexagonalSlipSystems(cOverA: number): SlipSystem[] {
  const slope = (2 * requirePositive('c/a', cOverA)) / Math.sqrt(3);
  return slipSystems(
    [0, slope, -slope].map((rise) => ({
      direction: [1, rise, 0],
      normal: [-rise, 1, 0],
      family: rise === 0 ? 'basal' : 'pyramidal',
    })),
  );
}

/** The system with both vectors multiplied by a 3×3 rotation. */
export function turnSlipSystem(system: SlipSystem, rotation: Matrix): SlipSystem {
  return {
    ...system,
    direction: applied(rotation, system.direction),
    normal: applied(rotation, system.normal),
  };
}

/** s ⊗ m, by rows. */
export function schmidTensor({ direction, normal }: SlipSystem): number[][] {
  return dyad(direction, normal);
}

/** The resolved shear stress under a unit tension along `load`. */
export function schmidFactor({ direction, normal }: SlipSystem, load: Vector): number {
  const axis = unitVector('The direction of the load', load);
  return dotProduct(direction, axis) * dotProduct(normal, axis);
}
