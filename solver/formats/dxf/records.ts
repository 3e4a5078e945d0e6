/** A DXF file is pairs of lines: a group code, and its value. Code 0 starts a record. */
import { InputError } from '../../errors.ts';
import { parseNumber, textOf } from '../text.ts';

export interface Group {
  readonly code: number;
  readonly value: string;
  readonly line: number;
}

export class DxfRecord {
  readonly groups: Group[] = [];
  /** A polyline's vertices. */
  readonly members: DxfRecord[] = [];
  readonly type: string;
  private readonly line: number;
  private readonly fileName: string;

  constructor(type: string, line: number, fileName: string) {
    this.type = type;
    this.line = line;
    this.fileName = fileName;
  }

  error(problem: string, line = this.line): InputError {
    return new InputError(`${this.fileName}, line ${line}, in ${this.type}: ${problem}.`);
  }

  text(code: number): string | undefined {
    return this.groups.find((group) => group.code === code)?.value;
  }

  numberOf({ value, line }: Group): number {
    const number = parseNumber(value);
    if (Math.abs(number) < 1e30) return number;
    throw this.error(`expected a number, but found '${value.slice(0, 40)}'`, line);
  }

  numbers(code: number): number[] {
    return this.groups.filter((group) => group.code === code).map((group) => this.numberOf(group));
  }

  number(code: number, fallback?: number): number {
    const value = this.numbers(code).at(0) ?? fallback;
    if (value === undefined) throw this.error(`group ${code} is missing`);
    return value;
  }

  /** Every point whose x has the code. Its y has the code plus 10. */
  points(code: number): [number, number][] {
    const [xs, ys] = [this.numbers(code), this.numbers(code + 10)];
    if (xs.length !== ys.length) throw this.error(`there are ${xs.length} x but ${ys.length} y`);
    return xs.map((x, k) => [x, ys[k]]);
  }

  point(code: number): [number, number] {
    return [this.number(code), this.number(code + 10)];
  }
}

/** The records of the ENTITIES section. */
export function readEntities(bytes: Uint8Array, fileName: string): DxfRecord[] {
  const source = textOf(bytes);
  if (source.startsWith('AutoCAD Binary DXF'))
    throw new InputError(`${fileName} is a binary DXF file. Save it as ASCII DXF.`);
  const lines = source.trimEnd().split(/\r{0,2}\n|\r/);
  const records: DxfRecord[] = [];
  const errorAt = (line: number, problem: string): InputError =>
    new InputError(`${fileName}, line ${line}: ${problem}.`);
  let [current, isInside]: [DxfRecord | undefined, boolean] = [undefined, false];
  for (let k = 0; k + 1 < lines.length; k += 2) {
    const [word, value] = [lines[k].trim(), lines[k + 1].trim()];
    if (!/^-?\d{1,4}$/.test(word))
      throw errorAt(k + 1, `expected a group code, but found '${word.slice(0, 40)}'`);
    const code = Number(word);
    if (code !== 0) {
      isInside ||= current?.type === 'SECTION' && code === 2 && value === 'ENTITIES';
      current?.groups.push({ code, value, line: k + 2 });
      continue;
    }
    if (isInside && value === 'ENDSEC') return records;
    current = new DxfRecord(value, k + 2, fileName);
    if (!isInside || value === 'SEQEND') continue;
    (value === 'VERTEX' || value === 'ATTRIB' ? records.at(-1)?.members : records)?.push(current);
  }
  throw errorAt(
    lines.length,
    isInside ? 'the file ends too early' : 'the file ends without an ENTITIES section',
  );
}
