import { FormulaError } from './formula-error.ts';

export interface Token {
  kind: 'number' | 'name' | 'symbol' | 'break' | 'end';
  text: string;
  offset: number;
}

const TOKEN =
  /(?<skip>[^\S\n]+|(?:#|\/\/)[^\n]*)|(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?<name>[\p{L}_][\p{L}\d_]*)|(?<symbol>[<>=!]=|&&|\|\||\*\*|[-+*/^:'.,()[\]<>=!])|(?<break>[\n;])/uy;
const KINDS = ['number', 'name', 'symbol', 'break'] as const;

/** Splits a formula. Line breaks inside brackets or after an operator are dropped. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  for (let offset = 0; offset < source.length; offset = TOKEN.lastIndex) {
    TOKEN.lastIndex = offset;
    const groups = TOKEN.exec(source)?.groups;
    if (!groups) throw new FormulaError(`unexpected character '${source[offset]}'`, source, offset);
    const kind = KINDS.find((candidate) => groups[candidate] !== undefined);
    if (!kind) continue;
    const text = groups[kind] === '**' ? '^' : groups[kind];
    if (text === '(' || text === '[') depth++;
    if (text === ')' || text === ']') depth--;
    if (kind === 'break') {
      const last = tokens.at(-1);
      if (!last || last.kind === 'break') continue;
      const unfinished = depth > 0 || (last.kind === 'symbol' && !")]'".includes(last.text));
      if (unfinished && text === '\n') continue;
    }
    tokens.push({ kind, text, offset });
  }
  if (tokens.at(-1)?.kind === 'break') tokens.pop();
  return [...tokens, { kind: 'end', text: '', offset: source.trimEnd().length }];
}
