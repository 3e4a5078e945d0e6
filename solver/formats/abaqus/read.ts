import { InputError } from '../../errors.ts';
import { CELLS } from '../../mesh/cell-types.ts';
import { CellCollector } from '../../mesh/mesh-data.ts';
import { Mesh } from '../../mesh/mesh.ts';
import { type PointMap, rotation } from '../../mesh/transforms.ts';
import type { MeshFile, ReadFile } from '../mesh-file.ts';
import { type Card, errorAt, numbersOf, readCards } from './cards.ts';
import { type Model, Scope, WHOLE_CELL } from './scope.ts';

const MESH_KEYWORDS = ['NODE', 'ELEMENT', 'NSET', 'ELSET', 'SURFACE', 'SYSTEM'];
const WITHOUT_CONTENT = ['HEADING', 'PREPRINT', 'ASSEMBLY', 'ENDASSEMBLY', 'ENDSTEP'];
/** Skipping these would give a wrong mesh rather than a smaller one. */
const GENERATORS = ['NGEN', 'NFILL', 'NCOPY', 'NMAP', 'ELGEN', 'ELCOPY'];

interface Group {
  readonly header: Card;
  readonly name: string;
  readonly cards: Card[];
}

function sortCards(
  cards: Card[],
  skipped: Set<string>,
): { outside: Card[]; parts: Group[]; instances: Group[] } {
  const sorted = { outside: [] as Card[], parts: [] as Group[], instances: [] as Group[] };
  let open: Group | undefined;
  for (const card of cards) {
    const { keyword, line } = card;
    if (keyword === 'PART' || keyword === 'INSTANCE') {
      const name = card.parameters.get('NAME');
      if (!name || open)
        throw errorAt(
          line,
          open ? `*END ${open.header.keyword} is missing above` : `*${keyword} needs NAME=`,
        );
      (keyword === 'PART' ? sorted.parts : sorted.instances).push(
        (open = { header: card, name, cards: [] }),
      );
    } else if (keyword === 'ENDPART' || keyword === 'ENDINSTANCE') open = undefined;
    else if (MESH_KEYWORDS.includes(keyword)) (open?.cards ?? sorted.outside).push(card);
    else if (GENERATORS.includes(keyword))
      throw errorAt(
        line,
        `*${keyword} is not supported. Write the mesh with all its nodes and elements listed`,
      );
    else if (!WITHOUT_CONTENT.includes(keyword))
      skipped.add(line.text.split(',')[0].trim().toUpperCase());
  }
  if (open) throw errorAt(open.header.line, `the file ends before *END ${open.header.keyword}`);
  return sorted;
}

/** An instance is translated first, and then turned about an axis through two points. */
function placement({ data }: Card): PointMap {
  const [shift = [], turn] = data.map(numbersOf);
  const [a, b] = [turn?.slice(0, 3), turn?.slice(3, 6)];
  if (turn && (turn.length !== 7 || a.every((value, k) => value === b[k])))
    throw errorAt(data[1], 'a rotation needs two different points and an angle');
  const rotate: PointMap = turn
    ? rotation(
        turn[6],
        b.map((value, k) => value - a[k]),
        a,
      )
    : (...place) => place;
  return (x, y, z) => rotate(x + (shift[0] ?? 0), y + (shift[1] ?? 0), z + (shift[2] ?? 0));
}

/** The sets of a scope, each split by the dimension of its cells. */
function regionsOf(
  scope: Scope,
  cells: CellCollector,
  prefix: string,
): { name: string; dimension: number; handles: number[] }[] {
  const toFace = (code: number): number => {
    const [handle, side] = [Math.floor(code / 8), code % 8];
    if (side === WHOLE_CELL) return handle;
    const { type, nodes } = cells.cell(handle);
    const facet = CELLS[type].facets[side];
    return cells.add(
      facet.type,
      facet.nodes.map((k) => nodes[k]),
      { auxiliary: true },
    );
  };
  const toCell = {
    node: (node: number) => cells.add('vertex', [node], { auxiliary: true }),
    element: (handle: number) => handle,
    face: toFace,
  };
  return (['node', 'element', 'face'] as const).flatMap((kind) =>
    [...scope.sets[kind].values()].flatMap(({ name, members }) => {
      const byDimension = new Map<number, number[]>(members.size > 0 ? [] : [[0, []]]);
      for (const handle of [...members].map(toCell[kind])) {
        const { dimension } = CELLS[cells.cell(handle).type];
        if (!byDimension.get(dimension)?.push(handle)) byDimension.set(dimension, [handle]);
      }
      return [...byDimension].map(([dimension, handles]) => ({
        name: prefix + name,
        dimension,
        handles,
      }));
    }),
  );
}

/** Reads the mesh and sets of an Abaqus or CalculiX input file. */
export function readAbaqus(bytes: Uint8Array, fileName: string, readFile: ReadFile): MeshFile {
  const model: Model = {
    points: [],
    cells: new CellCollector(),
    instances: new Map(),
    skipped: new Set(),
  };
  const { outside, parts, instances } = sortCards(
    readCards(bytes, fileName, readFile),
    model.skipped,
  );
  const partOf = ({ header }: Group): Group => {
    const name = header.parameters.get('PART');
    const part = parts.find((candidate) => candidate.name.toUpperCase() === name?.toUpperCase());
    if (part) return part;
    throw errorAt(header.line, `there is no part '${name ?? ''}'`);
  };
  // Without an assembly, each part stands where it was drawn.
  const placed =
    instances.length > 0
      ? instances.map((own) => ({ ...own, cards: [...partOf(own).cards, ...own.cards] }))
      : parts;
  for (const part of parts) {
    if (instances.length > 0 && !instances.some((own) => partOf(own) === part))
      model.skipped.add(`the part ${part.name}, which has no instance`);
  }
  const regions = placed.flatMap(({ header, name, cards }) => {
    if (model.instances.has(name.toUpperCase()))
      throw errorAt(header.line, `'${name}' is defined twice`);
    const scope = new Scope(model);
    model.instances.set(name.toUpperCase(), scope);
    scope.readNumbered(cards, placement(header));
    scope.readSets(cards);
    return regionsOf(scope, model.cells, placed.length > 1 ? `${name}.` : '');
  });
  const scope = new Scope(model);
  scope.readNumbered(outside, (...place) => place);
  scope.readSets(outside);
  regions.push(...regionsOf(scope, model.cells, ''));

  const { blocks, cellsOf } = model.cells.finish();
  if (blocks.every(({ auxiliary }) => auxiliary)) {
    const unread = [...model.skipped].filter((item) => item.startsWith('elements'));
    throw new InputError(
      `${fileName} has no *ELEMENT that can be read${unread.length ? `, only ${unread.join(', ')}` : ''}.`,
    );
  }
  const mesh = new Mesh({
    points: Float64Array.from(model.points),
    blocks,
    regions: regions.map(({ handles, ...region }) => ({ ...region, cells: cellsOf(handles) })),
    periodicLinks: [],
  });
  return { mesh, skipped: [...model.skipped] };
}
