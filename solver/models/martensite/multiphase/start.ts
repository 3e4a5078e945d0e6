/** The order parameters at the start. */
import { brief, briefPoint, InputError, requireKnownKeys } from '../../../errors.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { range } from '../../../linalg/vector.ts';
import { seedOf } from '../../../stepping/options.ts';
import { nucleusSites, readNuclei } from '../../crystal/nuclei.ts';
import type { Body, MultiphaseOptions } from './body.ts';

const ROUND_OFF = 1e-9;

/** `eta0` to `etaN`. */
export const orderNames = (variantCount: number): string[] =>
  range(variantCount + 1).map((k) => `eta${k}`);

/** The values of the order field. */
export function startValues(body: Body, options: MultiphaseOptions): Float64Array {
  const { mesh, formulas, cellSize } = body;
  const count = body.material.variants.length;
  const names = orderNames(count);
  const { initial = {} } = options;
  requireKnownKeys('initial', initial, names);
  const nodes = mesh.bodyNodes();
  const given = names.map((name) => {
    const value = initial[name] ?? undefined;
    if (value === undefined || value === 'random') return undefined;
    return formulas.atNodes(formulas.scalar(`${name} in initial`, value), nodes).at(0);
  });
  const open = range(count + 1).filter((k) => k > 0 && !given[k]);
  const isRandom = open.some((k) => initial[names[k]] === 'random');
  const random = seededRandom(seedOf(options) + 1);
  const values = new Float64Array(mesh.nodeCount * count);
  nodes.forEach((node, place) => {
    const etas = given.map((own) => own?.[place] ?? 0);
    const refuse = (problem: string): never => {
      throw new InputError(
        `In initial, ${problem} at ${briefPoint(mesh.point(node).slice(0, mesh.dimension))}.`,
      );
    };
    const wild = etas.findIndex((eta) => !(eta >= -ROUND_OFF && eta <= 1 + ROUND_OFF));
    if (wild >= 0) refuse(`${names[wild]} must lie between 0 and 1, but is ${brief(etas[wild])}`);
    const left = etas.slice(1).reduce((rest, eta) => rest - eta, 1);
    if (left < -ROUND_OFF || (open.length === 0 && left > ROUND_OFF))
      refuse(`the variants must add up to 1, but make ${brief(1 - left)}`);
    if (initial.eta0 === 'random') etas[0] = random();
    // Exponential weights are uniform on the simplex.
    const weights = open.map(() => (isRandom ? -Math.log(1 - random()) : 1));
    const total = weights.reduce((a, b) => a + b, 0);
    open.forEach((k, index) => (etas[k] = (left * weights[index]) / total));
    values.set(etas.slice(0, count), node * count);
  });
  const nuclei = readNuclei(options.nuclei, count, mesh);
  nucleusSites(mesh, nuclei, 'node').forEach((sites, k) => {
    const { variant, fraction } = nuclei[k];
    const shares = range(count - 1).map((other) => Number(other === variant));
    const etas = options.nuclei?.[k].variant === undefined ? [fraction] : [fraction, ...shares];
    for (const node of sites) values.set(etas, node * count);
  });
  return values.map((eta) => eta * cellSize);
}
