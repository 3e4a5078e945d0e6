import { InputError } from '../../errors.ts';
import { Mesh } from '../../mesh/mesh.ts';
import type { MeshFile } from '../mesh-file.ts';
import { toSingleByteText } from '../text.ts';
import { Content, type Sections } from './content.ts';
import { Scanner } from '../scanner.ts';
import { VERSION_2 } from './version2.ts';
import { VERSION_4 } from './version4.ts';

function readFormat(scanner: Scanner): Sections {
  const [version, isBinary, sizeBytes] = [scanner.textReal(), scanner.textInt(), scanner.textInt()];
  if (Math.floor(version) !== 2 && version !== 4.1) {
    throw scanner.error(`version ${version} is not supported. Save the mesh as MSH 4.1 or 2.2`);
  }
  if (isBinary) {
    scanner.restOfLine();
    scanner.binary = true;
    scanner.sizeBytes = sizeBytes;
    scanner.littleEndian = scanner.int() === 1;
  }
  return version === 4.1 ? VERSION_4 : VERSION_2;
}

function readPhysicalNames(scanner: Scanner, content: Content): void {
  for (let left = scanner.count(scanner.textInt()); left > 0; left--) {
    const group = content.group(scanner.textInt(), scanner.textInt());
    group.name = scanner.restOfLine().replace(/^"(.*)"$/, '$1') || null;
  }
}

/** Reads Gmsh's MSH 2.2 and 4.1, as text or binary. */
export function readGmsh(bytes: Uint8Array, fileName: string, namesEntities = false): MeshFile {
  const scanner = new Scanner(toSingleByteText(bytes), fileName);
  const content = new Content(scanner);
  const skipped = new Set<string>();
  let sections: Sections | undefined;
  while (!scanner.atEnd()) {
    const header = scanner.restOfLine();
    // Gmsh itself ignores text between sections.
    if (!/^\$\w+$/.test(header)) continue;
    const name = (scanner.section = header).slice(1);
    if (name === 'MeshFormat')
      sections = { ...readFormat(scanner), PhysicalNames: readPhysicalNames };
    else if (sections && Object.hasOwn(sections, name)) sections[name](scanner, content);
    else {
      skipped.add(header);
      scanner.skipTo(`$End${name}`);
    }
    if (!scanner.accept(`$End${name}`)) {
      throw scanner.error(
        scanner.atEnd()
          ? 'the file ends too early'
          : `there are more entries than announced, or $End${name} is missing`,
      );
    }
    scanner.section = '';
  }
  if (!sections) throw new InputError(`${fileName} is not a Gmsh mesh: it has no $MeshFormat.`);
  const mesh = new Mesh(content.finish(namesEntities));
  if (mesh.blocks.length === 0) {
    throw new InputError(`${fileName} has no elements. Mesh the geometry in Gmsh before saving.`);
  }
  return { mesh, skipped: [...skipped] };
}
