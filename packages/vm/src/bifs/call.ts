import type { Term } from '@beamscope/term';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import type { Process } from '../processes/process.ts';
import type { Native } from './define.ts';

/** Calls a native from the runtime itself. It must be one that cannot suspend the process. */
export function callNative(
  { signature, takesProcess, body }: Native,
  process: Process,
  callArguments: readonly Term[],
): Result {
  if (!signature.every((isOfType, at) => isOfType(callArguments[at]))) return badarg();
  return body(...((takesProcess ? [process, ...callArguments] : callArguments) as never[]));
}
