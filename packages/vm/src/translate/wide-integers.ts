// Hashes and random generators work on 58 or 64 bits, which here are bignums. A run of such operations
// gets a second version that stays in BigInt throughout, and that engines do in machine registers.
import type { Instruction, Operand } from '@beamscope/beam';
import { isInteger } from '@beamscope/term';
import { joined } from '../generate/builder.ts';
import { Block, type Code } from '../generate/flow.ts';
import { register } from './operands.ts';
import type { Translator } from './translator.ts';

const WORD_BITS = 64;
const SAFE_BITS = 53;
/** With these, no value in a run comes near the limit of a bignum. */
const LONGEST_RUN = 64;
const MOST_PRODUCTS = 4;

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

interface Wide {
  readonly code: Code;
  /** It is at least 0 and has at most this many bits, unless this is infinite. */
  readonly bits: number;
  /** Otherwise only its low 64 bits are ever used. */
  isNeededWhole: boolean;
}

interface Operation extends Wide {
  readonly symbol: Operator['symbol'];
  readonly operands: readonly [Wide, Wide];
}

class Run {
  /** By register: what it held before the run, and what it holds after. */
  readonly inputs = new Map<Code, Wide>();
  readonly outputs = new Map<Code, Operation>();
  readonly operations: Operation[] = [];
  hasWideConstant = false;

  constructor(private readonly code: Translator) {}

  /** Tells whether the instruction could be added. */
  add({ name, operands }: Instruction): boolean {
    if (name === 'line') return true;
    if (name !== 'gc_bif2' || operands[2].kind !== 'unsigned' || this.operations.length === LONGEST_RUN) return false;
    const bif = this.code.module.file.imports[operands[2].index];
    const operator = bif?.module.name === 'erlang' ? OPERATORS.get(bif.name.name) : undefined;
    if (operator === undefined || !operands.slice(3, 5).every(isWord)) return false;
    const { symbol } = operator;
    const count = operands[4].kind === 'constant' ? Number(operands[4].term) : Number.POSITIVE_INFINITY;
    const isShift = symbol === '<<' || symbol === '>>';
    if (isShift && count >= WORD_BITS) return false;
    if (symbol === '*' && this.operations.filter((each) => each.symbol === '*').length === MOST_PRODUCTS) return false;
    const [left, right] = [this.wide(operands[3]), this.wide(operands[4])];
    const operation: Operation = {
      code: `wide${this.operations.length}` as Code,
      bits: operator.bits(left.bits, isShift ? count : right.bits),
      isNeededWhole: false,
      symbol,
      operands: [left, right],
    };
    this.operations.push(operation);
    this.outputs.set(register(operands[5], this.code), operation);
    return true;
  }

  private wide(operand: Operand): Wide {
    if (operand.kind === 'constant') {
      const value = BigInt(operand.term as number | bigint);
      this.hasWideConstant ||= typeof operand.term === 'bigint';
      return { code: `${value}n` as Code, bits: value.toString(2).length, isNeededWhole: false };
    }
    const name = register(operand, this.code);
    const known = this.outputs.get(name) ?? this.inputs.get(name);
    if (known !== undefined) return known;
    const input = { code: `given${this.inputs.size}` as Code, bits: WORD_BITS, isNeededWhole: false };
    this.inputs.set(name, input);
    return input;
  }
}

const isWord = (operand: Operand): boolean =>
  operand.kind === 'constant'
    ? isInteger(operand.term) && operand.term >= 0 && operand.term < 2 ** WORD_BITS
    : operand.kind === 'x' || operand.kind === 'y';

/** How many x registers an instruction says are live before it, if it says. */
function liveBefore(instruction: Instruction | undefined): number | undefined {
  if (instruction === undefined) return undefined;
  const { name, operands } = instruction;
  if (name === 'return') return 1;
  const live = name === 'test_heap' || name.startsWith('gc_bif') ? operands[1] : undefined;
  const count = ['call', 'call_only', 'call_last'].includes(name) ? operands[0] : live;
  return count?.kind === 'unsigned' ? count.index : undefined;
}

/** Translates the run of operations that begins with the next instruction, if it has a constant beyond 53 bits. */
export function translateWideRun(code: Translator, translateNext: () => void): boolean {
  const { reader } = code;
  const start = reader.position;
  const run = new Run(code);
  let end = start;
  let next = reader.next();
  for (; next !== undefined && run.add(next); next = reader.next()) end = reader.position;
  reader.position = start;
  if (!run.hasWideConstant || run.operations.length < 2 || run.inputs.size === 0) return false;

  const live = liveBefore(next);
  for (const name of run.outputs.keys()) {
    if (live !== undefined && name.startsWith('x') && Number(name.slice(1)) >= live) run.outputs.delete(name);
  }
  const [wide, after] = [new Block(), new Block()];
  const inputs = [...run.inputs.keys()];
  const isSomeWide = joined(
    inputs.map((name) => code.js`typeof ${name} === 'bigint'`),
    '||',
  );
  const areWords = inputs.map(
    (name) =>
      code.js`(typeof ${name} === 'bigint' ? ${name} > 0n && ${name} <= 0xffffffffffffffffn : typeof ${name} === 'number' && ${name} >= 0)`,
  );
  code.inlineBranch(code.js`(${isSomeWide}) && ${joined(areWords, '&&')}`, wide);
  while (reader.position < end) translateNext();
  code.jump(after);
  code.block = wide;
  emitWide(code, run);
  code.enter(after);
  return true;
}

function emitWide(code: Translator, { inputs, operations, outputs }: Run): void {
  for (const output of outputs.values()) output.isNeededWhole = true;
  const isCut = ({ bits, isNeededWhole }: Wide): boolean => bits <= WORD_BITS || !isNeededWhole;
  for (const operation of operations.toReversed()) {
    // The low bits of every other result depend on the low bits of the operands alone.
    if (operation.symbol === '>>' || !isCut(operation))
      for (const each of operation.operands) each.isNeededWhole = true;
  }
  const cut = (value: Code): Code => code.js`${BigInt.asUintN}(64, ${value})`;
  const statements = [...inputs].map(
    ([name, input]) =>
      code.js`const ${input.code} = ${cut(code.js`typeof ${name} === 'bigint' ? ${name} : ${BigInt}(${name})`)};`,
  );
  for (const operation of operations) {
    const [left, right] = operation.operands;
    const result = code.js`${left.code} ${operation.symbol as Code} ${right.code}`;
    statements.push(code.js`const ${operation.code} = ${isCut(operation) ? cut(result) : result};`);
  }
  for (const [name, { code: value, bits }] of outputs) {
    const checks = [code.js`${value} <= 0x1fffffffffffffn`];
    if (!Number.isFinite(bits)) checks.push(code.js`${value} >= -0x1fffffffffffffn`);
    const small = code.js`${Number}(${value})`;
    statements.push(
      code.js`${name} = ${bits <= SAFE_BITS ? small : code.js`${joined(checks, '&&')} ? ${small} : ${value}`};`,
    );
  }
  code.emit`{ ${statements.join(' ') as Code} }`;
}
