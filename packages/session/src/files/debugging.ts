// Chooses which modules are debugged.
import { atom } from '@beamscope/term';
import type { Problem } from '../api.ts';
import type { PrivateNode } from '../private-node.ts';
import { nodeNotRunning } from '../problems.ts';
import type { Driver } from '../run/driver.ts';
import { inputToDebug } from './prepare.ts';

/** Makes any module of the code path debugged, unless it is already. Tells why it cannot be. */
export async function debugModule(
  module: string,
  driver: Driver,
  privateNode: PrivateNode,
): Promise<Problem | undefined> {
  const { run } = driver;
  if (run.engine.module(atom(module)) !== undefined) return undefined;
  const input = await inputToDebug({ run, privateNode }, module);
  if (input.kind === 'refused') return input.problem;
  return (await driver.give(() => input.value)) && nodeNotRunning;
}

export async function stopDebugging(module: string, driver: Driver): Promise<void> {
  await driver.give(() => ({ command: { kind: 'stopDebugging', module } }));
}
