import {
  Atom,
  atom,
  bytesOf,
  charlistOf,
  iodataToBytes,
  isBinary,
  listOf,
  mapOf,
  Reference,
  type Term,
} from '@beamscope/term';
import { anyTerm, type Implementation } from '../bifs/define.ts';
import { raiseError } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { chargeForBytes } from '../memory/allocation.ts';
import type { Node } from '../node.ts';
import type { Process } from '../processes/process.ts';

/** A refusal in the form of OTP's crypto NIFs. It is thrown only inside `cryptoNif`. */
class Refusal extends Error {
  constructor(
    readonly kind: 'badarg' | 'notsup' | 'error',
    /** Counted from 0, and -1 if no argument is to blame. */
    readonly argument: number,
    message: string,
  ) {
    super(message);
  }
}

export const badArgument = (argument: number, message: string): Refusal => new Refusal('badarg', argument, message);
export const failure = (message: string): Refusal => new Refusal('error', -1, message);
export const unsupported = (argument: number, name: string): Refusal =>
  new Refusal('notsup', argument, `Beamscope does not implement ${name}`);

/** `file` is the C file that OTP names in the error. */
export const cryptoNif = (
  file: string,
  arity: number,
  body: (node: Node, ...terms: Term[]) => Result,
): Implementation => ({
  signature: new Array(arity).fill(anyTerm),
  takesProcess: true,
  body: (process: Process, ...terms: Term[]) => {
    try {
      return body(process.node, ...terms);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const place = record({ c_file_name: charlistOf(file), c_file_line_num: 0, c_function_arg_num: error.argument });
      return raiseError([atom(error.kind), place, charlistOf(error.message)]);
    }
  },
});

export const record = (fields: Record<string, Term>): Term =>
  mapOf(Object.entries(fields).map(([name, value]) => [atom(name), value]));

export const atomList = (names: Iterable<string>): Term => listOf([...names].map((name) => atom(name)));

export const nameOf = (term: Term): string => (term instanceof Atom ? term.name : '');

export function iodataArgument(term: Term, argument: number, message: string): Uint8Array {
  const bytes = iodataToBytes(term);
  if (bytes === undefined) throw badArgument(argument, message);
  chargeForBytes(bytes.length);
  return bytes;
}

export function binaryArgument(term: Term, argument: number): Uint8Array {
  if (!isBinary(term)) throw badArgument(argument, 'Not binary');
  return bytesOf(term);
}

/** The resource behind a first argument. */
export function stateArgument<State>(term: Term, kind: new (...fields: never[]) => State, message: string): State {
  if (!(term instanceof Reference && term.resource instanceof kind)) throw badArgument(0, message);
  return term.resource;
}
