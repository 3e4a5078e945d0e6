/**
 * Split wave: reference values
 *
 * The iron-like stand-in at fixed inputs, against closed forms and
 * separate computations. The picture shows the phases and the type of
 * their boundary in the viscous model.
 *
 * @method shock-transformation
 * @verify
 * @verify-full nodes=4000
 */
import { checker, parameters, plateImpact, view } from 'lamella';

const { nodes } = parameters({
  nodes: { value: 1000, integer: true, min: 5, help: 'In each domain' },
});
view({ field: 'phase' });

const material = {
  ld: { density: 7870, soundSpeed: 4630, slope: 1.33, critical: 13e9 },
  hd: { density: 8350, soundSpeed: 4500, slope: 1.5, critical: 9.8e9 },
};
const [thickness, endTime] = [6.3e-3, 2.6e-6];
const [slow, fast] = [1000, 1300].map((speed) =>
  plateImpact({ material, speed, thickness, units: 'SI' }),
);
const exact = checker({ source: 'Closed form', tolerance: 1e-5 });
const near = checker({ source: 'Separate computation', tolerance: 1e-3 });

const [{ behind, speed }] = slow.waves;
exact('precursor: v/v0', 7870 / behind.density, 0.935582);
exact('precursor: particle speed', behind.velocity, 326.203);
exact('precursor: wave speed', speed, 5063.85);
const [least, most] = slow.splitSpeeds;
near('split wave: least speed', least, 652.41, 1e-4);
near('split wave: greatest speed', most, 1931.18, 1e-4);
const { waves } = plateImpact({ material, speed: most, thickness });
const top = waves[waves.length - 1].behind;
near('split wave: greatest pressure', top.pressure, 38.481e9, 1e-4);

const settings = {
  solver: 'viscous',
  viscosity: [91.1, 1270],
  flyerDepth: 0.3 * thickness,
  nodes,
  endTime,
} as const;
const viscous = await slow.solve(settings);

const ideal = { endTime, shows: 'charts' } as const;
const jumps = await slow.solve(ideal);
const fans = await slow.solve({ ...ideal, solver: 'characteristics' });
exact('jumps: first arrival', jumps.arrival(326), 1.24411e-6);
near('jumps: first plateau', jumps.velocityAt(1.5e-6), 652.406, 3e-5);
near('fans: first plateau', fans.velocityAt(1.5e-6), 651.988, 3e-5);
const [turn] = jumps.switches;
near('jumps: release meets front at', turn.time, 1.6334e-6);
near('jumps: depth of that meeting', turn.depth, 4.3287e-3);
near('jumps: pressure after it', turn.pressure, 6.452e9);
near('jumps: front turns backward', Number(turn.kind === 'backward'), 1);
near('jumps: second arrival', jumps.arrival(800), 2.0395e-6);
near('jumps: second plateau', jumps.velocityAt(2.1e-6), 990.16);

const faster = await fast.solve({ endTime, shows: 'nothing' });
const [halt] = faster.switches;
near('1300 m/s: front halts', Number(halt.kind === 'contact'), 1, 0);
near('1300 m/s: pressure at the contact', halt.pressure, 10.209e9);
near('1300 m/s: second plateau', faster.velocityAt(1.7e-6), 1173.7);

exact('viscous: first arrival', viscous.arrival(326), 1.24411e-6, 5e-3);
for (const [time, velocity, tolerance] of [
  [1.5, 650, 0.01],
  [2.0, 730, 0.03],
  [2.1, 920, 0.03],
  [2.2, 978, 0.01],
  [2.6, 989, 0.01],
])
  near(
    `viscous: velocity at ${time} µs`,
    viscous.velocityAt(time * 1e-6),
    velocity,
    tolerance,
  );
const firstAs = (kind: string): number =>
  viscous.switches.find((own) => own.kind === kind)?.time ?? NaN;
near('viscous: contact from', firstAs('contact'), 1.63e-6, 0.02);
near('viscous: backward from', firstAs('backward'), 1.67e-6, 0.02);
const deepest = viscous.boundary.reduce(
  (a, b) => Math.max(a, b.depth),
  0,
);
near('viscous: deepest front', deepest, 4.25e-3, 0.02);

const critical = {
  forward: material.ld.critical,
  backward: material.hd.critical,
};
const errors = viscous.boundary.map(
  ({ kind, pressureAhead, residual }) => [
    residual,
    kind === 'contact' ? 0 : Math.abs(pressureAhead / critical[kind] - 1),
  ],
);
const holds = checker({
  source: 'Weatherwax et al. (2007), (18) and (19)',
});
['jump conditions', 'critical pressure'].forEach((name, k) => {
  const worst = errors.reduce((most, own) => Math.max(most, own[k]), 0);
  holds(`viscous: ${name}, worst step`, worst, 0, 1e-8);
});
