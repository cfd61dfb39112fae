import type { Operand } from '@beamscope/beam';
import { Float, integerToFloat, isInteger, type Term } from '@beamscope/term';
import { badarith } from '../execution/errors.ts';
import type { Code } from '../generate/flow.ts';
import { floatRegister, ignored, op, register, source } from './operands.ts';
import type { Translator } from './translator.ts';

/** Gives NaN for a term that is no number. */
const toDouble = (term: Term): number =>
  term instanceof Float ? term.value : isInteger(term) ? integerToFloat(term) : Number.NaN;

// Only a finite number less itself is 0.
function assignFinite(code: Translator, target: Code, result: Code): void {
  code.emit`${target} = ${result};`;
  code.raiseIf(code.js`${target} - ${target} !== 0`, code.js`${badarith}()`);
}

const arithmetic = (operator: '+' | '-' | '*' | '/') =>
  op([ignored, floatRegister, floatRegister, floatRegister], (code, _fail, left, right, target) =>
    assignFinite(code, target, code.js`${left} ${operator as Code} ${right}`),
  );

export const floatRules = {
  fmove(code: Translator, [from, to]: readonly Operand[]): void {
    if (to.kind !== 'floatRegister') code.emit`${register(to, code)} = new ${Float}(${floatRegister(from, code)});`;
    else if (from.kind === 'floatRegister') code.emit`${floatRegister(to, code)} = ${floatRegister(from, code)};`;
    else code.emit`${floatRegister(to, code)} = ${source(from, code)}.value;`;
  },
  fconv: op([source, floatRegister], (code, number, target) =>
    assignFinite(code, target, code.js`typeof ${number} === 'number' ? ${number} : ${toDouble}(${number})`),
  ),
  fadd: arithmetic('+'),
  fsub: arithmetic('-'),
  fmul: arithmetic('*'),
  fdiv: arithmetic('/'),
  fnegate: op(
    [ignored, floatRegister, floatRegister],
    (code, _fail, number, target) => code.emit`${target} = -${number};`,
  ),
};
