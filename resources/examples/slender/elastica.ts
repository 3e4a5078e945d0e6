/**
 * Elastica
 *
 * A strip and a rod, clamped at half their length apart, find Euler's arch; or a strip bends under its weight.
 *
 * @method rod-plate-bending
 * @verify
 * @verify-full cantilever=true
 */
import {
  check,
  curveAlong,
  parameters,
  plate,
  rectangle,
  report,
  rod,
} from 'lamella';

const { cells, cantilever } = parameters({
  cells: { value: 4, integer: true, min: 1, help: 'Across the strip' },
  cantilever: {
    value: false,
    help: 'A strip of 4 × 1 under a load of 0.1',
  },
});
const strip = (length: number) =>
  rectangle({
    size: [length, 1],
    cells: [length * cells, cells],
    element: 'triangle',
  });
const expect = (
  name: string,
  value: number,
  reference: number,
  tolerance: number,
  source: string,
) => cells === 4 && check(name, value, { reference, tolerance, source });

if (cantilever) {
  const state = await plate(strip(4))
    .clamp('x0')
    .bodyForce([0, 0, 0.1])
    .solve({ tau: 0.02 });
  const [x, , z] = state.placeAt([4, 0.5]);
  report({ energy: state.energy, x, z });
  const source = "The elastica's differential equation";
  expect('energy', state.energy, -0.21657, 0.01, source);
  expect('x of the tip', x, 3.1482, 0.01, source);
  expect('z of the tip', z, 2.2963, 0.01, source);
} else {
  const angle = 'a = 1.521144 * sin(pi * s / 5)';
  const arch = curveAlong(`${angle}; [cos(a), 0, sin(a)]`, {
    length: 10,
    elements: 40 * cells,
  });
  const wire = await rod(arch, { metric: 'H2' })
    .clamp('start')
    .clamp('end')
    .solve({ tau: 0.1, shows: 'nothing' });
  const rise = wire.centreline.places[20 * cells][2];
  expect('rod: energy', wire.energy, 2.28024, 0.005, 'Closed form');
  expect('rod: rise', rise, 3.7331, 0.005, 'Closed form');

  // The strip starts as the same arch.
  const [X, Z] = [0, 2].map((axis) =>
    arch.places.map((place, k) => [k / cells / 4, place[axis]]),
  );
  const start = {
    place: '[interpolate(x, xs), y, interpolate(x, zs)]',
    slopes: `s = x; ${angle}; [[cos(a), 0, sin(a)], [0, 1, 0]]`,
  };
  const sheet = await plate(strip(10), {
    start,
    constants: { xs: X, zs: Z },
  })
    .clamp('x0')
    .clamp('x1')
    .solve({ tau: 0.025 });
  const [, , top] = sheet.placeAt([5, 0.5]);
  report({ rodEnergy: wire.energy, energy: sheet.energy, rise: top });
  expect(
    'strip: energy',
    sheet.energy,
    2.2597,
    0.005,
    'A separate computation',
  );
  expect('strip: rise', top, 3.719, 0.005, 'A separate computation');
}
