/** The internal variables of a solid's materials, at the nodes. */
import { recoverAtNodes } from '../../fem/recovery.ts';
import { Sampler, type Snapshot } from '../../fem/sampler.ts';
import { ZERO } from '../../formula/scalar.ts';
import { range } from '../../linalg/vector.ts';
import type { FrameField } from '../../run/events.ts';
import { scalarField, tensorField } from '../../run/frame-fields.ts';
import { type InternalVariable, packed, widthOf } from './inelasticity.ts';
import type { StudiedBody } from './studied-body.ts';

const samplers = new WeakMap<StudiedBody, Map<string, Sampler[]>>();

/** Each variable once, though several materials may have it. */
export function internalVariables({ parts }: StudiedBody): InternalVariable[] {
  const all = parts.flatMap(({ material }) => material.inelasticity?.variables ?? []);
  return all.filter(({ name }, k) => all.findIndex((other) => other.name === name) === k);
}

/** A variable's stored numbers for each node. Materials without it count as 0. */
export function nodalInternal(
  body: StudiedBody,
  variable: InternalVariable,
  snapshot: Snapshot,
  onlyPart?: number,
): Float64Array {
  const { name, kind, isNonNegative } = variable;
  const known = samplers.get(body) ?? new Map<string, Sampler[]>();
  const byPart =
    known.get(name) ??
    body.parts.map(({ domain, internal, material }) => {
      const hasIt = material.inelasticity?.variables.some(
        (own) => own.name === name && own.kind === kind,
      );
      const numbers = hasIt
        ? packed(kind, internal[name])
        : range(widthOf([variable])).map(() => ZERO);
      return new Sampler(body.space, domain, { parameters: [], accuracy: 'stiffness' }, numbers);
    });
  samplers.set(body, known.set(name, byPart));
  const chosen = onlyPart === undefined ? byPart : [byPart[onlyPart]];
  const values = recoverAtNodes(chosen, snapshot, body.mesh.nodeCount);
  return isNonNegative ? values.map((value) => Math.max(0, value)) : values;
}

export function internalFields(body: StudiedBody, snapshot: Snapshot): FrameField[] {
  return internalVariables(body).flatMap((variable): FrameField[] => {
    const { label: name, kind } = variable;
    if (!name || kind === 'tensor') return [];
    const values = nodalInternal(body, variable, snapshot);
    if (kind === 'scalar') return [scalarField(name, values)];
    const shown = values.filter((_, k) => k % 6 < body.stressComponents.length);
    return [tensorField(name, shown, body.mesh.dimension)];
  });
}
