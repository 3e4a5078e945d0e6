/** What a script says of two surfaces that may touch. */
import {
  brief,
  briefPoint,
  InputError,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
} from '../../../errors.ts';
import { regionCells, regionDomain } from '../../../fem/domain.ts';
import { type Value, withConstants } from '../../../fem/place-formula.ts';
import { compilePointFunction, type PointFunction } from '../../../formula/compile.ts';
import { gradient } from '../../../formula/differentiate.ts';
import { type Constants, evaluate } from '../../../formula/evaluate.ts';
import { constant, min, mul, type Scalar, variable, ZERO } from '../../../formula/scalar.ts';
import { asScalar, scalar, variables } from '../../../formula/tensor.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import type { Facet } from '../../../mesh/topology.ts';
import type { ContactBody } from './body.ts';

/**
 * Formulas may use the contact pressure `p`, the temperature `T`, the undeformed place, the time,
 * and the direction `s` in which the second surface slips over the first.
 */
export interface InterfaceOptions {
  /** Coulomb's coefficient. Without it and `shearLimit`, there is no friction. */
  friction?: Value;
  /** The largest shear stress. Alone it is the whole friction law; with `friction` it caps it. */
  shearLimit?: Value;
  /** Is added to the gap between the meshes. A negative one is an interference. */
  gap?: number;
}

export interface Interface {
  /** As the script names them. */
  readonly regions: readonly [string, string];
  /** The master gives the normals, and remeshing keeps its nodes. */
  readonly master: string;
  readonly slave: string;
  readonly gap: number;
  /** From p, T, t, the place and s, to the shear stress of slip and its slope by p. */
  readonly shearLimit?: PointFunction;
}

export const describeInterface = ({ regions: [a, b] }: Interface): string => `'${a}' and '${b}'`;

export const joins = ({ regions }: Interface, a: string, b: string): boolean =>
  (regions[0] === a && regions[1] === b) || (regions[0] === b && regions[1] === a);

/** The outer facets of a region of cells, or those that a boundary region names. */
export function surfaceOf(mesh: Mesh, region: string): Facet[] {
  const { topology, dimension } = mesh;
  const request = { dimensions: [dimension, dimension - 1], purpose: 'Contact' };
  const cells = regionCells(mesh, region, request);
  if (!topology.isInBody(cells[0])) {
    regionDomain(mesh, region, { ...request, needsNormal: true });
    return Array.from(cells, (cell) => topology.facetsAt(cell)[0]);
  }
  const own = new Set(cells);
  return topology.exteriorFacets().filter(({ cell }) => own.has(cell));
}

function frictionLaw(
  { friction, shearLimit }: InterfaceOptions,
  dimension: number,
  constants: Constants,
): PointFunction | undefined {
  const [p, T, t, x, y, z] = Array.from({ length: 6 }, variable);
  const s = variables([dimension]);
  const named = Object.entries({ p, T, t, x, y, z }).map(
    ([name, key]) => [name, scalar(key)] as const,
  );
  const scope = withConstants({ ...Object.fromEntries(named), s }, constants);
  const read = (name: string, value: Value): Scalar =>
    typeof value === 'string'
      ? asScalar(evaluate(value, scope, []))
      : constant(requireNonNegative(name, value));
  const limits = [
    ...(friction === undefined ? [] : [mul(read('friction', friction), p)]),
    ...(shearLimit === undefined ? [] : [read('shearLimit', shearLimit)]),
  ];
  if (limits.length === 0 || limits.includes(ZERO)) return undefined;
  const limit = limits.reduce(min);
  return compilePointFunction([p, T, t, x, y, z, ...s.entries], [limit, ...gradient(limit, [p])]);
}

export function interfaceOf(
  { mesh, parts, partOf }: ContactBody,
  regions: readonly [string, string],
  options: InterfaceOptions,
  constants: Constants = {},
): Interface {
  requireKnownKeys('contact', options, ['friction', 'shearLimit', 'gap']);
  const [first, second] = regions.map((region) => surfaceOf(mesh, region));
  const taken = new Set(first.flatMap((facet) => mesh.topology.facetNodes(facet)));
  const shared = mesh.nodesIn(regions[1]).find((node) => taken.has(node));
  if (shared !== undefined || first.length === 0 || second.length === 0) {
    const place =
      shared === undefined ? '' : ` at ${briefPoint(mesh.point(shared).slice(0, mesh.dimension))}`;
    throw new InputError(
      `'${regions[0]}' and '${regions[1]}' are joined${place}, so they cannot slide or part. List one of their regions under bodies.`,
    );
  }
  const canYield = (facets: Facet[]): boolean =>
    facets.some(({ cell }) => parts[partOf[cell]].law.strength);
  const [master, slave] = canYield(first) && !canYield(second) ? regions.toReversed() : regions;
  return {
    regions,
    master,
    slave,
    gap: requireFinite('gap', options.gap ?? 0),
    shearLimit: frictionLaw(options, mesh.dimension, constants),
  };
}

export function badFriction(own: Interface, value: number, pressure: number): string {
  return `the friction between ${describeInterface(own)} gives the shear stress ${brief(value)} at the pressure ${brief(pressure)}`;
}
