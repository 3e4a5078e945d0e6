import {
  Body,
  drawFrame,
  extentOn,
  type Picture,
  scaleFor,
  type Values,
} from '../../../main/api/shared/post.ts';

/** Pictures of the usual kinds. Making and drawing them compiles the code and the shaders that a run will need. */
export function* samplePictures(): Generator<Picture> {
  for (const cells of [
    [12, 12, 12],
    [30, 30],
  ]) {
    const body = new Body({ type: 'grid', id: 0, cells, size: cells, origin: cells });
    const fields = [
      {
        name: 'displacement',
        location: 'point' as const,
        kind: 'vector' as const,
        components: ['x', 'y', 'z'],
        values: body.points,
      },
    ];
    const nodal = body.points.filter((_, k) => k % 3 === 0);
    const both: Values[] = [
      { location: 'cell', values: body.atCells(nodal) },
      { location: 'point', values: nodal },
    ];
    for (const values of both)
      yield drawFrame(
        { body, values, frame: { type: 'frame', geometry: 0, time: 0, fields } },
        { edges: true, warp: 0.1 },
        scaleFor(values, extentOn(body, values), {}),
      );
  }
}
