import type { Location } from '@beamscope/beam';
import { Block, type Code, raiseWithTrace, SCRATCH } from '@beamscope/vm/extension';
import { claimInnerFunction, unlessTraced, within } from '../counterparts/inner-functions.ts';
import { freeVariablesOf } from '../syntax/free-variables.ts';
import type { ExpressionOf, Head } from '../syntax/tree.ts';
import { compileBody, compileClauses } from './clauses.ts';
import type { Compiler, Destination } from './compiler.ts';
import { compile } from './expressions.ts';

/** Compiles code whose exceptions go to the returned block, with the `RawTrace` in `exception`. */
function protect(
  code: Compiler,
  at: Location,
  exception: Code,
  compileProtected: () => void,
  heads?: readonly Head[],
): Block {
  const outer = code.handler;
  const handling = new Block();
  const boundInside = code.scope.watchBindings();
  code.handler = code.site(at, handling);
  code.handler.choice = heads && { heads };
  compileProtected();
  code.handler = outer;
  return code.aside(handling, () => {
    code.emit`${exception} = ${SCRATCH};`;
    code.unbind(boundInside());
  });
}

const raisingAgain = (code: Compiler, exception: Code): Code =>
  code.js`${raiseWithTrace}(${exception}.exceptionClass, ${exception}.reason, ${exception})`;

function noteHandled(code: Compiler): void {
  if (code.definition !== undefined) code.emit`${code.state}.forgetException();`;
}

export function compileCatch(code: Compiler, { expression, at }: ExpressionOf<'catch'>): Code {
  const result = code.temporary();
  const end = new Block();
  const handling = protect(code, at, result, () => compile(code, expression, result));
  code.jump(end);
  code.block = handling;
  code.emit`${result} = ${result}.catchValue();`;
  noteHandled(code);
  code.trace('return', code.level, result);
  code.enter(end);
  return result;
}

export function compileTry(code: Compiler, expression: ExpressionOf<'try'>, destination: Destination): void {
  const { after, at } = expression;
  if (after.length === 0) return compileHandled(code, expression, destination);
  // `exception` stays 0 unless there is one to raise again afterwards.
  const [result, exception] = [code.temporary(), code.hold(code.code(0)).code];
  const cleanup = new Block();
  code.scope.sideBySide([true, false], (isProtected) => {
    if (isProtected) {
      const handling = protect(code, at, exception, () => compileHandled(code, expression, result), []);
      code.aside(handling, () => code.jump(cleanup));
      code.enter(cleanup);
    } else {
      // What the protected part bound is out of sight here.
      code.scope.inner([], () => compileAfter(code, expression));
    }
  });
  code.failure(at)(code.js`${exception} !== 0`, raisingAgain(code, exception));
  code.deliver(result, destination);
}

function compileAfter(code: Compiler, { after, at }: ExpressionOf<'try'>): void {
  const wanted = { kind: 'after', lines: [at.line], ownArguments: 0, needed: freeVariablesOf(after) } as const;
  const inner = claimInnerFunction(code, wanted);
  const end = new Block();
  unlessTraced(code, inner, { ownArguments: () => [], takeValue: () => code.jump(end) }, () =>
    within(code, inner, () => {
      const outer = code.innerResult;
      const result = code.temporary();
      code.innerResult = inner && result;
      compileBody(code, after, result);
      code.innerResult = outer;
    }),
  );
  code.enter(end);
}

/** The body, the `of` clauses and the handlers. */
function compileHandled(
  code: Compiler,
  { body, clauses, handlers, at }: ExpressionOf<'try'>,
  destination: Destination,
): void {
  const [value, exception] = [code.temporary(), code.temporary()];
  const end = new Block();
  let handling: Block | undefined;
  code.scope.sideBySide([true, false], (isBody) => {
    if (isBody) {
      if (handlers.length === 0) compileBody(code, body, value);
      else handling = protect(code, at, exception, () => compileBody(code, body, value), handlers);
      if (clauses.length === 0) code.deliver(value, destination);
      else
        compileClauses(code, [value], clauses, destination, () =>
          code.raise(code.error('try_clause', value), at, { heads: clauses }),
        );
    } else if (handling !== undefined) {
      code.block = handling;
      // The stacktrace is built only for a handler that binds it.
      const subjects = [
        code.js`${exception}.exceptionClass`,
        code.js`${exception}.reason`,
        code.js`${exception}.stacktrace()`,
      ];
      compileClauses(code, subjects, handlers, destination, () => code.raise(raisingAgain(code, exception), at), {
        onMatch: () => noteHandled(code),
      });
    }
    code.leaveFor(end);
  });
  code.block = end;
}
