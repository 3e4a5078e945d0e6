/**
 * A series of shots
 *
 * Free-surface records over a list of flyer speeds, as in Figs. 2, 4 and
 * 9 of Weatherwax et al. (2007), or over the sharpness of the change in
 * viscosity, as in their Fig. 8. The material is a stand-in.
 *
 * @method shock-transformation
 * @verify speeds=1000 sharpness=20,10,30
 * @verify-full speeds=1000 sharpness=20,1,5
 */
import {
  check,
  parameters,
  plateImpact,
  table,
  warn,
  view,
} from 'lamella';

const p = parameters({
  speeds: {
    value: '1300, 2400, 1000, 800, 500',
    unit: 'm/s',
    help: 'The first is pictured',
  },
  sharpness: { value: '20', help: 'A list of w, for the viscous solver' },
  solver: {
    value: 'viscous',
    choices: ['fronts', 'characteristics', 'godunov', 'viscous'],
  },
  flyer: { value: 'same', choices: ['same', 'light', 'heavy'] },
  gauge: { value: 3e-3, unit: 'm', help: 'Depth of a gauge' },
});
view({ chart: 'Free-surface velocity' });
const material = {
  ld: { density: 7870, soundSpeed: 4630, slope: 1.33, critical: 13e9 },
  hd: { density: 8350, soundSpeed: 4500, slope: 1.5, critical: 9.8e9 },
};
const flyer = {
  same: material,
  light: { ld: { density: 2700, soundSpeed: 5300, slope: 1.4 } },
  heavy: { ld: { density: 16600, soundSpeed: 3400, slope: 1.2 } },
}[p.flyer];
const [speeds, sharpnesses] = [p.speeds, p.sharpness].map((list) =>
  list.split(',').map(Number),
);
const [thickness, endTime] = [6.3e-3, 2.6e-6];
const times = Array.from({ length: 500 }, (_, k) => (endTime * k) / 500);

const rows = [];
for (const [k, speed] of speeds.entries()) {
  const impact = plateImpact({
    material,
    flyer,
    speed,
    thickness,
    units: 'SI',
  });
  const label = `${speed} m/s`;
  impact.showStates({ label, phases: speed === Math.max(...speeds) });
  const { behind } = impact.waves[impact.waves.length - 1];
  rows.push({ speed, regime: impact.regime, pressure: behind.pressure });
  const shows = k === 0 ? 'all' : 'charts';
  const common = { endTime, gauges: [p.gauge], label, shows } as const;
  if (p.solver !== 'viscous')
    await impact.solve({ ...common, solver: p.solver });
  else if (impact.regime === 'overdriven') {
    warn(
      `${label} overdrives the front, so that shot uses the ideal model.`,
    );
    await impact.solve({ ...common, solver: 'characteristics' });
  } else {
    let first: number[] | undefined;
    for (const sharpness of sharpnesses) {
      const record = await impact.solve({
        ...common,
        solver: 'viscous',
        viscosity: [91.1, 1270],
        sharpness,
        label:
          sharpnesses.length > 1 ? `${label}, w = ${sharpness}` : label,
      });
      const own = times.map((time) => record.velocityAt(time));
      const change = first?.reduce(
        (sum, u, i) => sum + Math.abs(u - own[i]),
        0,
      );
      first ??= own;
      if (change !== undefined && speed === 1000 && p.flyer === 'same')
        check(
          `mean change of the record at w = ${sharpness}`,
          change / times.length / speed,
          {
            reference: 0,
            tolerance: 0.01,
            source:
              'Weatherwax et al. (2007), §VI: almost none; taken as 1 % of the speed',
          },
        );
    }
  }
}
table('Shots', rows);
