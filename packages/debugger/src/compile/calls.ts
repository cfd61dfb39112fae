import type { Location } from '@beamscope/beam';
import { Atom, atom, Cons, listOf, NIL } from '@beamscope/term';
import {
  applyCall,
  Block,
  type Callable,
  type Code,
  commaSeparated,
  type Fragment,
  funCall,
  isApply,
  machine,
  remoteCall,
  SCRATCH,
  type Value,
} from '@beamscope/vm/extension';
import type { ExpressionOf } from '../syntax/tree.ts';
import { type Compiler, type Destination, isTail, type Tail } from './compiler.ts';
import { operands } from './expressions.ts';
import { closureOf } from './funs.ts';
import { emitLoan, keepsTailFrame } from './protocol.ts';
import { isDebugged } from './routine.ts';

/** A call whose target has been found, and that is ready to be made. */
interface Call {
  readonly expression: Code;
  /** The `Callable`. */
  readonly target: Fragment;
  /** What a trace shows: the module (or `local`, or `fun`), the function, and the arguments. */
  readonly shown: readonly [Fragment, Fragment, Code];
  readonly at: Location;
}

export function listCode(code: Compiler, elements: readonly Value[], tail = code.constant(NIL)): Code {
  if (elements.length === 1) return code.js`new ${Cons}(${elements[0].code}, ${tail.code})`;
  return code.js`${listOf}([${commaSeparated(elements.map((element) => element.code))}], ${tail.code})`;
}

const codesOf = (values: readonly Value[]): Code[] => values.map(({ code }) => code);

export function compileCall(
  code: Compiler,
  expression: ExpressionOf<'localCall' | 'remoteCall' | 'funCall'>,
  destination: Destination,
): void {
  const { at } = expression;
  const fail = code.failure(at);
  if (expression.kind === 'localCall') {
    const values = operands(code, expression.operands);
    const target = code.module.localFunction(expression.name, values.length);
    return emitCall(
      code,
      {
        expression: code.call(target, codesOf(values)),
        target,
        shown: [0, expression.name, listCode(code, values)],
        at,
      },
      destination,
    );
  }
  if (expression.kind === 'funCall') {
    const callee = expression.fun;
    const [fun, ...values] =
      callee.kind === 'fun' && callee.isInlined
        ? [code.hold(closureOf(code, callee, !isTail(destination))), ...operands(code, expression.operands)]
        : operands(code, [callee, ...expression.operands]);
    return emitCall(
      code,
      {
        expression: funCall(code, fun.code, codesOf(values), fail),
        target: SCRATCH,
        shown: [0, fun.code, listCode(code, values)],
        at,
      },
      destination,
    );
  }

  const [module, name, ...values] = operands(code, [expression.module, expression.name, ...expression.operands]);
  const shown = [module.code, name.code, listCode(code, values)] as const;
  if (!(module.constant instanceof Atom && name.constant instanceof Atom)) {
    return emitCall(
      code,
      { expression: remoteCall(code, module.code, name.code, codesOf(values), fail), target: SCRATCH, shown, at },
      destination,
    );
  }
  const target =
    expression.operator === '!'
      ? code.node.code.sendOperator
      : code.node.code.exportOf(module.constant, name.constant, values.length);
  if (isApply(target)) {
    const applied = values.length === 3 ? ([values[0].code, values[1].code, values[2].code] as const) : shown;
    return emitCall(
      code,
      { expression: applyCall(code, codesOf(values), fail), target: SCRATCH, shown: applied, at },
      destination,
    );
  }
  if (code.node.natives.bif(target.module, target.name, target.arity) === undefined) {
    code.emit`${SCRATCH} = ${target};`;
    return emitCall(code, { expression: code.call(SCRATCH, codesOf(values)), target: SCRATCH, shown, at }, destination);
  }
  const call = { expression: code.call(target, codesOf(values)), target, shown, at };
  code.deliver(emitBifCall(code, call, target, expression.operator, values), destination);
}

/** Makes a call that returns here, and gives the variable with its value. */
function awaitCall(code: Compiler, { expression, at }: Pick<Call, 'expression' | 'at'>, isHidden = false): Code {
  const after = new Block();
  code.unwindIf(code.js`(${SCRATCH} = ${expression}) === undefined`, code.site(at, after, isHidden));
  code.enter(after);
  return code.hold(SCRATCH).code;
}

// As in compiled code, a BIF is never tail-called.
function emitBifCall(
  code: Compiler,
  call: Call,
  { module, name }: Callable,
  operator: string | undefined,
  values: readonly Value[],
): Code {
  if (operator === undefined) code.trace('call', code.level, call.at.line, ...call.shown);
  if (code.definition !== undefined && module === atom('erlang') && name === atom('hibernate') && values.length === 3)
    code.emit`${code.state}.dropStack();`;
  if (code.definition !== undefined) code.emit`${code.state}.beforeBifCall(${code.level});`;
  code.emit`${machine}.budget--;`;
  const result = awaitCall(code, call);
  if (operator === undefined) noteReturn(code, call, result);
  if (operator === undefined) code.trace('return', code.level, result);
  else if (operator === '!') code.trace('send', ...codesOf(values));
  return result;
}

function emitCall(code: Compiler, call: Call, destination: Destination): void {
  if (code.definition === undefined) {
    if (!isTail(destination)) return code.deliver(awaitCall(code, call), destination);
    code.emit`return ${call.expression};`;
    code.block = new Block();
    return;
  }
  const target = call.target;
  if (target === SCRATCH) emitLoan(code);
  // The module's own functions are known now. Others can be debugged or not from one call to the next.
  const isOwn = typeof target === 'object' && (target as Callable).version === code.module;
  const entersDebugged = isOwn
    ? code.js`${String(isDebugged(target as Callable)) as Code}`
    : code.js`${isDebugged}(${target})`;
  if (isTail(destination)) emitTailCall(code, call, entersDebugged, destination);
  else code.deliver(emitNestedCall(code, call, entersDebugged, destination === code.innerResult), destination);
}

function emitNestedCall(code: Compiler, call: Call, entersDebugged: Code, isHidden: boolean): Code {
  const calleeLevel = code.js`${code.level} + 1`;
  code.trace('call', calleeLevel, call.at.line, ...call.shown);
  code.emit`${code.state}.beforeCall(${entersDebugged}, ${code.level});`;
  const result = awaitCall(code, call, isHidden);
  noteReturn(code, call, result);
  code.trace('return', calleeLevel, result);
  return result;
}

/** A call that the source does not have. With `isTail`, stacktraces leave the frame out. */
export function callCompiled(
  code: Compiler,
  target: Callable,
  given: readonly Code[],
  at: Location,
  isTail: boolean,
): Code {
  code.emit`${code.state}.beforeCall(false, ${code.level});`;
  return awaitCall(code, { expression: code.call(target, given), at }, isTail);
}

/** A process that is stepping in this frame remembers what its calls gave. */
function noteReturn(code: Compiler, { shown: [module, name] }: Call, result: Code): void {
  if (code.definition !== undefined)
    code.emit`if (${code.level} <= ${code.state}.stopLevel) ${code.state}.noteReturn(${module}, ${name}, ${result});`;
}

function emitTailCall(code: Compiler, call: Call, entersDebugged: Code, tail: Tail): void {
  // A kept frame is one that compiled code would not have, so stacktraces leave it out.
  const keeping = code.aside(new Block(), () => code.deliver(emitNestedCall(code, call, entersDebugged, true), tail));
  code.inlineBranch(keepsTailFrame(code, entersDebugged), keeping);
  code.trace('call', code.js`${code.level} + ${tail.rise}`, call.at.line, ...call.shown);
  code.emit`${code.state}.beforeTailCall(${entersDebugged}, ${code.level} + ${tail.rise}, ${code.base}); return ${call.expression};`;
  code.block = new Block();
}
