import { Atom, RecordShape, type Term, TRUE } from '@beamscope/term';
import { type Operand, type OperandTables, readInstruction } from './code.ts';
import { damaged } from './error.ts';
import { ChunkReader } from './reader.ts';

/** A `-record #name{...}` of a module. */
export interface RecordDeclaration {
  readonly shape: RecordShape;
  /** One for each field. A field without one must be given a value. */
  readonly defaults: readonly (Term | undefined)[];
}

/** By name. The chunk holds an instruction for each: the name, whether it is exported, and fields with defaults. */
export function readRecords(
  chunk: Uint8Array | undefined,
  module: Atom,
  tables: OperandTables,
): Map<Atom, RecordDeclaration> {
  if (chunk === undefined) return new Map();
  const reader = new ChunkReader('Recs', chunk);
  if (reader.uint32() !== 0) throw damaged('its table of records is of an unknown version');
  const count = reader.uint32();
  reader.uint32(); // The number of fields in all.
  const declarations = reader.repeat(count, () => declarationOf(module, readInstruction(reader, tables).operands));
  return new Map(declarations.map((declaration) => [declaration.shape.name, declaration]));
}

function declarationOf(module: Atom, [name, exported, list]: readonly Operand[]): RecordDeclaration {
  if (list?.kind !== 'list' || list.items.length % 2 !== 0) throw damaged('a record has no list of fields');
  const fields = list.items.filter((_, at) => at % 2 === 0).map(atomIn);
  const shape = new RecordShape(module, atomIn(name), atomIn(exported) === TRUE, fields);
  if (!shape.hasDistinctFields) throw damaged('a record has the same field twice');
  return { shape, defaults: list.items.filter((_, at) => at % 2 === 1).map(termIn) };
}

const termIn = (operand: Operand): Term | undefined => (operand.kind === 'constant' ? operand.term : undefined);

function atomIn(operand: Operand): Atom {
  const term = termIn(operand);
  if (term instanceof Atom) return term;
  throw damaged('a record has a name that is no atom');
}
