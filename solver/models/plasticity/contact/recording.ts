/** The fields and charts of a contact run. */
import { brief } from '../../../errors.ts';
import { difference, distanceOf } from '../../../linalg/lists.ts';
import { dotProduct } from '../../../linalg/small-matrix.ts';
import type { FrameField } from '../../../run/events.ts';
import { labelField, scalarField } from '../../../run/frame-fields.ts';
import { curve } from '../../../run/reporting.ts';
import { frameFields } from '../../solid/recording.ts';
import type { ContactBody } from './body.ts';
import { describeInterface, type Interface } from './interfaces.ts';
import { placeOf, sidesOf } from './pairs.ts';
import type { ContactState } from './state.ts';
import { STATUSES } from './status.ts';

export function contactFields(body: ContactBody, state: ContactState): FrameField[] {
  const { mesh, stressComponents } = body;
  const fields = frameFields(body, state);
  const [stresses, width] = [fields[1].values, stressComponents.length];
  const atNodes = (): Float64Array => new Float64Array(mesh.nodeCount);
  const pressures = atNodes().map(
    (_, node) =>
      -(stresses[node * width] + stresses[node * width + 1] + stresses[node * width + 2]) / 3,
  );
  fields.push(scalarField('pressure', pressures));
  const [normal, shear, statuses] = [atNodes(), atNodes(), atNodes()];
  for (const { master, slave, status, area, normalForce, shearForce } of state.pairs) {
    for (const node of [master, slave]) {
      normal[node] = Math.max(normal[node], normalForce / area);
      shear[node] = Math.max(shear[node], Math.hypot(...shearForce) / area);
      statuses[node] = Math.max(statuses[node], 1 + STATUSES.indexOf(status));
    }
  }
  // Points are too small to see, so a cell shows the firmest status among its nodes.
  const ofCells = Float64Array.from(mesh.topology.bodyCells, (cell) =>
    Math.max(...Array.from(mesh.topology.nodesOf(cell), (node) => statuses[node])),
  );
  return [
    ...fields,
    scalarField('contact pressure', normal),
    scalarField('contact shear', shear),
    labelField('contact status', ofCells, ['inside', ...STATUSES]),
  ];
}

export function recordIterations(
  { time, iterations, passes }: ContactState,
  hasRemeshed: boolean,
): void {
  const chart = curve('Iterations', { x: 't', y: 'In each step', styles: { remeshed: 'dots' } });
  chart.add(time, {
    iterations,
    'contact passes': passes,
    ...(hasRemeshed && { remeshed: iterations }),
  });
}

/** Charts the stresses along each plane interface, and marks where it sticks, slips and is open. */
export function recordInterfaces(
  body: ContactBody,
  state: ContactState,
  interfaces: readonly Interface[],
): void {
  if (body.mesh.dimension === 3) return;
  interfaces.forEach((own, index) => {
    const pairs = new Map(
      state.pairs.filter((pair) => pair.index === index).map((pair) => [pair.slave, pair]),
    );
    const sides = [...sidesOf(body, own.slave, state.places).values()].flat();
    const next = new Map(
      sides.flatMap(({ nodes: [a, b] }) => (pairs.has(a) && pairs.has(b) ? [[a, b]] : [])),
    );
    const followers = new Set(next.values());
    const ordered = new Set<number>();
    for (const start of [...pairs.keys()].sort(
      (a, b) => Number(followers.has(a)) - Number(followers.has(b)),
    ))
      for (
        let node: number | undefined = start;
        node !== undefined && !ordered.has(node);
        node = next.get(node)
      )
        ordered.add(node);
    const path = [...ordered].flatMap((node) => pairs.get(node) ?? []);
    if (path.length === 0) return;
    const placeAt = (k: number): number[] => placeOf(state.places, path[k].slave, 2);
    const sense = dotProduct(difference(placeAt(path.length - 1), placeAt(0)), [1, 1]) < 0 ? -1 : 1;
    if (sense < 0) path.reverse();

    const styles = Object.fromEntries(STATUSES.map((status) => [status, 'dots'] as const));
    const title = `Contact of ${describeInterface(own)} at t = ${brief(state.time)}`;
    const chart = curve(title, { x: 'Distance along the interface', y: 'Stress', styles });
    let distance = 0;
    path.forEach(({ normal, normalForce, shearForce, area, status }, k) => {
      if (k > 0) distance += distanceOf(placeAt(k), placeAt(k - 1));
      const pressure = normalForce / area;
      const shear = (sense * dotProduct(shearForce, [normal[1], -normal[0]])) / area;
      chart.add(distance, { pressure, [`shear on '${own.slave}'`]: shear, [status]: pressure });
    });
  });
}
