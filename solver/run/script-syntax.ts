/** Reads scripts without running them. */
import { parse } from '@babel/parser';
import type { Node, ObjectExpression } from '@babel/types';
import { InputError } from '../errors.ts';
import { type ParameterSpec, toSpec } from './parameter-spec.ts';
import type { RunError } from './protocol.ts';

const parseScript = (text: string): Node =>
  parse(text, { sourceType: 'module', plugins: ['typescript'] }).program;

export function findSyntaxError(text: string): RunError | undefined {
  try {
    parseScript(text);
    return undefined;
  } catch (error) {
    if (error instanceof RangeError) return { message: 'The script is nested too deeply.' };
    const { message, loc } = error as Error & { loc?: { line: number; column: number } };
    const problem = message.replace(/\.? \(\d+:\d+\)$/, '');
    return { message: `Syntax error: ${problem}.`, line: loc?.line, column: loc && loc.column + 1 };
  }
}

class NotLiteral extends Error {}

const ARITHMETIC: Partial<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
};

function entriesOf(node: ObjectExpression): ([string, Node] | undefined)[] {
  return node.properties.map((property) => {
    if (property.type !== 'ObjectProperty' || property.computed) return undefined;
    return [
      property.key.type === 'Identifier' ? property.key.name : String(literal(property.key)),
      property.value,
    ];
  });
}

function literal(node: Node | null | undefined): unknown {
  switch (node?.type) {
    case 'NumericLiteral':
    case 'StringLiteral':
    case 'BooleanLiteral':
      return node.value;
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
      return literal(node.expression);
    case 'ArrayExpression':
      return node.elements.map(literal);
    case 'ObjectExpression':
      return Object.fromEntries(entriesOf(node).map((entry) => [entry?.[0], literal(entry?.[1])]));
    case 'TemplateLiteral':
      if (node.expressions.length === 0) return node.quasis[0].value.cooked;
      break;
    case 'UnaryExpression':
      if (node.operator === '-') return -Number(literal(node.argument));
      break;
    case 'MemberExpression':
      if (isName(node.object, 'Math') && isName(node.property, 'PI')) return Math.PI;
      break;
    case 'BinaryExpression': {
      const operate = ARITHMETIC[node.operator];
      if (operate) return operate(literal(node.left) as number, literal(node.right) as number);
    }
  }
  throw new NotLiteral();
}

const isName = (node: Node, name: string): boolean =>
  node.type === 'Identifier' && node.name === name;

/** In the order of the text, and without recursion, since a long chain of calls is a deep tree. */
function* walk(root: Node): Generator<Node> {
  for (const pending: unknown[] = [root]; pending.length > 0;) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null) continue;
    if ('type' in value) yield value as Node;
    else if (!Array.isArray(value)) continue;
    for (const child of Object.values(value).reverse()) pending.push(child);
  }
}

export interface DeclaredParameters {
  parameters: (ParameterSpec & { name: string })[];
  /** False if the script may declare more than its text shows. */
  complete: boolean;
}

/** The parameters that a script declares with literal values; undefined if it cannot be parsed. */
export function readParameters(text: string): DeclaredParameters | undefined {
  let program: Node;
  try {
    program = parseScript(text);
  } catch {
    return undefined;
  }
  const found: DeclaredParameters = { parameters: [], complete: true };
  let localName = 'parameters';
  for (const node of walk(program)) {
    if (node.type === 'ImportSpecifier' && isName(node.imported, 'parameters'))
      localName = node.local.name;
    if (node.type === 'ImportDeclaration' && node.source.value.startsWith('.'))
      found.complete = false;
    if (node.type !== 'CallExpression') continue;
    const {
      callee,
      arguments: [argument],
    } = node;
    if (
      callee.type === 'MemberExpression'
        ? !isName(callee.property, 'parameters')
        : !isName(callee, localName)
    )
      continue;
    for (const entry of argument?.type === 'ObjectExpression' ? entriesOf(argument) : [undefined]) {
      try {
        if (!entry) throw new NotLiteral();
        found.parameters.push({ ...toSpec(entry[0], literal(entry[1])), name: entry[0] });
      } catch (error) {
        if (!(error instanceof NotLiteral || error instanceof InputError)) throw error;
        found.complete = false;
      }
    }
  }
  return found;
}
