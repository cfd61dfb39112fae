import { type BeamFile, BeamFileError } from '@beamscope/beam';
import type { Node } from '../node.ts';
import { formatFunctionName } from './callable.ts';
import { LoadedModule } from './loaded-module.ts';
import { BeamRoutine } from './routine.ts';

/** What was read from OTP's own folders. To check all of that would double the time of a boot. */
const trusted = new WeakSet<Uint8Array>();

export function noteFileRead({ installation }: Node, path: string, bytes: Uint8Array): void {
  if (path.startsWith(`${installation.root}/lib/`) && !path.includes('/../')) trusted.add(bytes);
}

export const isTrusted = (bytes: Uint8Array): boolean => trusted.has(bytes);

/** Throws now the `BeamFileError` that any of its functions would meet when it is first called. */
export function verify(node: Node, file: BeamFile): void {
  file.validate();
  const version = new LoadedModule(node, file);
  for (const beamFunction of file.functions) {
    const routine = new BeamRoutine(version, beamFunction);
    try {
      routine.built();
    } catch (error) {
      if (!(error instanceof BeamFileError)) throw error;
      throw new BeamFileError(error.problem, `in ${formatFunctionName(routine)}, ${error.message}`);
    }
  }
}
