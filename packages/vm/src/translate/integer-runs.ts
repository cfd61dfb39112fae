import type { Instruction, Operand } from '@beamscope/beam';
import { bitLengthOf, isInteger } from '@beamscope/term';
import type { Code } from '../generate/flow.ts';
import { register } from './operands.ts';
import type { Translator } from './translator.ts';

const LONGEST_RUN = 64;
/** A larger value could cost reductions, which only one of a run's versions would count. */
const MOST_BITS = 1024;

interface Operator {
  readonly symbol: '+' | '-' | '*' | '&' | '|' | '^' | '<<' | '>>';
  /** Bounds the bits of the result by those of the operands, or by the count of a shift. */
  readonly bits: (left: number, right: number) => number;
}

const OPERATORS = new Map<string, Operator>([
  ['+', { symbol: '+', bits: (left, right) => Math.max(left, right) + 1 }],
  ['-', { symbol: '-', bits: () => Number.POSITIVE_INFINITY }],
  ['*', { symbol: '*', bits: (left, right) => left + right }],
  ['band', { symbol: '&', bits: Math.min }],
  ['bor', { symbol: '|', bits: Math.max }],
  ['bxor', { symbol: '^', bits: Math.max }],
  ['bsl', { symbol: '<<', bits: (left, count) => left + count }],
  ['bsr', { symbol: '>>', bits: (left, count) => Math.max(left - count, 0) }],
]);

export interface Quantity {
  readonly code: Code;
  readonly constant?: bigint;
  /** It is at least 0 and has at most this many bits, unless this is infinite. */
  readonly bits: number;
  /** The same for its absolute value, and never infinite. */
  readonly size: number;
  /** Otherwise only its low word is ever used. */
  isNeededWhole: boolean;
}

interface Operation extends Quantity {
  readonly symbol: Operator['symbol'];
  readonly operands: readonly [Quantity, Quantity];
}

/** The integer operations that come next in the code, and what is known of their values if the inputs are words. */
export class Run {
  /** By register: what it held before the run, and what it holds after, if that is still needed. */
  readonly inputs = new Map<Code, Quantity>();
  readonly outputs = new Map<Code, Operation>();
  readonly operations: Operation[] = [];
  /** Of the largest constant. */
  constantBits = 0;
  /** The position after its last instruction. */
  readonly end: number;

  constructor(
    private readonly code: Translator,
    private readonly wordBits: 32 | 64,
    private readonly longest = LONGEST_RUN,
  ) {
    const { reader } = code;
    const start = reader.position;
    this.end = start;
    let next = reader.next();
    for (; next !== undefined && this.add(next); next = reader.next()) this.end = reader.position;
    reader.position = start;
    this.noteNeeds(liveBefore(next));
  }

  /** Whether working in words gives all that is needed of it. */
  isCut({ bits, isNeededWhole }: Quantity): boolean {
    return bits <= this.wordBits || !isNeededWhole;
  }

  /** Tells whether the instruction could be added. */
  private add({ name, operands }: Instruction): boolean {
    if (name === 'line') return true;
    if (name !== 'gc_bif2' || operands[2].kind !== 'unsigned' || this.operations.length === this.longest) return false;
    const bif = this.code.module.file.imports[operands[2].index];
    const operator = bif?.module.name === 'erlang' ? OPERATORS.get(bif.name.name) : undefined;
    if (operator === undefined || !operands.slice(3, 5).every((operand) => this.isWord(operand))) return false;
    const { symbol } = operator;
    const count = operands[4].kind === 'constant' ? Number(operands[4].term) : Number.POSITIVE_INFINITY;
    const isShift = symbol === '<<' || symbol === '>>';
    if (isShift && count >= this.wordBits) return false;
    const [left, right] = [this.quantityOf(operands[3]), this.quantityOf(operands[4])];
    const bits = operator.bits(left.bits, isShift ? count : right.bits);
    const grown = symbol === '*' ? left.size + right.size : Math.max(left.size, right.size) + (isShift ? count : 1);
    const size = Math.min(bits, grown);
    if (size > MOST_BITS) return false;
    const code = `step${this.operations.length}` as Code;
    const operation: Operation = { code, bits, size, isNeededWhole: false, symbol, operands: [left, right] };
    this.operations.push(operation);
    this.outputs.set(register(operands[5], this.code), operation);
    return true;
  }

  private isWord(operand: Operand): boolean {
    return operand.kind === 'constant'
      ? isInteger(operand.term) && operand.term >= 0 && operand.term < 2 ** this.wordBits
      : operand.kind === 'x' || operand.kind === 'y';
  }

  private quantityOf(operand: Operand): Quantity {
    if (operand.kind === 'constant') {
      const constant = BigInt(operand.term as number | bigint);
      const bits = bitLengthOf(constant);
      this.constantBits = Math.max(this.constantBits, bits);
      return { code: `${constant}n` as Code, constant, bits, size: bits, isNeededWhole: false };
    }
    const name = register(operand, this.code);
    const known = this.outputs.get(name) ?? this.inputs.get(name);
    if (known !== undefined) return known;
    const { wordBits } = this;
    const input = { code: `given${this.inputs.size}` as Code, bits: wordBits, size: wordBits, isNeededWhole: false };
    this.inputs.set(name, input);
    return input;
  }

  private noteNeeds(live: number | undefined): void {
    for (const [name, output] of this.outputs) {
      if (live !== undefined && name.startsWith('x') && Number(name.slice(1)) >= live) this.outputs.delete(name);
      else output.isNeededWhole = true;
    }
    for (const operation of this.operations.toReversed()) {
      // The low bits of every other result depend on the low bits of the operands alone.
      if (operation.symbol === '>>' || !this.isCut(operation))
        for (const each of operation.operands) each.isNeededWhole = true;
    }
  }
}

/** How many x registers an instruction says are live before it, if it says. */
function liveBefore(instruction: Instruction | undefined): number | undefined {
  if (instruction === undefined) return undefined;
  const { name, operands } = instruction;
  if (name === 'return') return 1;
  const live = name === 'test_heap' || name.startsWith('gc_bif') ? operands[1] : undefined;
  const count = ['call', 'call_only', 'call_last'].includes(name) ? operands[0] : live;
  return count?.kind === 'unsigned' ? count.index : undefined;
}
