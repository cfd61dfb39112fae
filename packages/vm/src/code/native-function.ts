import { type Atom, atom, type Term } from '@beamscope/term';
import { anyTerm, type Native } from '../bifs/define.ts';
import { savePendingCall } from '../execution/control.ts';
import { badarg } from '../execution/errors.ts';
import { machine, Reason } from '../execution/machine.ts';
import { blame } from '../execution/stacktrace.ts';
import { uniqueComment } from '../generate/unique-comment.ts';
import { mayPreempt, touchesOthers } from '../processes/variation.ts';
import { Callable, type Compiled } from './callable.ts';

/** The module that turns a failed BIF's `error_info` into words, by the BIF's own module. */
const EXPLAINERS = new Map<string, Atom>(
  Object.entries({
    erl_erts_errors: ['erlang', 'erts_internal', 'atomics', 'counters', 'persistent_term'],
    erl_kernel_errors: ['code', 'os'],
    erl_stdlib_errors: ['binary', 'ets', 'lists', 'maps', 'math', 're', 'unicode'],
  }).flatMap(([explainer, modules]) => modules.map((module) => [module, atom(explainer)])),
);

/** Their exceptions are the caller's own, so a stacktrace does not show them. */
const RAISING_BIFS = new Set(['error', 'exit/1', 'throw', 'raise', 'nif_error', 'apply']);

/** A native under the calling convention. It holds nothing of a node, so all nodes share it. */
export class NativeFunction extends Callable {
  private readonly raisesOnPurpose: boolean;

  constructor(readonly native: Native) {
    super(atom(native.module), atom(native.name), native.arity);
    this.raisesOnPurpose =
      native.module === 'erlang' &&
      (RAISING_BIFS.has(native.name) || RAISING_BIFS.has(`${native.name}/${native.arity}`));
  }

  /** Each native gets a function of its own, into which the engine can inline its checks and its body. */
  link(): Compiled {
    if (this.code !== undefined) return this.code;
    const { signature, takesProcess, body } = this.native;
    const names = signature.map((_, at) => `x${at}`);
    const checks = names.flatMap((name, at) => (signature[at] === anyTerm ? [] : [`is${at}(${name})`]));
    const call = `body(${[...(takesProcess ? ['machine.process'] : []), ...names]})`;
    const source = `return (function (${['room', ...names]}) { ${uniqueComment()}
      const result = ${checks.length === 0 ? call : `${checks.join(' && ')} ? ${call} : badarg()`};
      if (result === undefined) self.noteUnwinding([${names}]);
      ${touchesOthers(this.native) ? 'else if (machine.isVaried) return mayPreempt(result);' : ''}
      return result;
    });`;
    const create = new Function(`machine, badarg, mayPreempt, self, body, ${names.map((_, at) => `is${at}`)}`, source);
    this.code = create(machine, badarg, mayPreempt, this, body, ...signature) as Compiled;
    return this.code;
  }

  noteUnwinding(callArguments: readonly Term[]): void {
    if (machine.reason === Reason.Freeze) {
      savePendingCall(this, callArguments);
    } else if (machine.reason === Reason.Exception && !this.raisesOnPurpose) {
      blame(
        this.module,
        this.name,
        callArguments,
        this.native.kind === 'bif' ? EXPLAINERS.get(this.native.module) : undefined,
      );
    }
  }
}

const functions = new WeakMap<Native, NativeFunction>();

export function functionOf(native: Native): NativeFunction {
  let found = functions.get(native);
  if (found === undefined) {
    found = new NativeFunction(native);
    functions.set(native, found);
  }
  return found;
}
