import { FormulaError } from './formula-error.ts';
import { type Token, tokenize } from './tokens.ts';

export type Expression = { offset: number } & (
  | { kind: 'number'; value: number }
  | { kind: 'name'; name: string }
  | { kind: 'unary'; operator: string; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'call'; name: string; operands: Expression[] }
  | { kind: 'list'; items: Expression[] }
  | { kind: 'index'; target: Expression; indices: Expression[] }
  | { kind: 'component'; target: Expression; letters: string }
);

export interface Definition {
  name: string;
  /** Present when the definition is a function. */
  parameters?: string[];
  body: Expression;
}

export interface Formula {
  source: string;
  definitions: Definition[];
  value: Expression;
}

const LEVELS = [['||'], ['&&'], ['<', '<=', '>', '>=', '==', '!='], ['+', '-'], ['*', '/'], [':']];
const COMPARISON = 3;
const POWER = LEVELS.length + 1;
const MAXIMUM_DEPTH = 200;
const MAXIMUM_TOKENS = 5000;

function precedence({ text }: Token): number {
  return text === '^' ? POWER : LEVELS.findIndex((level) => level.includes(text)) + 1;
}

class Parser {
  private readonly source: string;
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;
  private inDefinition = false;

  constructor(source: string) {
    this.source = source;
    this.tokens = tokenize(source);
    if (this.tokens.length > MAXIMUM_TOKENS) this.fail(`longer than ${MAXIMUM_TOKENS} symbols`);
  }

  formula(): Formula {
    const definitions: Definition[] = [];
    while (this.startsDefinition()) {
      definitions.push(this.definition());
      if (this.next.kind === 'end') this.fail('the last line must be a value, not a definition');
      this.endStatement();
    }
    this.refuseLostContinuation(definitions.at(-1));
    this.inDefinition = false;
    const value = this.expression(1);
    if (this.next.kind !== 'end') {
      this.endStatement();
      this.fail("only the last line may be a value; earlier ones read 'name = ...'", value);
    }
    return { source: this.source, definitions, value };
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private fail(problem: string, { offset }: { offset: number } = this.next): never {
    throw new FormulaError(problem, this.source, offset);
  }

  private accept(text: string): boolean {
    const found = this.next.text === text;
    if (found) this.position++;
    return found;
  }

  private name(): string {
    if (this.next.kind !== 'name') this.fail('expected a name');
    return this.tokens[this.position++].text;
  }

  private endStatement(): void {
    const { kind, text } = this.next;
    if (kind === 'symbol' && text !== '(') this.fail(`unexpected '${text}'`);
    if (kind !== 'break') this.fail(`expected an operator, such as *, before '${text}'`);
    this.position++;
  }

  /** `W = a` with `- b` on the next line would silently be the value −b. */
  private refuseLostContinuation(last: Definition | undefined): void {
    if (!last || this.next.text !== '-') return;
    if (this.tokens.slice(this.position).some((token) => token.text === last.name)) return;
    this.fail(`'${last.name}' is never used. To continue its line, end that line with the minus`);
  }

  private startsDefinition(): boolean {
    const rest = this.tokens.slice(this.position);
    const stop = rest.find((token) => token.kind !== 'name' && !'(),'.includes(token.text));
    return this.next.kind === 'name' && stop?.text === '=';
  }

  private definition(): Definition {
    const name = this.name();
    const parameters = this.accept('(') ? this.items(')', () => this.name()) : undefined;
    if (!this.accept('=')) this.fail("expected '='");
    this.inDefinition = true;
    return { name, parameters, body: this.expression(1) };
  }

  /** The items after an opening bracket, up to the closing one. */
  private items<T>(closer: string, item: () => T): T[] {
    const opener = this.tokens[this.position - 1];
    const items = [item()];
    while (this.accept(',')) items.push(item());
    if (this.next.kind === 'end') this.fail(`this '${opener.text}' is never closed`, opener);
    if (!this.accept(closer)) this.fail(`expected an operator, ',' or '${closer}'`);
    return items;
  }

  /** A line that starts with an operator continues the one above, unless it could be a value. */
  private joinLines(): void {
    if (this.next.text !== '\n') return;
    const following = this.tokens[this.position + 1];
    if (precedence(following) > 0 && !(this.inDefinition && following.text === '-')) {
      this.position++;
    }
  }

  private expression(lowest: number): Expression {
    if (++this.depth > MAXIMUM_DEPTH) this.fail(`nested deeper than ${MAXIMUM_DEPTH} levels`);
    let left = this.unary();
    let compared = false;
    for (this.joinLines(); precedence(this.next) >= lowest; this.joinLines()) {
      const token = this.tokens[this.position++];
      const level = precedence(token);
      if (level === COMPARISON && compared) this.fail('join two comparisons with &&', token);
      compared = level === COMPARISON;
      const right = this.expression(level === POWER ? level : level + 1);
      left = { kind: 'binary', operator: token.text, left, right, offset: token.offset };
    }
    this.depth--;
    return left;
  }

  private unary(): Expression {
    const { text: operator, offset } = this.next;
    if (this.accept('-') || this.accept('+') || this.accept('!')) {
      return { kind: 'unary', operator, operand: this.expression(POWER), offset };
    }
    return this.postfix(this.primary());
  }

  private postfix(target: Expression): Expression {
    for (;;) {
      const { offset } = this.next;
      if (this.accept("'")) target = { kind: 'unary', operator: "'", operand: target, offset };
      else if (this.accept('.'))
        target = { kind: 'component', target, letters: this.name(), offset };
      else if (this.accept('['))
        target = { kind: 'index', target, indices: this.list(']'), offset };
      else return target;
    }
  }

  private list(closer: string): Expression[] {
    return this.items(closer, () => this.expression(1));
  }

  private primary(): Expression {
    const { kind, text, offset } = this.next;
    if (this.accept('[')) return { kind: 'list', items: this.list(']'), offset };
    if (this.accept('(')) {
      const [inner, extra] = this.list(')');
      if (extra) this.fail('write decimals with a point, and vectors as [a, b]', extra);
      return inner;
    }
    if (kind === 'number' && this.accept(text)) {
      return { kind: 'number', value: Number(text), offset };
    }
    if (kind !== 'name') this.fail(kind === 'end' ? 'a value is missing' : 'expected a value');
    const name = this.name();
    return this.accept('(')
      ? { kind: 'call', name, operands: this.list(')'), offset }
      : { kind: 'name', name, offset };
  }
}

export function parse(source: string): Formula {
  return new Parser(source).formula();
}
