import { type Atom, NIL, type Term } from '@beamscope/term';
import { BeamFileError, damaged, entryOf } from './error.ts';
import { HIGHEST_OPCODE, type InstructionName, OPCODES, type Opcode } from './opcodes.ts';
import { ChunkReader, Tag } from './reader.ts';
import { checkedArity } from './tables.ts';

export type Operand =
  /** `type` is an index into the Type chunk. */
  | { readonly kind: 'x' | 'y'; readonly index: number; readonly type: number | undefined }
  | { readonly kind: 'unsigned' | 'label' | 'floatRegister'; readonly index: number }
  | { readonly kind: 'constant'; readonly term: Term }
  | { readonly kind: 'list'; readonly items: readonly Operand[] }
  | { readonly kind: 'allocation'; readonly words: number; readonly floats: number; readonly funs: number };

export interface Instruction {
  readonly name: InstructionName;
  readonly operands: readonly Operand[];
}

export interface BeamFunction {
  readonly name: Atom;
  readonly arity: number;
  readonly entryLabel: number;
  /** Where its instructions lie in the Code chunk, from the label before `func_info`. */
  readonly start: number;
  readonly end: number;
}

export interface CodeIndex {
  readonly highestOpcode: number;
  readonly functions: readonly BeamFunction[];
  readonly onLoad: BeamFunction | undefined;
}

/** The tables that operands point into. */
export interface OperandTables {
  readonly atoms: readonly Atom[];
  literal(index: number): Term;
}

enum Extended {
  List = 1,
  FloatRegister,
  Allocation,
  Literal,
  TypedRegister,
}

const REGISTER_COUNT = 1024;

/** Finds the functions and checks the opcodes. Operands are decoded when a function is first called. */
export function indexCode(chunk: Uint8Array, atoms: readonly Atom[]): CodeIndex {
  const reader = new ChunkReader('Code', chunk);
  const headerSize = reader.uint32();
  const instructionSet = reader.uint32();
  const highestOpcode = reader.uint32();
  if (instructionSet !== 0 || highestOpcode > HIGHEST_OPCODE) {
    throw new BeamFileError(
      'tooNew',
      `it uses instructions up to ${highestOpcode}, and OTP 29's end at ${HIGHEST_OPCODE}`,
    );
  }
  reader.position = 4 + headerSize;

  const functions: { -readonly [Field in keyof BeamFunction]: BeamFunction[Field] }[] = [];
  let onLoad: BeamFunction | undefined;
  // Where the present run of labels and lines began: a function starts with such a run.
  let preamble = reader.position;
  for (;;) {
    const { name, operandCount } = readOpcode(reader);
    if (name === 'func_info' || name === 'int_code_end') {
      const previous = functions.at(-1);
      if (previous !== undefined) previous.end = preamble;
      if (name === 'int_code_end') return { highestOpcode, functions, onLoad };
      functions.push({ ...readFunctionHead(reader, atoms), start: preamble, end: preamble });
    } else {
      if (name === 'on_load') onLoad = functions.at(-1);
      for (let count = operandCount; count > 0; count--) count += skipOperand(reader);
    }
    if (name !== 'label' && name !== 'line') preamble = reader.position;
  }
}

function readFunctionHead(reader: ChunkReader, atoms: readonly Atom[]): Omit<BeamFunction, 'start' | 'end'> {
  reader.index();
  const name = entryOf(atoms, reader.index() - 1, 'atom');
  const arity = checkedArity(reader.index());
  if (readOpcode(reader).name !== 'label') throw damaged('a function has no entry label');
  return { name, arity, entryLabel: reader.index() };
}

function readOpcode(reader: ChunkReader): Opcode {
  const number = reader.byte();
  const opcode = OPCODES[number];
  if (opcode !== undefined) return opcode;
  if (number === 0 || number > HIGHEST_OPCODE) throw damaged(`its code has the unknown opcode ${number}`);
  throw new BeamFileError('tooOld', `it uses instruction ${number}, which compilers have not emitted since OTP 21`);
}

/** Skips the head of an operand, and tells how many values belong to it. */
function skipOperand(reader: ChunkReader): number {
  const isExtended = reader.peekTag() === Tag.Extended;
  const value = reader.compact();
  if (!isExtended) return 0;
  if (value === Extended.List) return reader.index();
  if (value === Extended.Allocation) return 2 * reader.index();
  return value === Extended.TypedRegister ? 2 : 1;
}

export function decodeFunction(chunk: Uint8Array, { start, end }: BeamFunction, tables: OperandTables): Instruction[] {
  const reader = new ChunkReader('Code', chunk, start);
  const instructions: Instruction[] = [];
  while (reader.position < end) instructions.push(readInstruction(reader, tables));
  return instructions;
}

export function readInstruction(reader: ChunkReader, tables: OperandTables): Instruction {
  const { name, operandCount } = readOpcode(reader);
  return { name, operands: reader.repeat(operandCount, () => readOperand(reader, tables, true)) };
}

function readOperand(reader: ChunkReader, tables: OperandTables, mayBeList: boolean): Operand {
  switch (reader.peekTag()) {
    case Tag.Unsigned: {
      const value = reader.compact();
      return typeof value === 'number' ? { kind: 'unsigned', index: value } : { kind: 'constant', term: value };
    }
    case Tag.Integer:
    case Tag.Character:
      return { kind: 'constant', term: reader.compact() };
    case Tag.Atom: {
      const index = reader.index();
      return { kind: 'constant', term: index === 0 ? NIL : entryOf(tables.atoms, index - 1, 'atom') };
    }
    case Tag.X:
    case Tag.Y:
      return readRegister(reader, false);
    case Tag.Label:
      return { kind: 'label', index: reader.index() };
    case Tag.Extended:
      return readExtended(reader, tables, mayBeList);
  }
}

function readRegister(reader: ChunkReader, isTyped: boolean): Operand {
  const kind = reader.peekTag() === Tag.X ? 'x' : 'y';
  return { kind, index: registerIndex(reader), type: isTyped ? reader.index() : undefined };
}

function registerIndex(reader: ChunkReader): number {
  const index = reader.index();
  if (index >= REGISTER_COUNT) throw damaged(`its code uses register ${index}`);
  return index;
}

function readExtended(reader: ChunkReader, tables: OperandTables, mayBeList: boolean): Operand {
  switch (reader.index()) {
    case Extended.List:
      if (!mayBeList) throw damaged('its code has a list of lists of operands');
      return { kind: 'list', items: reader.repeat(reader.index(), () => readOperand(reader, tables, false)) };
    case Extended.FloatRegister:
      return { kind: 'floatRegister', index: registerIndex(reader) };
    case Extended.Allocation: {
      const counts = new Map(reader.repeat(reader.index(), () => [reader.index(), reader.index()] as const));
      return { kind: 'allocation', words: counts.get(0) ?? 0, floats: counts.get(1) ?? 0, funs: counts.get(2) ?? 0 };
    }
    case Extended.Literal:
      return { kind: 'constant', term: tables.literal(reader.index()) };
    case Extended.TypedRegister:
      return readRegister(reader, true);
    default:
      throw damaged('its code has an operand of an unknown kind');
  }
}
