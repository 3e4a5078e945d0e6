import { CellCollector, type MeshData } from '../../mesh/mesh-data.ts';
import { reversedOrder, signedMeasure } from '../../mesh/orientation.ts';
import { GMSH_TYPES, type GmshType } from './element-types.ts';
import type { Scanner } from '../scanner.ts';

interface Group {
  name: string | null;
  dimension: number;
  tag?: number;
  handles: number[];
  derived?: boolean;
}

/** A geometric point, curve, surface or volume, and the cells on it. */
export interface Entity {
  dimension: number;
  tag: number;
  physicalTags: number[];
  handles: number[];
}

/** What the sections of an MSH file have told so far, whatever its version. */
export class Content {
  readonly cells = new CellCollector();
  readonly sets: Group[] = [];
  readonly periodicLinks: Int32Array[] = [];
  private readonly scanner: Scanner;
  private readonly points: number[] = [];
  private readonly nodeOfTag = new Map<number, number>();
  private readonly groups = new Map<string, Group>();
  private readonly entities = new Map<string, Entity>();

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  /** Reads the coordinates of a node. */
  readNode(tag: number): void {
    const { scanner } = this;
    if (this.nodeOfTag.has(tag)) throw scanner.error(`node ${tag} is defined twice`);
    this.nodeOfTag.set(tag, this.nodeOfTag.size);
    this.points.push(scanner.real(), scanner.real(), scanner.real());
  }

  node(tag: number): number {
    const node = this.nodeOfTag.get(tag);
    if (node === undefined) throw this.scanner.error(`node ${tag} is used but not defined`);
    return node;
  }

  elementType(number: number): GmshType {
    const type = GMSH_TYPES.get(number);
    if (type) return type;
    throw this.scanner.error(
      `element type ${number} is not supported. Lamella reads elements of order 1 and 2`,
    );
  }

  cellNodes({ places }: GmshType, nextTag: () => number): number[] {
    const nodes = new Array<number>(places.length);
    for (const place of places) nodes[place] = this.node(nextTag());
    return nodes;
  }

  group(dimension: number, tag: number): Group {
    const key = `${dimension} ${tag}`;
    let group = this.groups.get(key);
    if (!group) this.groups.set(key, (group = { name: null, dimension, tag, handles: [] }));
    return group;
  }

  entity(dimension: number, tag: number): Entity {
    const key = `${dimension} ${tag}`;
    let entity = this.entities.get(key);
    if (!entity)
      this.entities.set(key, (entity = { dimension, tag, physicalTags: [], handles: [] }));
    return entity;
  }

  /** With `namesEntities`, surfaces and volumes become regions such as 'face 3' and 'solid 1'. */
  finish(namesEntities: boolean): MeshData {
    const entities = [...this.entities.values()].filter(({ handles }) => handles.length > 0);
    const isFlat = this.points.every((value, k) => k % 3 < 2 || value === this.points[2]);
    for (const entity of entities) if (isFlat && entity.dimension === 2) this.turnUp(entity);
    for (const { dimension, tag, handles } of namesEntities ? entities : []) {
      if (dimension >= 2)
        this.sets.push({
          name: `${dimension === 2 ? 'face' : 'solid'} ${tag}`,
          dimension,
          handles,
          derived: true,
        });
    }
    const { blocks, cellsOf } = this.cells.finish();
    const groups = [...this.groups.values()].sort(
      (a, b) => a.dimension - b.dimension || (a.tag ?? 0) - (b.tag ?? 0),
    );
    return {
      points: Float64Array.from(this.points),
      blocks,
      regions: [...groups, ...this.sets].map(({ handles, ...group }) => ({
        ...group,
        cells: cellsOf(handles),
      })),
      periodicLinks: this.periodicLinks,
    };
  }

  /**
   * Gmsh orients cells like their surface, so a clockwise outline gives clockwise cells.
   * Such a surface is turned over as a whole; single inverted cells stay, to be reported.
   */
  private turnUp({ handles }: Entity): void {
    const cells = handles.map((handle) => this.cells.cell(handle));
    if (
      cells.reduce((area, { type, nodes }) => area + signedMeasure(this.points, type, nodes), 0) >=
      0
    )
      return;
    cells.forEach(({ type, nodes }, k) =>
      this.cells.replaceNodes(
        handles[k],
        reversedOrder(type).map((place) => nodes[place]),
      ),
    );
  }
}

/** Readers of sections, by name. */
export type Sections = Record<string, (scanner: Scanner, content: Content) => void>;

export function repeat<T>(count: number, read: () => T): T[] {
  return Array.from({ length: count }, read);
}
