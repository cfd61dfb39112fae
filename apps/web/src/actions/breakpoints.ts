import type { BreakpointOutcome, BreakpointRequest, CatchpointSetting, Place } from '@beamscope/session';
import { session } from '../session/client.ts';
import { note, report } from '../store/notices.ts';
import { openDialog } from '../store/page.ts';
import { useSession } from '../store/session.ts';

export const breakpointAt = ({ module, line }: Place) =>
  useSession.getState().breakpoints.find((breakpoint) => breakpoint.module === module && breakpoint.line === line);

/** Leaves a refusal to the caller. */
export async function requestBreakpoint(breakpoint: BreakpointRequest): Promise<BreakpointOutcome> {
  const outcome = await session().setBreakpoint(breakpoint);
  if (outcome.kind === 'set' && outcome.line !== breakpoint.line) await noteMove(breakpoint, outcome.line);
  return outcome;
}

async function noteMove({ module, line: asked }: Place, line: number): Promise<void> {
  const source = await session().source(module);
  const { lineBase = 0, whyDisassembled = undefined } = source.kind === 'done' ? source.value : {};
  if (whyDisassembled === undefined)
    return note(`The breakpoint is on line ${line}`, `No expression starts on line ${asked}.`);
  note(
    `The breakpoint is on line ${line - lineBase} of the disassembly`,
    asked > lineBase
      ? `No process can stop on line ${asked - lineBase}.`
      : `It is the first instruction that is known to come from line ${asked} of the source, or from a later one.`,
  );
}

export async function setBreakpoint(breakpoint: BreakpointRequest): Promise<void> {
  const outcome = await requestBreakpoint(breakpoint);
  if (outcome.kind === 'refused') report(outcome.problem);
}

export const deleteBreakpoint = ({ module, line }: Place): Promise<void> =>
  session().deleteBreakpoint({ module, line });

export async function toggleBreakpoint(place: Place): Promise<void> {
  if (breakpointAt(place)) return deleteBreakpoint(place);
  // A click above a breakpoint must not wipe out its condition by landing on it.
  const source = await session().source(place.module);
  const line = source.kind === 'done' ? source.value.executableLines.find((line) => line >= place.line) : undefined;
  const existing = line === undefined ? undefined : breakpointAt({ ...place, line });
  return setBreakpoint({ action: 'enable', condition: '', ...existing, ...place, active: true });
}

export function editBreakpoint(place: Partial<Place> = {}, startsAt?: 'log'): void {
  const { module = '', line = 0 } = place;
  const existing = breakpointAt({ module, line });
  void session().expectExpression();
  openDialog({
    kind: 'breakpoint',
    subject: { kind: 'line', initial: existing ?? place, replaces: existing, startsAt },
  });
}

export function editCatchpoint(initial: Partial<CatchpointSetting>): void {
  void session().expectExpression();
  openDialog({ kind: 'breakpoint', subject: { kind: 'catchpoint', initial } });
}
