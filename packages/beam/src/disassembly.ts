import { Atom, binaryOf, formatAtom, formatTerm, type Term } from '@beamscope/term';
import type { BeamFile } from './beam-file.ts';
import type { BeamFunction, Instruction, Operand } from './code.ts';
import { entryOf } from './error.ts';
import { IMPORT_OPERAND } from './opcodes.ts';
import type { Location } from './tables.ts';

export interface ListedInstruction {
  readonly instruction: Instruction;
  /** Such as `call_ext 2, lists:map/2`, or `L4:` for a label. It is always one line. */
  readonly text: string;
  /** That of the last `line` instruction before it. The compiler notes only the places that can raise. */
  readonly location: Location | undefined;
}

/** A line of a module's listing. */
export interface ListingLine {
  readonly text: string;
  readonly location?: Location;
  /** Set on a line that shows an instruction: `index` is its place in `BeamFile.instructionsOf(entry)`. */
  readonly at?: { readonly entry: BeamFunction; readonly index: number };
}

const LONGEST_LITERAL = 120;

/** The operands of a segment of `bs_create_bin`: type, number, unit, flags, value and size. */
const SEGMENT_LENGTH = 6;

const nameOf = ({ name, arity }: { name: Atom; arity: number }): string => `${formatAtom(name)}/${arity}`;
const literal = (term: Term): string => formatTerm(term, { strings: true, maxLength: LONGEST_LITERAL });
const numberIn = (operand: Operand | undefined): number =>
  operand === undefined
    ? 0
    : 'index' in operand
      ? operand.index
      : operand.kind === 'constant'
        ? Number(operand.term)
        : 0;

/** Every function under a heading, with an instruction on each line. Throws a `BeamFileError` for damaged code. */
export function disassemble(file: BeamFile): ListingLine[] {
  return file.functions.flatMap((entry, position): ListingLine[] => {
    const isExported = file.exports.some(({ label }) => label === entry.entryLabel);
    const lines = disassembleFunction(file, entry).map(({ instruction, text, location }, index) => ({
      text: `${instruction.name === 'label' ? '  ' : '    '}${text}`,
      location,
      at: { entry, index },
    }));
    const heading = { text: `${nameOf(entry)}${isExported ? '  % exported' : ''}`, location: file.locationOf(entry) };
    return [...(position > 0 ? [{ text: '' }] : []), heading, ...lines];
  });
}

/** One item for each of `file.instructionsOf(entry)`. */
function disassembleFunction(file: BeamFile, entry: BeamFunction): ListedInstruction[] {
  let location = file.locationOf(entry);
  return file.instructionsOf(entry).map((instruction) => {
    const place = locationIn(file, instruction);
    location = place ?? location;
    return { instruction, text: textOf(file, instruction, place), location };
  });
}

function locationIn(file: BeamFile, { name, operands }: Instruction): Location | undefined {
  if (name === 'debug_line') return file.location(numberIn(operands[1]));
  return name === 'line' || name === 'executable_line' ? file.location(numberIn(operands[0])) : undefined;
}

function textOf(file: BeamFile, instruction: Instruction, place: Location | undefined): string {
  const { name, operands } = instruction;
  if (name === 'label') return `L${numberIn(operands[0])}:`;
  if (place !== undefined) return `${name} ${place.file.replace(/.*[/\\]/s, '').replace(/\s/g, ' ')}:${place.line}`;
  const texts = operands.map((operand, at) => resolved(file, instruction, at) ?? operandText(operand));
  return `${name} ${texts.join(', ')}`.trimEnd();
}

/** What an operand points at, if it is an index into some table. */
function resolved(file: BeamFile, { name, operands }: Instruction, at: number): string | undefined {
  const operand = operands[at];
  const string = (offset: Operand, size: number): string =>
    literal(binaryOf(file.strings.subarray(numberIn(offset), numberIn(offset) + size)));
  if (IMPORT_OPERAND[name] === at) {
    const imported = entryOf(file.imports, numberIn(operand), 'import');
    return `${formatAtom(imported.module)}:${nameOf(imported)}`;
  }
  if (at === 1 && (name === 'call' || name === 'call_last' || name === 'call_only'))
    return nameOf(file.functionAt(numberIn(operand)));
  if (at === 0 && (name === 'make_fun2' || name === 'make_fun3'))
    return nameOf(entryOf(file.lambdas, numberIn(operand), 'fun'));
  if (at === 1 && name === 'bs_put_string') return string(operand, numberIn(operands[0]));
  if (at === 3 && name === 'bs_match_string') return string(operand, Math.ceil(numberIn(operands[2]) / 8));
  if (name !== 'bs_create_bin' || operand.kind !== 'list') return undefined;
  const { items } = operand;
  const texts = items.map((item, index) => {
    const type = items[index - 4];
    const isString = type?.kind === 'constant' && type.term instanceof Atom && type.term.name === 'string';
    return isString && index % SEGMENT_LENGTH === 4 ? string(item, numberIn(items[index + 1])) : operandText(item);
  });
  return `[${texts.join(', ')}]`;
}

function operandText(operand: Operand): string {
  switch (operand.kind) {
    case 'x':
    case 'y':
      return `${operand.kind}${operand.index}`;
    case 'floatRegister':
      return `fr${operand.index}`;
    case 'unsigned':
      return String(operand.index);
    case 'label':
      return operand.index === 0 ? 'raise' : `L${operand.index}`;
    case 'constant':
      return literal(operand.term);
    case 'list':
      return `[${operand.items.map(operandText).join(', ')}]`;
    case 'allocation':
      return `{words ${operand.words}, floats ${operand.floats}, funs ${operand.funs}}`;
  }
}
