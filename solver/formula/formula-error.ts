import { InputError } from '../errors.ts';

/** A mistake in a formula. The message quotes the line, with a caret under the character. */
export class FormulaError extends InputError {
  override name = 'FormulaError';
  readonly source: string;
  readonly offset: number;

  constructor(problem: string, source: string, offset: number) {
    const start = offset === 0 ? 0 : source.lastIndexOf('\n', offset - 1) + 1;
    const from = Math.max(start, offset - 100);
    const line = source.slice(from, offset + 100).split('\n')[0];
    const indent = Math.min(line.length - line.trimStart().length, offset - from);
    const caret = `${' '.repeat(offset - from - indent)}^`;
    super(`Formula: ${problem}.\n  ${line.slice(indent).trimEnd()}\n  ${caret}`);
    this.source = source;
    this.offset = offset;
  }
}
