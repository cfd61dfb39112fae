// Hashes and random generators work on words of 32, 58 or 64 bits, and their steps here are bignums. A run of
// such operations gets a second version, for inputs that are words, which engines do in machine registers.
import { joined } from '../generate/builder.ts';
import { Block, type Code } from '../generate/flow.ts';
import { type Quantity, Run } from './integer-runs.ts';
import type { Translator } from './translator.ts';

const SAFE_BITS = 53;

/** Translates the run of operations that begins with the next instruction, if its constants tell of words. */
export function translateWordRun(code: Translator, translateNext: () => void): boolean {
  const longest = new Run(code, 64);
  if (longest.operations.length < 2 || longest.inputs.size === 0) return false;
  const isWide = longest.constantBits > SAFE_BITS;
  const run = isWide ? longest : narrowPartOf(code, longest);
  if (run === undefined) return false;
  const [words, after] = [new Block(), new Block()];
  code.inlineBranch((isWide ? areWide : areNarrow)(code, [...run.inputs.keys()]), words);
  while (code.reader.position < run.end) translateNext();
  code.jump(after);
  code.block = words;
  (isWide ? emitWide : emitNarrow)(code, run);
  code.enter(after);
  return true;
}

/** The longest beginning of a run that ends by cutting to 31 or 32 bits, and never needs more. */
function narrowPartOf(code: Translator, { operations }: Run): Run | undefined {
  for (let length = operations.length; length >= 2; length--) {
    const { symbol, operands } = operations[length - 1];
    if (symbol !== '&' || !operands.some(({ bits }) => bits === 31 || bits === 32)) continue;
    const run = new Run(code, 32, length);
    if (run.operations.length === length && run.inputs.size > 0 && run.operations.every((each) => run.isCut(each)))
      return run;
  }
  return undefined;
}

const areNarrow = (code: Translator, inputs: readonly Code[]): Code =>
  joined(
    inputs.map((name) => code.js`typeof ${name} === 'number' && ${name} >>> 0 === ${name}`),
    '&&',
  );

function emitNarrow(code: Translator, { inputs, operations, outputs }: Run): void {
  const low = ({ code: name, constant }: Quantity): Code =>
    constant === undefined ? name : code.code(Number(constant));
  const statements = [...inputs].map(([name, input]) => code.js`const ${input.code} = ${name};`);
  for (const { code: name, symbol, operands } of operations) {
    const [left, right] = operands.map(low);
    const result =
      symbol === '*'
        ? code.js`${Math.imul}(${left}, ${right})`
        : code.js`(${left} ${(symbol === '>>' ? '>>>' : symbol) as Code} ${right}) | 0`;
    statements.push(code.js`const ${name} = ${result};`);
  }
  for (const [name, output] of outputs) statements.push(code.js`${name} = ${output.code} >>> 0;`);
  code.emit`{ ${statements.join(' ') as Code} }`;
}

/** If none is a bignum, the ordinary version may well be the faster. */
function areWide(code: Translator, inputs: readonly Code[]): Code {
  const areBignums = inputs.map((name) => code.js`typeof ${name} === 'bigint'`);
  const areWords = inputs.map(
    (name) =>
      code.js`(typeof ${name} === 'bigint' ? ${name} > 0n && ${name} <= 0xffffffffffffffffn : typeof ${name} === 'number' && ${name} >= 0)`,
  );
  return code.js`(${joined(areBignums, '||')}) && ${joined(areWords, '&&')}`;
}

function emitWide(code: Translator, run: Run): void {
  const { inputs, operations, outputs } = run;
  const cut = (value: Code): Code => code.js`${BigInt.asUintN}(64, ${value})`;
  const statements = [...inputs].map(
    ([name, input]) =>
      code.js`const ${input.code} = ${cut(code.js`typeof ${name} === 'bigint' ? ${name} : ${BigInt}(${name})`)};`,
  );
  for (const operation of operations) {
    const [left, right] = operation.operands;
    const result = code.js`${left.code} ${operation.symbol as Code} ${right.code}`;
    statements.push(code.js`const ${operation.code} = ${run.isCut(operation) ? cut(result) : result};`);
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
