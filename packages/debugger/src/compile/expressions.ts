import { atom, FALSE, TRUE } from '@beamscope/term';
import { Block, type Code, emitGuardBif, isTestName, test, type Value } from '@beamscope/vm/extension';
import { type Origin, originOf, UNKNOWN } from '../counterparts/origins.ts';
import { MalformedForm } from '../syntax/forms.ts';
import type { Body, Expression, ExpressionOf } from '../syntax/tree.ts';
import { compileCall, listCode } from './calls.ts';
import { compileBody, compileCase, compileIf, compileMatch, compileMaybe, compileMaybeMatch } from './clauses.ts';
import { type Compiler, type Destination, isTail } from './compiler.ts';
import { compileComprehension } from './comprehensions.ts';
import { compileData } from './data.ts';
import { compileCatch, compileTry } from './exceptions.ts';
import { closureOf, localFunOf } from './funs.ts';
import { compileNativeRecord } from './native-records.ts';
import { compileReceive } from './receive.ts';

/** Compiles an expression, and gives something that holds its value. */
export function operand(code: Compiler, expression: Expression): Value {
  if (expression.kind === 'constant') return code.constant(expression.term);
  if (expression.kind === 'variable') return { code: readVariable(code, expression.name, expression) };
  const held = code.temporary();
  code.withTemporaries(() => compile(code, expression, held));
  code.scope.origins.set(held, originIn(code, expression));
  return { code: held };
}

export const originIn = ({ scope }: Compiler, expression: Expression): Origin =>
  originOf(expression, (name) => (scope.isBound(name) ? scope.originOf(scope.variable(name)) : UNKNOWN));

/** From left to right, as compiled code does. */
export const operands = (code: Compiler, expressions: Body): Value[] =>
  code.scope.sideBySide(expressions, (expression) => operand(code, expression));

export function readVariable(code: Compiler, name: string, { at }: Expression): Code {
  const variable = code.scope.use(name);
  if (!code.scope.isBound(name) && code.definition === undefined)
    throw new MalformedForm(`variable '${name}' is unbound`);
  code.failure(at)(code.js`${variable} === undefined`, code.error('unbound', atom(name)));
  return variable;
}

export function compile(code: Compiler, expression: Expression, destination: Destination): void {
  switch (expression.kind) {
    case 'constant':
    case 'variable':
      return code.deliver(operand(code, expression).code, destination);
    case 'list':
    case 'tuple':
    case 'map':
    case 'bits':
    case 'recordField':
    case 'recordUpdate':
      return code.deliver(compileData(code, expression), destination);
    case 'nativeRecord':
    case 'nativeField':
    case 'nativeUpdate':
      return code.deliver(compileNativeRecord(code, expression), destination);
    case 'guardBif':
      return code.deliver(compileGuardBif(code, expression), destination);
    case 'shortCircuit':
      return compileShortCircuit(code, expression, destination);
    case 'match':
      return code.deliver(compileMatch(code, expression), destination);
    case 'maybeMatch':
      return code.deliver(compileMaybeMatch(code, expression), destination);
    case 'block':
      return compileBody(code, expression.body, destination);
    case 'case':
      return compileCase(code, expression, destination);
    case 'if':
      return compileIf(code, expression, destination);
    case 'maybe':
      return compileMaybe(code, expression, destination);
    case 'receive':
      return compileReceive(code, expression, destination);
    case 'catch':
      return code.deliver(compileCatch(code, expression), destination);
    case 'try':
      return compileTry(code, expression, destination);
    case 'comprehension':
      return code.deliver(compileComprehension(code, expression), destination);
    case 'localCall':
    case 'remoteCall':
    case 'funCall':
      return compileCall(code, expression, destination);
    case 'fun':
      return code.deliver(closureOf(code, expression), destination);
    case 'localFun':
      return code.deliver(localFunOf(code, expression), destination);
  }
}

function compileGuardBif(
  code: Compiler,
  { name, operands: expressions, isOperator, at }: ExpressionOf<'guardBif'>,
): Code {
  const values = operands(code, expressions);
  const bif = code.node.natives.bif(atom('erlang'), name, values.length);
  if (bif === undefined)
    throw new MalformedForm(`OTP ${code.node.release.number} has no ${name.name}/${values.length}`);
  const result = code.temporary();
  if (!isOperator) code.trace('call', code.level, at.line, bif.module, name, listCode(code, values));
  emitGuardBif(code, bif, values, result, code.failure(at));
  if (!isOperator) code.trace('return', code.level, result);
  return result;
}

function compileShortCircuit(
  code: Compiler,
  { operator, left, right, at }: ExpressionOf<'shortCircuit'>,
  destination: Destination,
): void {
  const [decisive, indecisive] = operator === 'andalso' ? [FALSE, TRUE] : [TRUE, FALSE];
  const first = operand(code, left).code;
  const end = new Block();
  const decided = code.aside(new Block(), () => {
    code.deliver(code.code(decisive), destination);
    code.jump(end);
  });
  code.inlineBranch(code.js`${first} === ${decisive}`, decided);
  code.failure(at)(code.js`${first} !== ${indecisive}`, code.error('badarg', first));
  const boundOnTheRight = code.scope.watchBindings();
  // Compiled code makes a tail call here, and OTP's Debugger goes a level deeper. We do both.
  compile(code, right, isTail(destination) ? { rise: 1 } : destination);
  code.unbind(boundOnTheRight());
  code.enter(end);
}

/** Goes to `otherwise` unless the expression is `true`. It must be one that a guard could hold. */
export function compileGuardTest(code: Compiler, expression: Expression, otherwise: Block): void {
  const outer = code.guardFailure;
  code.guardFailure = otherwise;
  code.withTemporaries(() => {
    const name = expression.kind === 'guardBif' ? `${expression.name.name}/${expression.operands.length}` : '';
    const holds =
      expression.kind === 'guardBif' && isTestName(name)
        ? test(code, name, operands(code, expression.operands))
        : code.js`${operand(code, expression).code} === ${TRUE}`;
    code.branch(code.js`!(${holds})`, otherwise);
  });
  code.guardFailure = outer;
}
