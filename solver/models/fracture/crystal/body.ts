/** A meshed crystal, and its state at the start. */
import { brief, briefPoint, InputError } from '../../../errors.ts';
import { checkBody } from '../../../fem/body-check.ts';
import { cellDomain } from '../../../fem/domain.ts';
import type { Value } from '../../../fem/place-formula.ts';
import { historyWriter } from '../../../fem/point-values.ts';
import type { Field } from '../../../fem/space.ts';
import { constant, max, type Scalar, ZERO } from '../../../formula/scalar.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { outputs } from '../../../run/outputs.ts';
import type { Solution } from '../../../stepping/stage-model.ts';
import { assignGrains, type Grains } from '../../crystal/grains.ts';
import { type Body, buildBody } from '../../solid/body.ts';
import { degradation } from './crack.ts';
import { crystalMaterial, INTEGRITY, numberIn } from './material.ts';
import { type Crystal, type CrystalFractureOptions, readCrystal } from './options.ts';

export interface CrystalBody extends Body {
  readonly crystal: Crystal;
  readonly grains: Grains;
  readonly integrity: Field;
  /** The variable under which the points remember one of the material's numbers. */
  remembered(name: string): Scalar;
}

export function crystalBody(given: Mesh, options: CrystalFractureOptions): CrystalBody {
  const { mesh } = checkBody(given);
  const crystal = readCrystal(options);
  const grains = assignGrains(mesh, options);
  const rotations = grains.grains.map(({ rotation }) => rotation);
  const material = crystalMaterial(crystal, rotations, mesh.dimension === 2);
  const { analysis, thickness, lockingFree, constants } = options;
  const solid = { material, analysis, thickness, lockingFree, constants };
  const body = buildBody(mesh, solid, [INTEGRITY]);
  const { fields } = body.space;
  return {
    ...body,
    crystal,
    grains,
    integrity: fields[fields.length - 1],
    remembered: (name) => numberIn(body.parts[0].internal, name),
  };
}

/** A formula of place and its values at the body's nodes, which must lie between 0 and `high`. */
function readStart(
  { mesh, formulas }: Body,
  name: string,
  value: Value,
  high: number,
): { expression: Scalar; values: Float64Array } {
  const [expression, nodes] = [formulas.scalar(name, value), mesh.bodyNodes()];
  const values = formulas.atNodes(expression, nodes).at(0);
  const wrong = values.findIndex((own) => !(own >= 0 && own <= high && own < Infinity));
  if (wrong < 0) return { expression, values };
  const place = briefPoint(mesh.point(nodes[wrong]).slice(0, mesh.dimension));
  const wanted = high < Infinity ? `lie between 0 and ${high}` : 'be finite and not negative';
  throw new InputError(`${name} must ${wanted}, but is ${brief(values[wrong])} at ${place}.`);
}

export function writeStart(
  body: CrystalBody,
  { initial = {}, cracks = [] }: CrystalFractureOptions,
  solution: Solution,
): void {
  const { mesh, space, formulas, integrity, remembered, parts } = body;
  const s = space.valuesOf(integrity, solution.values).fill(1);
  const given = readStart(body, 'The initial integrity', initial.integrity ?? 1, 1);
  const slip = readStart(body, 'The initial slip', initial.accumulatedSlip ?? 0, Infinity);
  mesh.bodyNodes().forEach((node, k) => (s[node] = given.values[k]));
  for (const region of cracks) for (const node of mesh.nodesIn(region)) s[node] = 0;
  if (s.some((own) => own < 1) && !slip.values.some(Boolean)) {
    outputs.warn(
      'An integrity below 1 weakens nothing until the crystal has slipped. For a crack from the start, mesh a notch or give initial.accumulatedSlip too.',
    );
  }
  const ep = max(slip.expression, ZERO);
  const assignments = new Map([
    [remembered('s'), integrity.value[0]],
    [remembered('ep'), ep],
    [remembered('g'), degradation(body.crystal, integrity.value[0], ep)],
  ]);
  historyWriter(space, parts[0].domain, assignments, [formulas.time])(solution, solution.history);

  const { Q } = parts[0].internal;
  for (const { rotation, cells } of Q ? body.grains.grains : []) {
    const entries = new Map(rotation.flat().map((entry, k) => [Q.entries[k], constant(entry)]));
    historyWriter(space, cellDomain(mesh, cells), entries)(solution, solution.history);
  }
}
