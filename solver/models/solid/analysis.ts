import { briefPoint, InputError, requireChoice } from '../../errors.ts';
import { diagonalOf } from '../../mesh/mesh-data.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { outputs } from '../../run/outputs.ts';

/** The choices are `'3d'` and those for a 2D mesh, of which plane strain is the default. */
export function chooseAnalysis<Choice extends string>(
  { dimension }: Mesh,
  options: { analysis?: Choice; thickness?: number },
  choices: readonly Choice[],
  isPlanar = false,
): Choice {
  const isSolid = dimension === 3;
  const usual = (isSolid ? '3d' : 'planeStrain') as Choice;
  const analysis = requireChoice('analysis', options.analysis ?? usual, choices);
  if (isSolid !== (analysis === '3d'))
    throw new InputError(
      `The analysis '${analysis}' does not fit this mesh, which is ${dimension}D.`,
    );
  if (options.thickness !== undefined && (isSolid || analysis === 'axisymmetric'))
    throw new InputError(
      `thickness belongs to plane strain and plane stress, not to '${analysis}'.`,
    );
  if (!isSolid && !options.analysis && !isPlanar)
    outputs.log('The mesh is 2D and no analysis is named, so it is plane strain.');
  return analysis;
}

/** The nodes on the axis of an axisymmetric body. */
export function findAxis(mesh: Mesh): Int32Array {
  const tolerance = 1e-9 * diagonalOf(mesh.boundingBox);
  const nodes = mesh.bodyNodes();
  const beyond = nodes.find((node) => mesh.points[3 * node] < -tolerance);
  if (beyond !== undefined) {
    const place = briefPoint(mesh.point(beyond).slice(0, 2));
    throw new InputError(
      `In axisymmetry x is the radius, but the node at ${place} has a negative x.`,
    );
  }
  return nodes.filter((node) => mesh.points[3 * node] <= tolerance);
}
