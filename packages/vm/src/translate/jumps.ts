import { hasIdentity, type Term } from '@beamscope/term';
import type { Value } from '../generate/builder.ts';
import type { Block } from '../generate/flow.ts';
import { isFunOfArity, type TestName, test } from '../generate/tests.ts';
import { constant, label, nothing, op, rows, source, unsigned, value } from './operands.ts';
import type { Translator } from './translator.ts';

/** Up to here a chain of comparisons beats a lookup. */
const LONGEST_CHAIN = 12;

const typeTest = (name: TestName) =>
  op([label, value], (code, fail, subject) => code.branch(code.js`!(${test(code, name, [subject])})`, fail));

const comparison = (name: TestName) =>
  op([label, value, value], (code, fail, left, right) =>
    code.branch(code.js`!(${test(code, name, [left, right])})`, fail),
  );

/** Engines make a jump table of integers that lie close together. */
function isDense(terms: readonly Term[]): boolean {
  const numbers = terms.filter((term) => typeof term === 'number').sort((left, right) => left - right);
  return numbers.length === terms.length && numbers[numbers.length - 1] - numbers[0] < 3 * numbers.length;
}

function selectValue(
  code: Translator,
  subject: Value,
  otherwise: Block,
  all: readonly (readonly [Term, Block])[],
): void {
  for (const [term, target] of all) {
    if (!hasIdentity(term)) code.branch(test(code, '=:=/2', [subject, code.constant(term)]), target);
  }
  const choices = all.filter(([term]) => hasIdentity(term));
  if (choices.length <= LONGEST_CHAIN || isDense(choices.map(([term]) => term))) {
    code.select(
      subject.code,
      choices.map(([term, target]) => [code.code(term), target]),
      otherwise,
    );
  } else {
    const numbers = new Map([...new Set(choices.map(([, target]) => target))].map((target, at) => [target, at]));
    const table = new Map(choices.map(([term, target]) => [term, numbers.get(target)]));
    code.select(
      code.js`${table}.get(${subject.code})`,
      [...numbers].map(([target, at]) => [code.code(at), target]),
      otherwise,
    );
  }
  code.endPath();
}

const setLine = op([unsigned], (code, line) => {
  code.line = line;
});

export const jumpRules = {
  label: op([unsigned], (code, number) => {
    code.jump(code.blockAt(number));
    code.endPath();
  }),
  jump: op([label], (code, target) => {
    code.jump(target);
    code.endPath();
  }),
  line: setLine,
  executable_line: setLine,
  debug_line: nothing,
  on_load: nothing,
  nif_start: nothing,
  int_code_end: nothing,

  select_val: op([value, label, rows(constant, label)], (code, subject, otherwise, choices) =>
    selectValue(code, subject, otherwise, choices),
  ),
  select_tuple_arity: op([source, label, rows(unsigned, label)], (code, tuple, otherwise, choices) => {
    code.select(
      code.js`${tuple}.length`,
      choices.map(([arity, target]) => [code.code(arity), target]),
      otherwise,
    );
    code.endPath();
  }),

  is_lt: comparison('</2'),
  is_ge: comparison('>=/2'),
  is_eq: comparison('==/2'),
  is_ne: comparison('/=/2'),
  is_eq_exact: comparison('=:=/2'),
  is_ne_exact: comparison('=/=/2'),

  is_atom: typeTest('is_atom/1'),
  is_binary: typeTest('is_binary/1'),
  is_bitstr: typeTest('is_bitstring/1'),
  is_boolean: typeTest('is_boolean/1'),
  is_float: typeTest('is_float/1'),
  is_function: typeTest('is_function/1'),
  is_integer: typeTest('is_integer/1'),
  is_list: typeTest('is_list/1'),
  is_map: typeTest('is_map/1'),
  is_number: typeTest('is_number/1'),
  is_pid: typeTest('is_pid/1'),
  is_port: typeTest('is_port/1'),
  is_reference: typeTest('is_reference/1'),
  is_tuple: typeTest('is_tuple/1'),
  is_function2: op([label, source, source], (code, fail, subject, arity) =>
    code.branch(code.js`!${isFunOfArity}(${subject}, ${arity})`, fail),
  ),
};
