import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../../scripts/workspace.js';

/** A caller writes these, so a new field that they must give would break them. */
const WRITTEN_BY_CALLERS = /Input$|Options$|^Store$/;

/** The exports, down to each field, parameter and member of a union, as the compiler sees them. */
export function libraryFacts(): string[] {
  const entry = join(root, 'src/index.ts');
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const program = ts.createProgram(
    [entry],
    ts.convertCompilerOptionsFromJson(config.compilerOptions, root).options,
  );
  const checker = program.getTypeChecker();
  const exported = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .map((alias) => ({ name: alias.name, symbol: checker.getAliasedSymbol(alias) }));
  const names = new Map(
    exported
      .filter(({ symbol }) => symbol.flags & ts.SymbolFlags.Type)
      .map(({ name, symbol }) => [checker.getDeclaredTypeOfSymbol(symbol), name]),
  );

  function* signature(path: string, call: ts.Signature): Generator<string> {
    const declared = call.parameters.map(
      ({ valueDeclaration }) => valueDeclaration as ts.ParameterDeclaration,
    );
    const needed = declared.filter((each) => !checker.isOptionalParameter(each) && !each.dotDotDotToken);
    yield `${path} needs ${needed.length} arguments`;
    for (const [at, parameter] of call.parameters.entries()) {
      yield* facts(`${path}(${at})`, checker.getTypeOfSymbol(parameter));
    }
    yield* facts(`${path}()`, call.getReturnType());
  }

  function* facts(path: string, type: ts.Type): Generator<string> {
    if (names.has(type) && names.get(type) !== path) return yield `${path}: ${names.get(type)}`;
    if (type.isUnion()) {
      for (const member of type.types) yield* facts(path, member);
    } else if (
      !(type.flags & ts.TypeFlags.Object) ||
      /^(Date|Uint8Array|Float32Array|Float64Array|ErrorOptions)$/.test(type.symbol?.name)
    ) {
      yield `${path}: ${type.symbol?.name ?? checker.typeToString(type)}`;
    } else if (
      checker.isTupleType(type) ||
      /^(Array|ReadonlyArray|Iterable|Promise)$/.test(type.symbol?.name)
    ) {
      const [first, ...others] = checker.getTypeArguments(type as ts.TypeReference);
      if (!checker.isTupleType(type)) return yield* facts(`${path}<${type.symbol.name}>`, first);
      for (const [at, item] of [first, ...others].entries()) yield* facts(`${path}[${at}]`, item);
    } else {
      for (const call of type.getCallSignatures()) yield* signature(path, call);
      if (type.getStringIndexType()) yield* facts(`${path}[string]`, type.getStringIndexType());
      const fields = type.getProperties().filter(({ name }) => !/^#|^(stack|cause)$/.test(name));
      if (WRITTEN_BY_CALLERS.test(path.split(/[.<[(]/)[0]) && fields.length > 0) {
        const needed = fields
          .filter(({ flags }) => !(flags & ts.SymbolFlags.Optional))
          .map(({ name }) => name);
        yield `${path} needs ${needed.sort().join(', ') || 'no field'}`;
      }
      for (const field of fields) yield* facts(`${path}.${field.name}`, checker.getTypeOfSymbol(field));
    }
  }

  return exported
    .flatMap(({ name, symbol }) => {
      const isType = symbol.flags & ts.SymbolFlags.Type;
      const value = symbol.flags & ts.SymbolFlags.Value ? checker.getTypeOfSymbol(symbol) : undefined;
      return [
        `${name} is a ${value ? 'value' : 'type'}`,
        ...facts(name, isType ? checker.getDeclaredTypeOfSymbol(symbol) : value),
        ...(value?.getConstructSignatures() ?? []).flatMap((call) => [...signature(`new ${name}`, call)]),
      ];
    })
    .map((fact) => `export ${fact}`);
}
