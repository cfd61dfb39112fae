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

/** Where the instruction after a label lies, and the operand of the last `line` before it. */
export interface LabelPlace {
  readonly position: number;
  readonly line: number;
}

export interface Outline {
  readonly labels: ReadonlyMap<number, LabelPlace>;
  /** How many x registers its arguments and operands name. */
  readonly xCount: number;
  /** The size of its largest frame. */
  readonly yCount: number;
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
const ALLOCATING = new Set<InstructionName>(['allocate', 'allocate_heap', 'allocate_zero', 'allocate_heap_zero']);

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
    const start = skipToLandmark(chunk, reader, preamble);
    const { name, operandCount } = readOpcode(reader);
    if (name === 'func_info' || name === 'int_code_end') {
      if (functions.length > 0) functions[functions.length - 1].end = start;
      if (name === 'int_code_end') return { highestOpcode, functions, onLoad };
      functions.push(readFunctionHead(reader, atoms, start));
    } else {
      if (name === 'on_load') onLoad = functions.at(-1);
      skipOperands(reader, operandCount);
    }
    preamble = name === 'label' || name === 'line' ? start : reader.position;
  }
}

/** By opcode, with -1 for those that `indexCode` must see. */
const SKIPPED_OPERANDS = Int8Array.from({ length: 256 }, (_, number) => {
  const opcode = OPCODES[number];
  return opcode === undefined || ['func_info', 'int_code_end', 'on_load'].includes(opcode.name)
    ? -1
    : opcode.operandCount;
});
const [LABEL, LINE] = ['label', 'line'].map((name) => OPCODES.findIndex((opcode) => opcode?.name === name));

/**
 * Skips plain instructions with short operands, and gives the start of the run of labels and lines
 * that it stopped after. Every byte of code that is loaded passes here, so it reads them directly.
 */
function skipToLandmark(bytes: Uint8Array, reader: ChunkReader, firstPreamble: number): number {
  let preamble = firstPreamble;
  for (let at = reader.position; at < bytes.length; reader.position = at) {
    const opcode = bytes[at++];
    let count = SKIPPED_OPERANDS[opcode];
    for (; count > 0 && at + 1 < bytes.length; count--) {
      const first = bytes[at++];
      if ((first & 0x0f) === Tag.Extended) {
        if (first >> 4 === Extended.TypedRegister) count += 2;
        else if (first >> 4 !== Extended.List && first >> 4 !== Extended.Allocation) count++;
        else if (first >> 4 === Extended.List && (bytes[at] & 0x08) === 0) count += bytes[at++] >> 4;
        else return preamble;
      } else if ((first & 0x08) !== 0) {
        if ((first & 7) === Tag.Extended || first >= 0xf8) return preamble;
        at += (first & 0x10) === 0 ? 1 : (first >> 5) + 2;
      }
    }
    if (count !== 0) break;
    if (opcode !== LABEL && opcode !== LINE) preamble = at;
  }
  return preamble;
}

function readFunctionHead(reader: ChunkReader, atoms: readonly Atom[], start: number): BeamFunction {
  reader.index();
  const name = entryOf(atoms, reader.index() - 1, 'atom');
  const arity = checkedArity(reader.index());
  if (readOpcode(reader).name !== 'label') throw damaged('a function has no entry label');
  return { name, arity, entryLabel: reader.index(), start, end: start };
}

function readOpcode(reader: ChunkReader): Opcode {
  const number = reader.byte();
  const opcode = OPCODES[number];
  if (opcode !== undefined) return opcode;
  if (number === 0 || number > HIGHEST_OPCODE) throw damaged(`its code has the unknown opcode ${number}`);
  throw new BeamFileError('tooOld', `it uses instruction ${number}, which compilers have not emitted since OTP 21`);
}

function skipOperands(reader: ChunkReader, operandCount: number): void {
  for (let count = operandCount; count > 0; count--) count += skipOperand(reader);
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

/** Finds what is needed to decode any part of a function by itself. */
export function outlineFunction(chunk: Uint8Array, { start, end, arity }: BeamFunction): Outline {
  const reader = new ChunkReader('Code', chunk, start);
  const labels = new Map<number, LabelPlace>();
  let line = 0;
  let xCount = arity;
  let yCount = 0;
  while (reader.position < end) {
    const { name, operandCount } = readOpcode(reader);
    let count = operandCount;
    if (name === 'label') {
      labels.set(reader.index(), { position: reader.position, line });
      count--;
    } else if (name === 'line' || name === 'executable_line') {
      line = reader.index();
      count--;
    } else if (ALLOCATING.has(name)) {
      yCount = Math.max(yCount, Math.min(reader.index(), REGISTER_COUNT));
      count--;
    }
    for (; count > 0; count--) {
      if (reader.peekTag() === Tag.X) xCount = Math.max(xCount, registerIndex(reader) + 1);
      else count += skipOperand(reader);
    }
  }
  return { labels, xCount, yCount };
}

/** Decodes the instructions of one function, from any position where one begins. */
export class InstructionReader extends ChunkReader {
  private readonly end: number;

  constructor(
    chunk: Uint8Array,
    { start, end }: BeamFunction,
    private readonly tables: OperandTables,
  ) {
    super('Code', chunk, start);
    this.end = end;
  }

  /** Gives nothing at the end of the function. */
  next(): Instruction | undefined {
    return this.position < this.end ? readInstruction(this, this.tables) : undefined;
  }

  /** The name of the next instruction, or of one further on, without moving. */
  peekName(skipped = 0): InstructionName | undefined {
    const { position } = this;
    for (let count = 0; count < skipped && this.position < this.end; count++)
      skipOperands(this, readOpcode(this).operandCount);
    const name = this.position < this.end ? readOpcode(this).name : undefined;
    this.position = position;
    return name;
  }
}

export function readInstruction(reader: ChunkReader, tables: OperandTables): Instruction {
  const { name, operandCount } = readOpcode(reader);
  return { name, operands: readOperands(reader, tables, operandCount, true) };
}

function readOperands(reader: ChunkReader, tables: OperandTables, count: number, mayBeLists: boolean): Operand[] {
  const operands: Operand[] = [];
  while (operands.length < count) operands.push(readOperand(reader, tables, mayBeLists));
  return operands;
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
      return { kind: 'list', items: readOperands(reader, tables, reader.index(), false) };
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
