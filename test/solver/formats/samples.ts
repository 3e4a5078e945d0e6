/** A small file of each text format, with as many of its features as fit. */

/** Version 1, which every release must open. */
export const SKETCH = `{
  "format": "lamella-sketch",
  "version": 1,
  "parameters": {
    "radius": 3
  },
  "points": {
    "origin": { "x": 0, "y": 0 },
    "middle": { "x": 20, "y": 10 },
    "aside": { "from": "middle", "length": "radius + 8", "angle": 0 },
    "mouth": { "x": 0, "y": 10 },
    "tip": { "from": "mouth", "x": 3, "y": 0 }
  },
  "entities": {
    "plate": { "type": "rectangle", "corner": "origin", "width": 40, "height": 20 },
    "bore": { "type": "circle", "centre": "middle", "radius": "radius" },
    "oval": { "type": "ellipse", "centre": "aside", "a": 3, "b": 2, "angle": 30 },
    "crack": { "type": "line", "from": "mouth", "to": "tip", "role": "slit" }
  },
  "marks": {
    "origin": { "name": "pin" },
    "plate.right": { "name": "grip" },
    "plate.xy": { "fillet": 4 },
    "bore": { "name": "bore", "size": "radius / 4" },
    "crack": { "name": "crack" }
  },
  "areas": [
    { "edge": "oval", "at": 0.1, "side": "left", "name": "insert", "hole": false }
  ],
  "mesh": {
    "size": 3
  }
}
`;

/** Two cubes from one part. The second is moved, and then turned about z. */
export const ABAQUS = `*Heading
** A comment
*Part, name=Cube
*Node
1, 0., 0., 0.
2, 1.0D+00, 0., 0.
3, 1., 1., 0.
4, 0., 1.
5, 0., 0., 1.
6, 1., 0., 1.
7, 1., 1., 1.
8, 0., 1., 1.
*element, type=c3d8r,
 elset=Würfel
1, 1, 2, 3, 4,
5, 6, 7, 8
*Nset, nset=Base, generate
1, 4, 1
*End Part
*Assembly, name=Both
*Instance, name=A, part=CUBE
*End Instance
*Instance, name=B, part=Cube
3., 0., 0.
0., 0., 0., 0., 0., 1., 90.
*End Instance
*Elset, elset=Second, instance=B
1,
*Surface, type=ELEMENT, name=Lid
second, S2
*End Assembly
*Material, name=Steel
`;

export const MEDIT = `MeshVersionFormatted 2\nDimension\n2\n# A comment\nVertices\n3\n0 0 0\n2.0D0 0 0\n0 1 0\nEdges 1\n1 2 7\nTriangles\n1\n1 2 3 4\nEnd\n`;

export const VTK = `# vtk DataFile Version 3.0\nTitle\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 double\n0 0 0 1.0D+00 0 0 0 1 0 0 0 1\nCELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10\n`;

export const VTU = `<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid"><UnstructuredGrid>
<Piece NumberOfPoints="3" NumberOfCells="1">
<Points><DataArray type="Float64" NumberOfComponents="3" format="ascii">0 0 0 1.0D+00 0 0 0 1 0</DataArray></Points>
<Cells><DataArray type="Int32" Name="connectivity" format="ascii">0 1 2</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">3</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">5</DataArray></Cells>
</Piece></UnstructuredGrid></VTKFile>
`;

export const stl = (name, triangles) =>
  `solid ${name}\n${triangles.map((corners) => `facet normal 0 0 0\nouter loop\n${corners.map((corner) => `vertex ${corner.join(' ')}\n`).join('')}endloop\nendfacet\n`).join('')}endsolid\n`;

/** Each entity is its type, and then codes and values in turn. */
export const dxf = (...entities) =>
  ['0 SECTION 2 ENTITIES', ...entities.map((entity) => `0 ${entity}`), '0 ENDSEC 0 EOF ']
    .join(' ')
    .replaceAll(' ', '\n');

/** A slot of length 4 and radius 1, with a hole of radius 1/2. */
export const DXF = dxf(
  'LWPOLYLINE 8 Außen 90 4 70 1 10 0 20 0 10 4.0D0 20 0 42 1 10 4 20 2 10 0 20 2 42 1',
  'CIRCLE 10 2 20 1 40 0.5',
  'TEXT 1 Note',
);

export const SAMPLES = {
  'a.sketch': SKETCH.replaceAll('grip', 'Griff für'),
  'a.inp': ABAQUS,
  'a.mesh': MEDIT,
  'a.vtk': VTK,
  'a.vtu': VTU,
  'a.stl': stl('Körper', [
    [
      [0, 0, 0],
      ['1.0D+00', 0, 0],
      [0, 1, 0],
    ],
  ]),
  'a.dxf': DXF,
};

const igesLines = (letter, rows) =>
  rows.map((row, k) => `${row.padEnd(72)}${letter}${String(k + 1).padStart(7)}\n`).join('');
const igesFields = (...values) => values.map((value) => String(value).padStart(8)).join('');
const CUBE_FACES = [0, 1, 2].flatMap((axis) =>
  [0, 1].map((level) =>
    [
      [0, 0],
      [1, 0],
      [0, 1],
      [1, 1],
    ].flatMap((corner) => corner.toSpliced(axis, 0, level)),
  ),
);

/** The unit cube as six bilinear B-spline patches (entity 128), of two lines each. */
export const IGES_CUBE =
  igesLines('S', ['']) +
  igesLines('G', [
    ',,1Ha,1Ha,1Ha,1Ha,32,38,6,308,15,1Ha,1.,2,2HMM,1,1.,15H20200101.000000,',
    '1.E-7,1.,1Ha,1Ha,11,0;',
  ]) +
  igesLines(
    'D',
    CUBE_FACES.flatMap((_, k) => [
      igesFields(128, 2 * k + 1, 0, 0, 0, 0, 0, 0, '00000000'),
      igesFields(128, 0, 0, 2, 0, '', '', '', 0),
    ]),
  ) +
  igesLines(
    'P',
    CUBE_FACES.flatMap((corners, k) =>
      [
        '128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,',
        `${corners.join('.,')}.,0.,1.,0.,1.;`,
      ].map((row) => row.padEnd(64) + igesFields(2 * k + 1)),
    ),
  ) +
  igesLines('T', ['S      1G      2D     12P     12']);
