import { LocalFun } from '@beamscope/term';
import type { FunctionName } from '../code/callable.ts';
import {
  applyFunTarget,
  applyTarget,
  badFunCall,
  badRemoteCall,
  funTarget,
  invokeWithList,
  remoteTarget,
} from '../execution/calls.ts';
import { commaSeparated, type Failure, type FunctionBuilder, SCRATCH } from './builder.ts';
import type { Code } from './flow.ts';

// Calls whose target is found at run time. Each function emits the search, which leaves the `Callable`
// in SCRATCH, and returns the expression that calls it. A bad target is the caller's own error, even
// in a tail call, so it fails apart from the call.

const t = SCRATCH;

export function funCall(builder: FunctionBuilder, fun: Code, callArguments: readonly Code[], fail: Failure): Code {
  const arity = callArguments.length;
  fail(
    builder.js`!(${fun} instanceof ${LocalFun} && (${t} = ${fun}.definition).arity === ${arity}) && (${t} = ${funTarget}(${fun}, ${arity})) === undefined`,
    builder.js`${badFunCall}(${fun}, [${commaSeparated(callArguments)}])`,
  );
  return builder.call(t, [...callArguments, fun]);
}

export function remoteCall(
  builder: FunctionBuilder,
  module: Code,
  name: Code,
  callArguments: readonly Code[],
  fail: Failure,
): Code {
  fail(
    builder.js`(${t} = ${remoteTarget}(${module}, ${name}, ${callArguments.length})) === undefined`,
    builder.js`${badRemoteCall}(${module}, ${name}, [${commaSeparated(callArguments)}])`,
  );
  return builder.call(t, callArguments);
}

export const isApply = ({ module, name, arity }: FunctionName): boolean =>
  module.name === 'erlang' && name.name === 'apply' && (arity === 2 || arity === 3);

/** `erlang:apply/2` or `erlang:apply/3`, given its own arguments. */
export function applyCall(builder: FunctionBuilder, applyArguments: readonly Code[], fail: Failure): Code {
  const isFunCall = applyArguments.length === 2;
  fail(
    builder.js`(${t} = ${isFunCall ? applyFunTarget : applyTarget}(${commaSeparated(applyArguments)})) === undefined`,
  );
  const rest = isFunCall ? [applyArguments[1], applyArguments[0]] : [applyArguments[2]];
  return builder.js`${invokeWithList}(${builder.callArguments([t, ...rest])})`;
}
