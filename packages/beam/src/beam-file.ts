import { type Atom, decodeTerm, NIL, type Term } from '@beamscope/term';
import { md5 } from '@noble/hashes/legacy.js';
import { type Chunks, readChunks } from './chunks.ts';
import {
  type BeamFunction,
  type Instruction,
  InstructionReader,
  indexCode,
  type Outline,
  outlineFunction,
} from './code.ts';
import { BeamFileError, damaged, entryOf } from './error.ts';
import { type RecordDeclaration, readRecords } from './records.ts';
import {
  type Export,
  type Import,
  type LambdaEntry,
  type Location,
  readAtoms,
  readExports,
  readImports,
  readLambdas,
  readLiterals,
  readLocations,
} from './tables.ts';
import { type IntegerRange, readIntegerRanges } from './types.ts';

/** The chunks that decide what a module does, in the order in which its MD5 takes them. */
const SIGNIFICANT_CHUNKS = ['AtU8', 'Code', 'StrT', 'ImpT', 'ExpT', 'FunT', 'LitT', 'Meta', 'Recs', 'DbgB'];
const LAMBDA_ENTRY_SIZE = 24;

/** A .beam file. Literals, lines and instructions are decoded on first use, and may then prove damaged. */
export class BeamFile {
  readonly name: Atom;
  readonly atoms: readonly Atom[];
  readonly imports: readonly Import[];
  readonly exports: readonly Export[];
  readonly lambdas: readonly LambdaEntry[];
  readonly strings: Uint8Array;
  readonly functions: readonly BeamFunction[];
  readonly onLoad: BeamFunction | undefined;
  readonly highestOpcode: number;
  /** Its native records, by name. */
  readonly records: ReadonlyMap<Atom, RecordDeclaration>;
  private readonly functionsByLabel: Map<number, BeamFunction>;
  private readonly literals: Term[] = [];
  private encodedLiterals: Uint8Array[] | undefined;
  private locations: Location[] | undefined;
  private integerRanges: (IntegerRange | undefined)[] | undefined;
  private digest: Uint8Array | undefined;

  constructor(readonly chunks: Chunks) {
    if (chunks.has('Atom')) throw new BeamFileError('tooOld', 'it has the atom table of OTP 19 or earlier');
    this.atoms = readAtoms(this.required('AtU8'));
    this.name = entryOf(this.atoms, 0, 'atom');
    this.imports = readImports(this.required('ImpT'), this.atoms);
    this.exports = readExports(this.required('ExpT'), this.atoms);
    this.lambdas = readLambdas(chunks.get('FunT'), this.atoms);
    this.strings = this.required('StrT');
    const code = indexCode(this.required('Code'), this.atoms);
    this.functions = code.functions;
    this.onLoad = code.onLoad;
    this.highestOpcode = code.highestOpcode;
    this.records = readRecords(chunks.get('Recs'), this.name, this);
    this.functionsByLabel = new Map(code.functions.map((entry) => [entry.entryLabel, entry]));
    for (const { label, arity } of [...this.exports, ...this.lambdas]) {
      if (this.functionAt(label).arity !== arity) throw damaged('its tables and its code disagree on an arity');
    }
    if (this.lambdas.some(({ freeCount, arity }) => freeCount > arity)) throw damaged('a fun has a negative arity');
  }

  functionAt(entryLabel: number): BeamFunction {
    const found = this.functionsByLabel.get(entryLabel);
    if (found === undefined) throw damaged(`no function begins at label ${entryLabel}`);
    return found;
  }

  instructionsOf(entry: BeamFunction): Instruction[] {
    const reader = this.readerOf(entry);
    const instructions: Instruction[] = [];
    for (let next = reader.next(); next !== undefined; next = reader.next()) instructions.push(next);
    return instructions;
  }

  readerOf(entry: BeamFunction): InstructionReader {
    return new InstructionReader(this.required('Code'), entry, this);
  }

  outlineOf(entry: BeamFunction): Outline {
    return outlineFunction(this.required('Code'), entry);
  }

  get literalCount(): number {
    return this.literalTable.length;
  }

  literal(index: number): Term {
    this.literals[index] ??= decoded(entryOf(this.literalTable, index, 'literal'), 'a literal');
    return this.literals[index];
  }

  /** The place that a `line` instruction names. A file may lack line information. */
  location(index: number): Location | undefined {
    this.locations ??= readLocations(this.chunks.get('Line'), this.name);
    return this.locations[index - 1];
  }

  /** Where a function's first clause is. */
  locationOf(entry: BeamFunction): Location | undefined {
    const reader = this.readerOf(entry);
    let instruction = reader.next();
    while (instruction !== undefined && instruction.name !== 'line') instruction = reader.next();
    const operand = instruction?.operands[0];
    return operand?.kind === 'unsigned' ? this.location(operand.index) : undefined;
  }

  /** What the compiler proved of a typed register, if that is that it holds an integer. */
  integerRange(type: number): IntegerRange | undefined {
    this.integerRanges ??= readIntegerRanges(this.chunks.get('Type'));
    return this.integerRanges[type];
  }

  /** The term in a chunk such as `Attr` or `CInf`, and `[]` if the chunk was stripped. */
  termIn(chunkName: string): Term {
    const chunk = this.chunks.get(chunkName);
    return chunk === undefined || chunk.length === 0 ? NIL : decoded(chunk, `its ${chunkName} chunk`);
  }

  get md5(): Uint8Array {
    this.digest ??= moduleDigest(this.chunks);
    return this.digest;
  }

  /** Decodes now all that would be decoded on first use, so that a damaged file is refused at once. */
  validate(): void {
    for (let index = 0; index < this.literalCount; index++) this.literal(index);
    for (const entry of this.functions) this.instructionsOf(entry);
    this.location(0);
    this.integerRange(0);
  }

  private get literalTable(): Uint8Array[] {
    this.encodedLiterals ??= readLiterals(this.chunks.get('LitT'));
    return this.encodedLiterals;
  }

  private required(chunkName: string): Uint8Array {
    const chunk = this.chunks.get(chunkName);
    if (chunk === undefined) throw damaged(`it has no ${chunkName} chunk`);
    return chunk;
  }
}

/** Throws a `BeamFileError` if the bytes are no .beam file that we can read. */
export const readBeamFile = (bytes: Uint8Array): BeamFile => new BeamFile(readChunks(bytes));

export function moduleDigest(chunks: Chunks): Uint8Array {
  const hash = md5.create();
  for (const name of SIGNIFICANT_CHUNKS) {
    const chunk = chunks.get(name);
    if (chunk !== undefined) hash.update(name === 'FunT' ? withoutOldUniq(chunk) : chunk);
  }
  return hash.digest();
}

// The old uniq of a fun is itself made from the MD5.
function withoutOldUniq(chunk: Uint8Array): Uint8Array {
  const copy = new Uint8Array(chunk);
  for (let end = 4 + LAMBDA_ENTRY_SIZE; end <= copy.length; end += LAMBDA_ENTRY_SIZE) copy.fill(0, end - 4, end);
  return copy;
}

function decoded(bytes: Uint8Array, what: string): Term {
  const result = decodeTerm(bytes);
  if (result === undefined) throw damaged(`${what} is not in the external term format`);
  return result.term;
}
