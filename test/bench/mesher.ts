// Times whole processes that mesh a plate with a hole, beside Gmsh: npm run bench -- mesher
import { execFileSync } from 'node:child_process';
import { hasGmsh, ROOT, scratch } from '../fixtures.ts';
import { median, timed } from './statistics.ts';

const SIZE = 0.009;
const place = scratch({
  'plate.geo': `SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 4, 2}; Disk(2) = {2, 1, 0, 0.5};
    BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
    Mesh.MeshSizeMax = ${SIZE}; Mesh 2; Printf("triangles %g", Mesh.NbTriangles);\n`,
});
const script = (element) => `import { shape } from 'lamella';
  const body = shape.rectangle({ size: [4, 2] }).subtract(shape.circle({ centre: [2, 1], radius: 0.5 }));
  console.log('triangles', body.mesh({ size: ${SIZE}, element: '${element}' }).topology.bodyCells.length);`;
const ours = (element) => [
  process.execPath,
  ['--input-type=module', '-e', script(element)],
  { cwd: ROOT },
];
const cases = {
  'Lamella, linear': ours('triangle'),
  'Lamella, quadratic': ours('triangle6'),
  ...(hasGmsh('the peer') && {
    'Gmsh, linear': ['gmsh', ['plate.geo', '-'], { cwd: place.folder }],
  }),
};

const [times, counts] = [{}, {}];
for (let round = 0; round < 5; round++) {
  for (const [name, command] of Object.entries(cases))
    (times[name] ??= []).push(
      await timed(() => (counts[name] = /triangles \D*(\d+)/.exec(execFileSync(...command))[1])),
    );
}
place.remove();
console.table(
  Object.entries(times).map(([name, own]) => ({
    name,
    triangles: counts[name],
    'median, s': median(own).toFixed(2),
  })),
);
