/**
 * Free helix
 *
 * A helix with free ends straightens about its centre. Circles then give the three energies in closed form.
 *
 * @method knots
 * @verify
 */
import {
  type Centreline,
  checker,
  parameters,
  parametricCurve,
  report,
  rod,
  view,
} from 'lamella';

const { shape, elements } = parameters({
  shape: {
    value: '[sin(6*pi*s), cos(6*pi*s), 2*s]',
    help: 'For s from 0 to 1',
  },
  elements: { value: 49, integer: true, min: 2 },
});
view({ tube: 0.1, time: 100 });

const helix = parametricCurve(shape, { elements });
const { energy, centreline } = await rod(helix, {
  bending: 10,
}).solve({ tau: 0.05 });
report({ energy });

/** The mean of a coordinate, by Simpson's rule, which is exact for cubics. */
const mean = (line: Centreline, axis: number) =>
  line.lengths.reduce((sum, h, k) => {
    const [a, b, c] = [0, 0.5, 1].map((t) => line.at(k, t)[axis]);
    return sum + (h * (a + 4 * b + c)) / 6 / line.length;
  }, 0);
const drift = [0, 1, 2].map((k) => mean(centreline, k) - mean(helix, k));

const expect = checker({ source: 'Closed form' });
const [first, last] = [centreline.places[0], centreline.places[elements]];
const span = Math.hypot(...last.map((value, k) => value - first[k]));
expect(
  'span over length',
  span / centreline.length / (1 + centreline.lengthError),
  1,
  1e-4,
);
expect('drift of the centre', Math.hypot(...drift), 0, 1e-8);

const circle = parametricCurve('[cos(2*pi*s), sin(2*pi*s), 0]', {
  closed: true,
});
const { parts } = await rod(circle, { rho: 1 })
  .confine({ shape: 'ellipsoid', radius: 0.8, mu: 1 })
  .solve({ steps: 0, shows: 'nothing' });
expect('circle: bending', parts.bending, Math.PI, 1e-6);
expect(
  'circle: repulsion',
  parts.repulsion,
  (0.97 * Math.PI ** 2) / 6,
  1e-8,
);
expect('circle: confinement', parts.confinement, Math.PI / 16, 1e-8);
