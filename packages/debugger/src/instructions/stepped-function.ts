import type { BeamFunction, Location } from '@beamscope/beam';
import { BeamProgram, type FunctionBuilder, RULES } from '@beamscope/vm/extension';
import { DebuggedRoutine } from '../compile/routine.ts';
import type { DebuggedModule } from '../module.ts';
import type { Listing } from './listing.ts';
import { SteppingTranslator } from './translator.ts';

/** A function that is translated from its instructions, with a probe before each. */
export class SteppedFunction extends DebuggedRoutine {
  constructor(
    private readonly debugged: DebuggedModule,
    private readonly listing: Listing,
    private readonly entry: BeamFunction,
  ) {
    super(debugged, entry.name, entry.arity, true);
  }

  override get location(): Location | undefined {
    return this.debugged.file.locationOf(this.entry);
  }

  protected build(): FunctionBuilder {
    return new SteppingTranslator(new BeamProgram(this, this.entry), this.debugged, this.listing).translate(RULES);
  }
}
