import { InputError, listNames, requireFinite } from '../../errors.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { bodyOf } from '../body.ts';
import { meshBody } from '../mesher/mesher.ts';
import type { MeshOptions } from '../mesher/options.ts';
import { layOut } from './layout.ts';
import type { Sketch } from './sketch.ts';

/** The given parameters and options take the place of the sketch's own. */
export function meshSketch(
  sketch: Sketch,
  given: Readonly<Record<string, number>> = {},
  options: MeshOptions = {},
): Mesh {
  const known = Object.keys(sketch.parameters);
  for (const [name, value] of Object.entries(given)) {
    if (!known.includes(name))
      throw new InputError(`The sketch has no parameter '${name}'. It has ${listNames(known)}.`);
    requireFinite(`The parameter '${name}'`, value);
  }
  const parameters = { ...sketch.parameters, ...given };
  const { figure, arrangement, fills, problems } = layOut({ ...sketch, parameters });
  if (!arrangement || problems.length > 0) throw problems[0];
  return meshBody(bodyOf(arrangement, fills, figure.points), {
    ...sketch.mesh,
    ...options,
    constants: { ...parameters, ...options.constants },
  });
}
