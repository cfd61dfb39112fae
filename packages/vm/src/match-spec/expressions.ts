import {
  Atom,
  atom,
  booleanAtom,
  Cons,
  FALSE,
  isTuple,
  listOf,
  mapOf,
  type Term,
  TermMap,
  TRUE,
  type Tuple,
} from '@beamscope/term';
import { callNative } from '../bifs/call.ts';
import { isUnwinding } from '../execution/machine.ts';
import type { Node } from '../node.ts';
import type { Process } from '../processes/process.ts';
import { COMPARISONS, CONNECTIVES, GUARD_BIFS, TRACE_ACTIONS, TRACE_TESTS } from './functions.ts';
import { type Head, Refusal, variableNumber } from './head.ts';

export const CONST = atom('const');
export const WHOLE_MATCH = atom('$_');
export const ALL_VARIABLES = atom('$$');
const FAILED = atom('EXIT');

export type Dialect = 'table' | 'trace';

/** Who a match specification runs for. */
export interface MatchContext {
  readonly process: Process;
  /** Performs one of the trace dialect's own functions, named as `message/1`. `undefined` is a failure. */
  traceFunction?(name: string, operands: readonly Term[]): Term | undefined;
}

type Operation = (operands: Term[], context: MatchContext) => Term | undefined;

/** Expressions become code for a stack machine, so that no nesting is too deep to compile or to run. */
export type Instruction =
  | { readonly kind: 'constant'; readonly term: Term }
  | { readonly kind: 'register'; readonly register: number }
  | { readonly kind: 'compare'; readonly holds: (left: Term, right: Term) => boolean }
  | { readonly kind: 'apply'; readonly arity: number; readonly operation: Operation }
  /** An operand of `andalso` or `orelse`: unless it is `goOn`, the whole ends with it. */
  | { readonly kind: 'shortCircuit'; readonly goOn: Atom; readonly end: Label };

interface Label {
  position: number;
}

export interface Scope {
  readonly node: Node;
  readonly dialect: Dialect;
  readonly head: Head;
  readonly inGuard: boolean;
  /** Collects the functions of the trace dialect that are called. */
  readonly traceFunctions: Set<string>;
}

/** What an expression comes to, in the order in which it is to be laid out. */
type Part = { readonly expression: Term } | { readonly instruction: Instruction } | { readonly label: Label };

export function compileExpression(expression: Term, scope: Scope): Instruction[] | Refusal {
  const code: Instruction[] = [];
  const pending: Part[] = [{ expression }];
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    if ('instruction' in part) code.push(part.instruction);
    else if ('label' in part) part.label.position = code.length;
    else {
      const parts = partsOf(part.expression, scope);
      if (parts instanceof Refusal) return parts;
      for (const inner of parts.reverse()) pending.push(inner);
    }
  }
  return code;
}

const constant = (term: Term): Part[] => [{ instruction: { kind: 'constant', term } }];
const fromRegister = (register: number): Part[] => [{ instruction: { kind: 'register', register } }];
const evaluated = (operands: readonly Term[]): Part[] => operands.map((expression) => ({ expression }));

const applied = (operands: readonly Term[], operation: Operation): Part[] => [
  ...evaluated(operands),
  { instruction: { kind: 'apply', arity: operands.length, operation } },
];

function partsOf(expression: Term, scope: Scope): Part[] | Refusal {
  const { variables } = scope.head;
  if (expression === WHOLE_MATCH) return fromRegister(0);
  if (expression === ALL_VARIABLES) {
    const names = [...variables.keys()].sort((left, right) => left - right).map((number) => atom(`$${number}`));
    return applied(names, (values) => listOf(values));
  }
  const variable = variableNumber(expression);
  if (variable !== undefined) {
    const register = variables.get(variable);
    return register === undefined ? new Refusal(`Variable $${variable} is unbound.`) : fromRegister(register);
  }
  if (expression instanceof Cons)
    return applied([expression.head, expression.tail], ([head, tail]) => new Cons(head, tail));
  if (expression instanceof TermMap) {
    const { size } = expression;
    return applied([...expression.keys(), ...expression.values()], (operands) =>
      mapOf(operands.slice(0, size).map((key, at) => [key, operands[size + at]])),
    );
  }
  return isTuple(expression) ? partsOfTuple(expression, scope) : constant(expression);
}

function partsOfTuple(tuple: Tuple, scope: Scope): Part[] | Refusal {
  const [first, ...operands] = tuple;
  if (tuple.length === 1 && isTuple(first)) return applied(first, (elements) => elements);
  if (!(first instanceof Atom))
    return Refusal.quoting('', tuple, ' is neither a function call, nor a tuple (tuples are written {{ ... }}).');
  if (first === CONST) {
    if (operands.length === 1) return constant(operands[0]);
    return Refusal.quoting("Special form 'const' called with more than one argument in ", tuple, '.');
  }
  const { name } = first;
  const connective = CONNECTIVES.get(name);
  if (connective === undefined && name !== 'andalso' && name !== 'orelse') return partsOfCall(name, operands, scope);
  if (operands.length === 0) return new Refusal(`Special form '${name}' called without arguments in {${name}}.`);
  return connective ? applied(operands, connective) : shortCircuited(operands, booleanAtom(name === 'andalso'));
}

function shortCircuited(operands: readonly Term[], goOn: Atom): Part[] {
  const end = { position: 0 };
  const test: Part = { instruction: { kind: 'shortCircuit', goOn, end } };
  return [...evaluated(operands).flatMap((operand, at) => (at === 0 ? [operand] : [test, operand])), { label: end }];
}

function partsOfCall(name: string, operands: readonly Term[], scope: Scope): Part[] | Refusal {
  const signature = `${name}/${operands.length}`;
  const holds = COMPARISONS.get(signature);
  if (holds) return [...evaluated(operands), { instruction: { kind: 'compare', holds } }];

  const isAbsent = name === 'current_stacktrace' && !scope.node.release.tracing.stacktraceAction;
  if (TRACE_TESTS.has(signature) || (TRACE_ACTIONS.has(signature) && !isAbsent)) {
    const misplaced = scope.dialect !== 'trace' || (scope.inGuard && TRACE_ACTIONS.has(signature));
    if (misplaced && name.endsWith('_tcw'))
      return new Refusal(`Function ${signature} cannot be called in this context.`);
    if (scope.dialect !== 'trace') return new Refusal(`Special form '${name}' used in wrong dialect.`);
    if (misplaced) return new Refusal(`Special form '${name}' called in guard context.`);
    const [depth] = operands;
    if (signature === 'current_stacktrace/1' && !(typeof depth === 'number' && depth >= 0)) {
      const fault = typeof depth === 'number' ? 'negative integer' : 'non small';
      return new Refusal(`Special form '${name}' called with ${fault} argument.`);
    }
    scope.traceFunctions.add(signature);
    return applied(operands, (values, context) => context.traceFunction?.(signature, values));
  }

  const isAllowed = GUARD_BIFS.has(signature) && !scope.node.release.absentInMatchSpecs.includes(signature);
  const native = isAllowed ? scope.node.natives.find('erlang', name, operands.length) : undefined;
  if (native === undefined) return Refusal.quoting('Function ', atom(name), `/${operands.length} does_not_exist.`);
  return applied(operands, (values, { process }) => {
    const result = callNative(native, process, values);
    return isUnwinding(result) ? undefined : result;
  });
}

/** Shared by all runs, since none can start inside another. */
const stack: Term[] = [];

/** A call that fails makes a guard give `undefined`; in a body, its value is `'EXIT'`. */
export function evaluate(
  code: readonly Instruction[],
  registers: readonly Term[],
  context: MatchContext,
  inGuard: boolean,
): Term | undefined {
  let top = -1;
  for (let position = 0; position < code.length; ) {
    const instruction = code[position++];
    switch (instruction.kind) {
      case 'constant':
        stack[++top] = instruction.term;
        break;
      case 'register':
        stack[++top] = registers[instruction.register];
        break;
      case 'compare':
        top--;
        stack[top] = booleanAtom(instruction.holds(stack[top], stack[top + 1]));
        break;
      case 'apply': {
        top -= instruction.arity - 1;
        const value = instruction.operation(stack.slice(top, top + instruction.arity), context);
        if (value === undefined && inGuard) return undefined;
        stack[top] = value ?? FAILED;
        break;
      }
      case 'shortCircuit':
        if (stack[top] === instruction.goOn) {
          top--;
          break;
        }
        if (stack[top] !== TRUE && stack[top] !== FALSE) {
          if (inGuard) return undefined;
          stack[top] = FAILED;
        }
        position = instruction.end.position;
    }
  }
  return stack[0];
}
