import type { Operand } from '@beamscope/beam';
import {
  Atom,
  Bitstring,
  equal,
  exactEqual,
  FALSE,
  Float,
  hasIdentity,
  isBinary,
  isFun,
  isNumber,
  NIL,
  Pid,
  Port,
  Reference,
  type Term,
  TRUE,
} from '@beamscope/term';
import { startMatch } from '../../bits/matching.ts';
import { isFunOfArity } from '../../generate/tests.ts';
import { constant, labelNumber, mismatch, operandList } from '../../translate/operands.ts';
import { type Lowering, type LoweringRule, type LoweringRules, smallCount } from '../lowering.ts';
import { bucketOf, Op, type Registers, Step } from '../steps.ts';

/** Swaps the two ways on from a test. */
function negate(step: Step): void {
  const { next } = step;
  step.next = step.other;
  step.other = next;
}

const pastLoop = (step: Step): Step => (step.op === Op.Loop ? step.next : step);

const typeTest =
  (op: Op): LoweringRule =>
  (code, operands) =>
    code.test(op, operands[0], code.source(operands[1]));

const satisfying =
  (predicate: (term: Term) => boolean): LoweringRule =>
  (code, operands) => {
    const subject = code.source(operands[1]);
    code.act((r) => predicate(r[subject] as Term), code.label(operands[0]));
  };

function relation(code: Lowering, operands: readonly Operand[], holds: (left: Term, right: Term) => boolean): Step {
  const [left, right] = [code.source(operands[1]), code.source(operands[2])];
  return code.act((r) => holds(r[left] as Term, r[right] as Term), code.label(operands[0]));
}

const isLess = (code: Lowering, operands: readonly Operand[]): Step =>
  code.test(Op.IsLess, operands[0], code.source(operands[1]), code.source(operands[2]));

/** Makes a step a test for a term that `hasIdentity`. */
function testFor(step: Step, subject: number, term: Term): Step {
  step.op = term === NIL ? Op.IsNil : term instanceof Atom ? Op.IsTheAtom : Op.IsTheInteger;
  step.a = subject;
  if (term instanceof Atom) step.atom = term;
  else step.operand = term;
  return step;
}

function isExactlyEqual(code: Lowering, operands: readonly Operand[]): Step {
  const [left, right] = [code.source(operands[1]), operands[2]];
  if (right.kind === 'constant' && hasIdentity(right.term))
    return testFor(code.test(Op.IsNil, operands[0], left), left, right.term);
  return code.test(Op.IsExactlyEqual, operands[0], left, code.source(right));
}

/** Becomes a hash table whose buckets are chains of tests. */
function select(code: Lowering, subject: number, otherwise: Step, items: readonly Operand[]): void {
  const mask = items.length <= 4 ? 0 : -1 >>> Math.clz32(items.length);
  const buckets = new Array<Step>(mask + 1).fill(otherwise);
  for (let at = items.length - 2; at >= 0; at -= 2) {
    const term = constant(items[at]);
    const bucket = bucketOf(term) & mask;
    const test = hasIdentity(term)
      ? testFor(new Step(), subject, term)
      : new Step(Op.Act, (r: Registers) => exactEqual(r[subject] as Term, term));
    buckets[bucket] = test.leadingTo(code.label(items[at + 1]), buckets[bucket]);
  }
  if (mask === 0) code.jump(buckets[0]);
  else code.end(code.add(Op.Select, subject, mask, 0, buckets));
}

export const testLowerings: LoweringRules = {
  is_nil: (code, operands) => code.test(Op.IsNil, operands[0], code.source(operands[1])),
  is_nonempty_list: typeTest(Op.IsCons),
  is_list: typeTest(Op.IsList),
  is_tuple: typeTest(Op.IsTuple),
  is_atom: typeTest(Op.IsAtom),
  is_integer: typeTest(Op.IsInteger),
  is_map: typeTest(Op.IsMap),
  is_binary: satisfying(isBinary),
  is_bitstr: satisfying((term) => term instanceof Bitstring),
  is_boolean: satisfying((term) => term === TRUE || term === FALSE),
  is_float: satisfying((term) => term instanceof Float),
  is_function: satisfying(isFun),
  is_number: satisfying(isNumber),
  is_pid: satisfying((term) => term instanceof Pid),
  is_port: satisfying((term) => term instanceof Port),
  is_reference: satisfying((term) => term instanceof Reference),
  is_function2: (code, operands) => relation(code, operands, isFunOfArity),
  test_arity(code, operands) {
    const tuple = code.source(operands[1]);
    const last = code.lastIf(Op.IsTuple);
    if (last?.a === tuple && pastLoop(last.other) === pastLoop(code.label(operands[0]))) {
      last.become(Op.IsTupleOfSize, tuple, smallCount(operands[2]));
    } else {
      code.test(Op.HasSize, operands[0], tuple, smallCount(operands[2]));
    }
  },
  is_tagged_tuple(code, operands) {
    const tag = constant(operands[3]);
    if (!(tag instanceof Atom)) throw mismatch('an atom');
    code.test(Op.IsRecord, operands[0], code.source(operands[1]), smallCount(operands[2])).atom = tag;
  },

  is_lt: isLess,
  is_ge: (code, operands) => negate(isLess(code, operands)),
  is_eq: (code, operands) => relation(code, operands, equal),
  is_ne: (code, operands) => negate(relation(code, operands, equal)),
  is_eq_exact: isExactlyEqual,
  is_ne_exact: (code, operands) => negate(isExactlyEqual(code, operands)),

  select_val: (code, operands) =>
    select(code, code.source(operands[0]), code.label(operands[1]), operandList(operands[2])),
  select_tuple_arity(code, operands) {
    const [tuple, items] = [code.source(operands[0]), operandList(operands[2])];
    for (let at = 0; at < items.length; at += 2)
      negate(code.test(Op.HasSize, items[at + 1], tuple, smallCount(items[at])));
    code.jump(code.label(operands[1]));
  },

  bs_start_match3(code, operands) {
    const [subject, target] = [code.source(operands[1]), code.register(operands[3])];
    const step = code.act((r) => {
      const context = startMatch(r[subject] as Term);
      if (context !== undefined) r[target] = context;
      return context !== undefined;
    });
    step.other = labelNumber(operands[0]) === 0 ? step.next : code.label(operands[0]);
  },
};
