/** The public surface as lines of text, one for each thing that a script or a program may rely on. */
import ts from 'typescript';
import { z } from 'zod';

const oneLine = (text) =>
  text
    .replace(/\/\*[^]*?\*\//g, '')
    .replace(/import\("[^"]*"\)\./g, '')
    .replace(/\s+/g, ' ')
    .replace(/^ ?(export )?(declare )?|[; ]+$/g, '');

const isHidden = (member) =>
  ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier;

/** The exports of a declaration file, and every type of the project that they lead to. */
export function libraryLines(entry) {
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const program = ts.createProgram([entry], options);
  const checker = program.getTypeChecker();
  const declarationsOf = (symbol) =>
    (symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
      ?.declarations ?? [];
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(entry)),
  );
  const reached = new Set(exported.flatMap(declarationsOf));
  const follow = (node) => {
    const name =
      node.typeName ??
      node.exprName ??
      node.qualifier ??
      (ts.isExpressionWithTypeArguments(node) && node.expression);
    for (const own of name ? declarationsOf(checker.getSymbolAtLocation(name)) : [])
      if (!ts.isTypeParameterDeclaration(own) && !ts.isParameter(own)) reached.add(own);
    ts.forEachChild(node, follow);
  };
  const lines = exported.map(({ name }) => `export ${name}`);
  for (const node of reached) {
    if (!ts.isInterfaceDeclaration(node) && !ts.isClassDeclaration(node)) {
      follow(node);
      lines.push(oneLine(node.getText()));
      continue;
    }
    const { name, heritageClauses = [], members } = node;
    for (const part of [...heritageClauses, ...members.filter((own) => !isHidden(own))]) {
      follow(part);
      lines.push(`${name.text} :: ${oneLine(part.getText())}`);
    }
  }
  return [...new Set(lines)].sort();
}

export function commandLines(command, above = '') {
  const name = above + command.name();
  const operands = command.registeredArguments.map(
    ({ required, variadic }) => ` ${required ? '<…>' : '[…]'}${variadic ? '+' : ''}`,
  );
  return [
    name + operands.join(''),
    ...command.options.map(
      ({ flags, mandatory }) => `${name} ${flags}${mandatory ? ', required' : ''}`,
    ),
    ...command.commands.flatMap((own) => commandLines(own, `${name} `)),
  ];
}

export const routeLines = (inputs) =>
  Object.entries(inputs).map(([route, { shape }]) => {
    const keys = Object.entries(shape).map(([key, own]) =>
      own instanceof z.ZodOptional ? `${key}?` : key,
    );
    return `${route}(${keys.join(', ')})`;
  });
