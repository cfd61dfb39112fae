import { BeamFileError, type Location } from '@beamscope/beam';
import type { Term } from '@beamscope/term';
import { machine, type Result, UNWINDING, type Unwinding } from '../execution/machine.ts';
import { type Resume, Site, type Slot } from '../execution/stack.ts';
import type { Continuation } from '../generate/builder.ts';
import { type Place, PlaceMap } from '../translate/frames.ts';
import { interpret } from './interpreter.ts';
import { lowerHandler, lowerSuspension } from './lowering.ts';
import type { Program } from './program.ts';
import { newRegisters, type Registers, type Step } from './steps.ts';

/**
 * A site in BEAM code. The interpreter and generated code save the same frames at the same sites, so
 * either can resume what the other saved. A site gets an entry point of its own only once it is hot.
 */
export class BeamSite extends Site {
  /** Where the interpreter goes on, with the value in x0. */
  step: Step | undefined = undefined;
  /** Where generated code goes on, once the function has been translated. */
  continuation: Continuation | undefined = undefined;
  private resumesLeft: number;

  constructor(
    readonly program: Program,
    readonly place: Place,
    private readonly kind: 'continuing' | 'failing' | 'handler',
    handler: Site | undefined,
  ) {
    const isEmpty = kind === 'failing' && handler === undefined;
    super(kind === 'handler' ? undefined : program.routine, undefined, isEmpty ? 0 : place.frame.size, handler);
    this.resumesLeft = program.hotCalls >> 1;
  }

  override get location(): Location | undefined {
    return this.owner?.version?.file.location(this.place.line);
  }

  /** Saves a frame of the interpreter. */
  save(registers: Registers): Unwinding {
    const { unwound } = machine;
    const { firstY } = this.program;
    unwound.push(this);
    for (let slot = this.slotCount - 1; slot >= 0; slot--) unwound.push(registers[firstY + slot]);
    return UNWINDING;
  }

  link(): Resume {
    if (this.kind === 'failing') throw new Error('A frame was resumed at an instruction that can only fail');
    this.resume = (room, value, stack) =>
      this.resumesLeft-- === 0 ? this.generate()(room, value, stack) : this.interpret(room, value, stack);
    return this.resume;
  }

  private interpret(room: number, value: Term, stack: Slot[]): Result {
    const { program } = this;
    const registers = newRegisters(program.registerCount, value, 0, 0);
    for (let slot = this.slotCount - 1; slot >= 0; slot--) registers[program.firstY + slot] = stack.pop();
    if (this.step === undefined) (this.kind === 'handler' ? lowerHandler : lowerSuspension)(this);
    return interpret(room, this.step as Step, registers);
  }

  private generate(): Resume {
    try {
      const builder = this.program.routine.built();
      this.resume = builder.generateResume(this.continuation as Continuation);
    } catch (error) {
      // Damaged code stays interpreted.
      if (!(error instanceof BeamFileError)) throw error;
    }
    return this.resume as Resume;
  }
}

/** The sites of one function. */
export class Sites {
  private continuing: PlaceMap<BeamSite> | undefined = undefined;
  private handlers: PlaceMap<BeamSite> | undefined = undefined;

  constructor(private readonly program: Program) {}

  /** Where a call or a wait goes on. */
  continuingAt(place: Place): BeamSite {
    this.continuing ??= new PlaceMap();
    return this.continuing.get(place) ?? this.continuing.add(place, this.create(place, 'continuing'));
  }

  /** Where a frame is saved only for an exception. */
  failingAt(place: Place): BeamSite {
    return this.create(place, 'failing');
  }

  private create({ position, line, frame }: Place, kind: 'continuing' | 'failing'): BeamSite {
    const handler = frame.protection && this.handlerAt(this.program.placeOf(frame.protection.label, frame));
    return new BeamSite(this.program, { position, line, frame }, kind, handler);
  }

  private handlerAt(place: Place): BeamSite {
    this.handlers ??= new PlaceMap();
    return (
      this.handlers.get(place) ?? this.handlers.add(place, new BeamSite(this.program, place, 'handler', undefined))
    );
  }
}
