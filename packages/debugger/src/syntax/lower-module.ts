import type { Atom, Term } from '@beamscope/term';
import { Context, type Declarations, type RecordDefinition } from './context.ts';
import { atomIn, attributeName, countIn, listIn, tagOf, textIn, tupleIn } from './forms.ts';
import { keyOf } from './lower-calls.ts';
import { lowerClauses } from './lower-expression.ts';
import { nativeRecordNames } from './lower-native-records.ts';
import { lowerRecordDefinition } from './lower-records.ts';
import type { FunctionDefinition } from './tree.ts';

export interface ModuleTree {
  /** The path that the compiler was given. */
  readonly file: string;
  /** The other files that define some of its functions. */
  readonly includedFiles: readonly string[];
  readonly declarations: Declarations;
  /** By `name/arity`. */
  readonly functions: ReadonlyMap<string, FunctionDefinition>;
}

/** Throws a `MalformedForm` for code that cannot be debugged. */
export function lowerModule(module: Atom, abstractCode: Term): ModuleTree {
  const forms = listIn(abstractCode).map(tupleIn);
  const attributes = (name: string) =>
    forms.filter((form) => attributeName(form) === name).map((form) => tupleIn(form[3]));
  const records = attributes('record').map(lowerRecordDefinition);
  const declarations: Declarations = {
    records: new Map<Atom, RecordDefinition>(records.map((record) => [record.name, record])),
    module,
    nativeRecords: nativeRecordNames(attributes('native_record'), attributes('import_record')),
    functions: new Set([
      'module_info/0',
      'module_info/1',
      ...forms.filter((form) => tagOf(form) === 'function').map((form) => keyOf(atomIn(form[2]), countIn(form[3]))),
    ]),
    imports: new Map(
      attributes('import').flatMap(([from, names]) =>
        listIn(names)
          .map(tupleIn)
          .map(([name, arity]) => [keyOf(atomIn(name), countIn(arity)), atomIn(from)] as const),
      ),
    ),
  };

  const [firstFile] = attributes('file');
  const mainFile = firstFile === undefined ? `${module.name}.erl` : textIn(firstFile[0]);
  const functions = new Map<string, FunctionDefinition>();
  let file = mainFile;
  for (const form of forms) {
    if (attributeName(form) === 'file') file = textIn(tupleIn(form[3])[0]);
    if (tagOf(form) !== 'function') continue;
    const context = new Context(declarations, file);
    const [name, arity] = [atomIn(form[2]), countIn(form[3])];
    functions.set(keyOf(name, arity), {
      name,
      arity,
      clauses: lowerClauses(context, form[4]),
      at: context.at(form),
      lines: context.lines,
      funs: context.funs,
    });
  }
  const includedFiles = [...new Set([...functions.values()].map(({ at }) => at.file))].filter(
    (each) => each !== mainFile,
  );
  return { file: mainFile, includedFiles, declarations, functions };
}
