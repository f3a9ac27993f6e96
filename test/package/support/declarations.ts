import { relative } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../../support/commands';

const printer = ts.createPrinter({ removeComments: true });
const isOurs = (node) => !relative(ROOT, node.getSourceFile().fileName).includes('node_modules');
const isPrivate = (node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private;

/** What an entry point's declaration file exports, then every declaration that those lead to, as text. */
export function publicDeclarations(entry) {
  const program = ts.createProgram([entry], { module: ts.ModuleKind.Preserve, types: [] });
  const checker = program.getTypeChecker();
  const statements = new Set();

  function follow(node) {
    if (ts.isIdentifier(node)) add(checker.getSymbolAtLocation(node));
    ts.forEachChild(node, follow);
  }
  function add(symbol) {
    const target = symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const declaration of target?.declarations?.filter(isOurs) ?? []) {
      const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
      if (node.parent && ts.isSourceFile(node.parent)) addStatement(node);
    }
  }
  function addStatement(node) {
    if (statements.has(node)) return;
    statements.add(node);
    follow(node);
  }

  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(entry)),
  );
  exported.forEach(add);
  // `declare global` and the like count without being exported.
  for (const file of program.getSourceFiles().filter(isOurs)) {
    file.statements.filter(ts.isModuleDeclaration).forEach(addStatement);
  }
  const byText = (a, b) => a.localeCompare(b, 'en');
  const names = exported.map(({ name }) => name).sort(byText);
  return [`exports: ${names.join(', ')}`, ...[...statements].map(print).sort(byText)].join('\n\n');
}

function print(node) {
  const shown = ts.isClassDeclaration(node)
    ? ts.factory.updateClassDeclaration(
        node,
        node.modifiers,
        node.name,
        node.typeParameters,
        node.heritageClauses,
        node.members.filter((member) => !isPrivate(member)),
      )
    : node;
  return printer
    .printNode(ts.EmitHint.Unspecified, shown, node.getSourceFile())
    .replace(/^(export )?(declare )?/, '');
}
