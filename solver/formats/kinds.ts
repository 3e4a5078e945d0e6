export const EXTENSIONS = {
  mesh: ['.msh', '.inp', '.vtk', '.vtu', '.mesh', '.stl'],
  /** Outlines, for the embedded mesher. */
  sketch: ['.sketch', '.dxf'],
  /** Bodies, for Gmsh. */
  cad: ['.step', '.stp', '.iges', '.igs', '.brep', '.geo'],
} as const;

export type GeometryKind = keyof typeof EXTENSIONS;

export const hasExtension = (path: string, extension: string): boolean =>
  path.toLowerCase().endsWith(extension);

export function geometryKind(path: string): GeometryKind | undefined {
  return (Object.keys(EXTENSIONS) as GeometryKind[]).find((kind) =>
    EXTENSIONS[kind].some((extension) => hasExtension(path, extension)),
  );
}
