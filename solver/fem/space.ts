import { variable, type Scalar } from '../formula/scalar.ts';
import { range } from '../linalg/vector.ts';
import { CELLS, type CellType } from '../mesh/cell-types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { type Basis, basisOf, CONSTANT_BASIS } from '../mesh/shape-functions.ts';
import { type HistoryDefinition, PointHistory } from './history.ts';

export interface FieldDefinition {
  readonly name: string;
  readonly components: number;
  /** On all of a cell's nodes, linear between its corners, or constant on each cell. */
  readonly interpolation: 'mesh' | 'linear' | 'constant';
  /** A label for each cell. The field may jump between cells whose labels differ. */
  readonly parts?: Int32Array;
  /** Forms read its values, which the model sets. It has no equations. */
  readonly isGiven?: boolean;
}

/** A field's variables at a quadrature point, by component. */
export interface FieldSymbols {
  readonly value: readonly Scalar[];
  readonly gradient: readonly (readonly Scalar[])[];
  /** The value at the centre of the cell. */
  readonly centre: readonly Scalar[];
}

export interface Field extends FieldDefinition, FieldSymbols {
  /** Component `c` at the field's node `n` is `values[offset + n * components + c]`. */
  readonly offset: number;
  /** The field's nodes in each cell, laid out like the mesh's own. */
  readonly connectivity: Int32Array;
  /** For each of the field's nodes, its mesh node, or the node count plus its cell; −1 if unused. */
  readonly sites: Int32Array;
  readonly labels: Int32Array;
}

export function fieldBasis({ interpolation }: FieldDefinition, type: CellType): Basis {
  if (interpolation === 'constant') return CONSTANT_BASIS;
  return basisOf(interpolation === 'linear' ? CELLS[type].shape : type);
}

function placeNodes(
  mesh: Mesh,
  definition: FieldDefinition,
): Pick<Field, 'connectivity' | 'sites' | 'labels'> {
  const { topology, nodeCount } = mesh;
  const { interpolation, parts } = definition;
  const { start, items } = topology.nodes;
  if (interpolation === 'mesh' && !parts) {
    const sites = new Int32Array(nodeCount).fill(-1);
    for (const node of mesh.bodyNodes()) sites[node] = node;
    return { connectivity: items, sites, labels: new Int32Array(nodeCount) };
  }
  const connectivity = new Int32Array(items.length);
  const known = new Map<number, number>();
  const [sites, labels]: number[][] = [[], []];
  for (const cell of topology.bodyCells) {
    const label = parts?.[cell] ?? 0;
    for (let k = fieldBasis(definition, topology.reference(cell).type).count - 1; k >= 0; k--) {
      const site = interpolation === 'constant' ? nodeCount + cell : items[start[cell] + k];
      const key = label * (nodeCount + topology.cellCount) + site;
      if (!known.has(key)) {
        known.set(key, sites.push(site) - 1);
        labels.push(label);
      }
      connectivity[start[cell] + k] = known.get(key) ?? -1;
    }
  }
  return { connectivity, sites: Int32Array.from(sites), labels: Int32Array.from(labels) };
}

/** Fields on a mesh, the layout of their values, and the variables that forms are written in. */
export class Space {
  readonly mesh: Mesh;
  readonly dimension: number;
  readonly fields: readonly Field[];
  readonly valueCount: number;
  /** The reference position. */
  readonly position: readonly Scalar[];
  /** The outward reference normal, on facets. */
  readonly normal: readonly Scalar[];
  /** What the quadrature points remember from step to step. */
  readonly history: PointHistory;

  /** With the variables of `like`, which has the same fields on another mesh, its forms serve here too. */
  constructor(
    mesh: Mesh,
    definitions: readonly FieldDefinition[],
    history: HistoryDefinition = { width: 0, accuracy: 'stiffness' },
    like?: Space,
  ) {
    this.history = new PointHistory(mesh, history, like?.history);
    this.mesh = mesh;
    this.dimension = mesh.dimension;
    const variables = (count: number): Scalar[] => range(count).map(variable);
    this.position = like?.position ?? variables(this.dimension);
    this.normal = like?.normal ?? variables(this.dimension);
    let valueCount = 0;
    this.fields = definitions.map((definition, index) => {
      const nodes = placeNodes(mesh, definition);
      const offset = valueCount;
      valueCount += nodes.sites.length * definition.components;
      const { value, gradient, centre } = like?.fields[index] ?? {
        value: variables(definition.components),
        gradient: range(definition.components).map(() => variables(this.dimension)),
        centre: variables(definition.components),
      };
      return { ...definition, ...nodes, offset, value, gradient, centre };
    });
    this.valueCount = valueCount;
  }

  /**
   * The same values and variables, with only the named fields unknown and the others given. A form
   * serves both spaces if the fields that it uses have the same role in both.
   */
  solvingFor(...names: string[]): Space {
    const fields = this.fields.map((field) => {
      const isGiven = !names.includes(field.name);
      return isGiven === Boolean(field.isGiven) ? field : { ...field, isGiven };
    });
    return Object.assign(Object.create(Space.prototype) as Space, this, { fields });
  }

  /** A field's part of all values. */
  valuesOf(field: Field, values: Float64Array): Float64Array {
    return values.subarray(field.offset, field.offset + field.sites.length * field.components);
  }

  /** The place of a site. */
  sitePlace(site: number): number[] {
    const { mesh } = this;
    return site < mesh.nodeCount
      ? mesh.point(site)
      : mesh.centre(mesh.topology.nodesOf(site - mesh.nodeCount));
  }
}

/** A component's variables, in the order of the kernel's shape slots. */
export function slotsOf(field: FieldSymbols, component: number): Scalar[] {
  return [field.value[component], ...field.gradient[component], field.centre[component]];
}
