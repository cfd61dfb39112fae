// What will become of an exception that has just been raised. The stack must be flat.
import { type Process, THROW } from '@beamscope/vm';
import { FrameCursor, type RawTrace, type Site } from '@beamscope/vm/extension';
import { DebugSite } from '../compile/sites.ts';
import { copyFrame, isProgramSite, type SavedFrame } from './frames.ts';
import { misfitsAt } from './misfits.ts';

/** These catch an exception only to report it, and let the process or the command fail. */
const REPORTERS = new Set(
  `shell init proc_lib supervisor application_master erpc rpc escript eunit_proc eunit_test
  Elixir.IEx.Evaluator Elixir.Task.Supervised Elixir.ExUnit.Runner elixir`.split(/\s+/),
);
/** So do these, but a callback may throw its result. */
const BEHAVIOURS = new Set(['gen_server', 'gen_statem', 'gen_event', 'gen_fsm']);

/** Compiled code raises and catches many exceptions for itself, and those are none of the user's business. */
export function reachesDebuggedCode(process: Process): boolean {
  for (const cursor = new FrameCursor(process); cursor.next(); ) {
    if (isProgramSite(cursor.site)) return true;
    if (cursor.site.handler !== undefined) return false;
  }
  return false;
}

/** A compiled handler's clauses cannot be seen, so it counts. If it raises the exception again, we are asked again. */
export function isCaught(process: Process, exception: RawTrace): boolean {
  for (const cursor = new FrameCursor(process); cursor.next(); ) {
    if (cursor.site.handler === undefined) continue;
    const frame = copyFrame(cursor);
    if (frame ? isCaughtIn(frame, exception) : catches(cursor.site, exception)) return true;
  }
  return false;
}

function catches({ owner }: Site, { exceptionClass }: RawTrace): boolean {
  const module = owner?.module.name ?? '';
  return BEHAVIOURS.has(module) ? exceptionClass === THROW : !REPORTERS.has(module);
}

function isCaughtIn(frame: SavedFrame, exception: RawTrace): boolean {
  const subjects = [exception.exceptionClass, exception.reason, exception.stacktrace()];
  for (let site = frame.site.handler; site instanceof DebugSite; site = site.handler) {
    const takesIt = site.choice === undefined || misfitsAt({ ...frame, site }, subjects).includes(undefined);
    if (takesIt && catches(frame.site, exception)) return true;
  }
  return false;
}
