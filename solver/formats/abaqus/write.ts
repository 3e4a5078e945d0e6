import { InputError } from '../../errors.ts';
import { range } from '../../linalg/vector.ts';
import { regionName } from '../../mesh/mesh-data.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import type { WrittenMesh } from '../mesh-file.ts';
import { ELEMENT_NAMES, nodePlaces, sidesOfFaces } from './elements.ts';

const FIELDS_PER_LINE = 16;

/** CalculiX reads only 20 characters of a number. */
const number = (value: number): string =>
  String(value).length <= 20 ? String(value) : value.toExponential(13);

const inLines = (values: readonly number[]): string[] =>
  range(Math.ceil(values.length / FIELDS_PER_LINE)).map((k) =>
    values.slice(k * FIELDS_PER_LINE, (k + 1) * FIELDS_PER_LINE).join(', '),
  );

/** Writes the body. Regions of cells become element sets; all others node sets, and faces surfaces too. */
export function writeAbaqus(mesh: Mesh): WrittenMesh {
  const { topology } = mesh;
  const notes = mesh.periodicLinks.length > 0 ? ['Periodic links are not written.'] : [];
  const parts = [
    ['*HEADING', 'Mesh written by Lamella', '*NODE'],
    range(mesh.nodeCount).map((node) => `${node + 1}, ${mesh.point(node).map(number).join(', ')}`),
  ];
  const numberOf = new Int32Array(topology.cellCount);
  let count = 0;
  for (const type of new Set(
    Array.from(topology.bodyCells, (cell) => topology.reference(cell).type),
  )) {
    if (!ELEMENT_NAMES[type])
      throw new InputError(
        `Abaqus has no element for ${type}. Make the mesh quadratic with serendipity: true.`,
      );
    const places = nodePlaces(type);
    const cells = Array.from(topology.bodyCells).filter(
      (cell) => topology.reference(cell).type === type,
    );
    const rows = cells.map((cell) =>
      inLines([
        (numberOf[cell] = ++count),
        ...places.map((place) => topology.nodesOf(cell)[place] + 1),
      ]).join(',\n'),
    );
    parts.push([`*ELEMENT, TYPE=${ELEMENT_NAMES[type]}`], rows);
  }
  if (count < topology.cellCount) {
    notes.push('Faces, edges and points are written as sets, not as elements.');
  }

  const taken = new Set<string>();
  for (const given of mesh.regionNames) {
    const cells = mesh.regions
      .filter((region) => regionName(region) === given)
      .flatMap((region) => Array.from(region.cells));
    if (cells.length === 0) continue;
    let name = given
      .replace(/[^\p{L}\d_-]/gu, '_')
      .replace(/^(?!\p{L})/u, 'set_')
      .slice(0, 70);
    while (taken.has(name.toUpperCase())) name += '_';
    taken.add(name.toUpperCase());
    if (name !== given) notes.push(`'${given}' is written as '${name}'.`);
    const [inside, outside] = [true, false].map((wanted) =>
      cells.filter((cell) => topology.isInBody(cell) === wanted),
    );
    const nodes = new Set(
      outside.flatMap((cell) => Array.from(topology.nodesOf(cell), (node) => node + 1)),
    );
    const faces = outside.flatMap((cell) =>
      topology.reference(cell).dimension === topology.dimension - 1
        ? topology.facetsAt(cell).slice(0, 1)
        : [],
    );
    if (inside.length > 0)
      parts.push([`*ELSET, ELSET=${name}`], inLines(inside.map((cell) => numberOf[cell])));
    if (nodes.size > 0) parts.push([`*NSET, NSET=${name}`], inLines([...nodes]));
    if (faces.length === 0 || topology.dimension < 2) continue;
    const rows = faces.map(
      ({ cell, side }) =>
        `${numberOf[cell]}, S${sidesOfFaces(topology.reference(cell).type).indexOf(side) + 1}`,
    );
    parts.push([`*SURFACE, NAME=${name}, TYPE=ELEMENT`], rows);
  }
  return { text: `${parts.flat().join('\n')}\n`, notes };
}
