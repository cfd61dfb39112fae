import type { Location } from '@beamscope/beam';
import { Float, type Term } from '@beamscope/term';
import { MatchContext, RawTrace, type Slot } from '@beamscope/vm/extension';
import { DebugSite } from '../compile/sites.ts';

/** Registers are named as variables are, so that conditions and the evaluator can read them. */
export const REGISTER_NAMES = { x: 'X', y: 'Y', f: 'Fr' } as const;

export const isRegisterName = (name: string): boolean => /^(?:X|Y|Fr)\d+$/.test(name);

/** A match context shows as the bits that are left, and an exception as its stacktrace. */
export const termIn = (register: Slot): Term | undefined =>
  register instanceof MatchContext
    ? register.tail()
    : register instanceof RawTrace
      ? register.stacktrace()
      : (register as Term | undefined);

/** It is `at` a line of the listing, but stacktraces show the line of the source. */
export class InstructionSite extends DebugSite {
  sourceLocation: Location | undefined = undefined;

  override get location(): Location | undefined {
    return this.sourceLocation;
  }

  override read(name: string, slot: Slot): Term | undefined {
    if (!name.startsWith(REGISTER_NAMES.f)) return termIn(slot);
    return Number.isFinite(slot) ? new Float(slot as number) : undefined;
  }
}
