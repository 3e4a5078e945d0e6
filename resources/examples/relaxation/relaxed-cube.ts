/**
 * Relaxed damage: cube
 *
 * A cube with a cavity, with a laminate from 169 directions at every point. Relaxed, two meshes reach the same plateau.
 *
 * @method envelope-hroc
 * @verify meshes=1 steps=3 pull=0.06
 * @verify-full
 */
import {
  box,
  checker,
  curve,
  damageEnergy,
  laminateAt,
  laminateEnvelope,
  parameters,
  relaxedDamage,
  report,
  show,
  solid,
  view,
} from 'lamella';

const { meshes, steps, pull, samples, descent, picture } = parameters({
  meshes: {
    value: 2,
    integer: true,
    min: 1,
    max: 4,
    help: 'The paper has 4',
  },
  steps: { value: 8, integer: true, min: 1 },
  pull: { value: 0.16, min: 0.01 },
  samples: {
    value: 32,
    integer: true,
    min: 10,
    help: 'The paper has 9000',
  },
  descent: { value: 'newton', choices: ['newton', 'mean', 'steepest'] },
  picture: { value: 'body', choices: ['body', 'laminate'] },
});
view({
  field: picture === 'body' ? 'damage' : 'stretch',
  from: [-1, -2, -1.2],
  chart: 'Force',
});

const diag = (...d: number[]) =>
  d.map((x, i) => d.map((_, j) => (i === j ? x : 0)));
const law = {
  elastic:
    'mu/2 * (J^(-2/3) * F:F - 3) + (mu/12 + lambda/8) * (J^2 + 1/J^2 - 2)',
  constants: { mu: 0.4, lambda: 0.1 },
  damage: { limit: 0.95, scale: 0.1 },
};
const eighth = (cells: number) =>
  box({ cells, size: 2, element: 'tetra10' })
    .without((x, y, z) => Math.max(x, y, z) < 1)
    .map((x, y, z) => {
      const shell = Math.max(x, y, z);
      const scale =
        ((2 - shell) * 0.15) / Math.hypot(x, y, z) +
        ((shell - 1) * 0.5) / shell;
      return [x * scale, y * scale, z * scale];
    })
    .nameBoundary('right', (x) => x > 0.5 - 1e-9);

const chart = curve('Force', { x: 'Displacement', y: 'Force' });
async function finalForce(name: string, depth: number, level: number) {
  const search = { radius: 8, depth, samples, descent };
  const material = relaxedDamage({ ...law, ...search });
  const isShown = depth > 0 && level === meshes;
  const series = `${name}, ${42 * level ** 3} cells`;
  chart.add(0, { [series]: 0 });
  const state = await solid(eighth(2 * level), { material })
    .fix('x0', 'x')
    .fix('y0', 'y')
    .fix('z0', 'z')
    .move('right', { x: pull })
    .solve({
      steps,
      saveEvery: Number(isShown && picture === 'body'),
      onStep: (own) =>
        chart.add(pull * own.time, { [series]: own.reaction('right').x }),
    });
  if (isShown && picture === 'laminate') {
    const { grid, fields } = laminateAt(state, [0.01, 0.12, 0.12]).cell();
    await show(grid, { fields });
  }
  return state.reaction('right').x;
}

const [unrelaxed, relaxed]: number[][] = [[], []];
for (let level = meshes; level >= 1; level--)
  relaxed.push(await finalForce('relaxed', 3, level));
for (let level = meshes; level >= 1; level--)
  unrelaxed.push(await finalForce('unrelaxed', 0, level));
report({ unrelaxed: unrelaxed[0], relaxed: relaxed[0] });

if (meshes > 1 && pull === 0.16) {
  const holds = checker({
    source: 'Köhler et al. (2024), Fig. 5.4, in kind',
  });
  const spread = (forces: number[]) =>
    Math.max(...forces) / Math.min(...forces) - 1;
  holds('relaxed meshes agree', spread(relaxed), 0, 0.03);
  const differ = Number(spread(unrelaxed) > 0.1);
  holds('unrelaxed meshes differ by over 10 %', differ, 1, 0);
}
const fine = { radius: 8, samples: 2000 };
const point = laminateEnvelope(damageEnergy(law), fine).at(
  diag(1.5, 1, 1),
);
const source = 'Recomputed from the potential';
const near = checker({ source, absolute: true });
near('relaxed at diag(1.5, 1, 1)', point.value, 0.02437, 1e-4);
const phases = point.root.layers?.phases ?? [];
for (const [k, known] of [1.06, 6.14].entries())
  near(`phase ${k + 1}`, phases[k]?.F[0][0] ?? NaN, known, 0.02);
