/** A first script for the body that is open. */
import { regionName } from '../../main/api/shared/cells.ts';
import { layOut, sketchNames } from '../../main/api/shared/sketch.ts';
import { newScript } from '../editor/tabs.ts';
import type { GeometryDocument } from './documents.ts';
import type { MeshDocument } from './mesh/document.ts';
import { SketchDocument } from './sketch/document.ts';

const quoted = (text: string): string =>
  `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`;
const listed = (names: readonly string[]): string => names.map(quoted).join(', ');

interface Body {
  loading: string;
  names: string[];
  boundaries: string[];
  isPlane: boolean;
}

function fromSketch({ sketch, path = '' }: SketchDocument): Body {
  const rows = Object.entries(sketch.parameters).map(
    ([name, value]) => `  ${name}: { value: ${value} },\n`,
  );
  const loading =
    rows.length > 0
      ? `const dimensions = parameters({\n${rows.join('')}});\n\nconst mesh = await loadMesh(${quoted(path)}, { parameters: dimensions });`
      : `const mesh = await loadMesh(${quoted(path)});`;
  const boundaries = layOut(sketch).figure.strokes.flatMap(({ name }) => name ?? []);
  const inOrderOfNaming = sketchNames(sketch).filter((name) => boundaries.includes(name));
  return { loading, names: sketchNames(sketch), boundaries: inOrderOfNaming, isPlane: true };
}

function fromMesh(document: MeshDocument): Body {
  const { shown, options, faceNames } = document.history.present;
  const settings = Object.entries(options).map(
    ([key, value]) => `${key}: ${typeof value === 'string' ? quoted(value) : value}`,
  );
  const reading = `await loadMesh(${quoted(document.source ?? '')}${settings.length > 0 ? `, { ${settings.join(', ')} }` : ''})`;
  const naming = faceNames
    .map(([name, faces]) => `\n  .nameRegions(${quoted(name)}, [${listed(faces)}])`)
    .join('');
  const expression = document.isSavedAsIs
    ? `await loadMesh(${quoted(document.path ?? '')})`
    : naming
      ? `(${reading})${naming}`
      : reading;
  const regions = shown?.mesh.regions.filter(({ derived }) => !derived) ?? [];
  const isPlane = shown?.mesh.points.every((value, k) => k % 3 < 2 || value === 0) ?? false;
  const boundaries = regions
    .filter(({ dimension }) => dimension === (isPlane ? 1 : 2))
    .map(regionName);
  return {
    loading: `const mesh = ${expression};`,
    names: regions.map(regionName),
    boundaries,
    isPlane,
  };
}

export async function useInScript(document: GeometryDocument): Promise<void> {
  const isSketch = document instanceof SketchDocument;
  const needsSaving = isSketch
    ? document.isUnsaved || !document.path
    : !document.isSavedAsIs && !document.history.present.isRepeatable;
  if (needsSaving && !(await document.save())) return;
  const { loading, names, boundaries, isPlane } = isSketch
    ? fromSketch(document)
    : fromMesh(document);
  const [held = 'support', loaded = 'load'] = boundaries;
  const imports = [
    'linearElastic',
    'loadMesh',
    loading.includes('= parameters(') && 'parameters',
    'report',
    'solid',
  ];
  newScript(
    `import { ${imports.filter(Boolean).join(', ')} } from 'lamella';

${loading}
const material = linearElastic({ young: 210e3, poisson: 0.3 });

// The regions are ${listed(names.slice(0, 20)) || 'yet to be named'}.
const body = solid(mesh, { material${isPlane ? ", analysis: 'planeStress'" : ''} })
  .fix(${quoted(held)})
  .traction(${quoted(loaded)}, { x: 100 });

const state = await body.solve();
report({ force: state.reaction(${quoted(held)}).x });
`,
    document.name.replace(/\.\w+$/, '.ts'),
  );
}
