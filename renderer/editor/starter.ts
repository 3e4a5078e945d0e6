export const STARTER_SCRIPT = `import { box, neoHookean, parameters, report, solid } from 'lamella';

const { pull } = parameters({
  pull: { value: 2, unit: 'mm', help: 'How far the end is moved' },
});

// For a mesh of your own: await loadMesh('part.msh')
const mesh = box({ size: [4, 1, 1], cells: [16, 4, 4] });
const material = neoHookean({ young: 10, poisson: 0.4 });

const bar = solid(mesh, { material })
  .fix('x0')
  .move('x1', { x: pull, y: 0, z: 0 });

const state = await bar.solve({ steps: 5 });
report({ force: state.reaction('x1').x });
`;
