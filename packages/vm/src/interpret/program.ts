import { type BeamFunction, damaged, type Outline } from '@beamscope/beam';
import type { LocalFun, Term } from '@beamscope/term';
import type { Routine } from '../code/routine.ts';
import { pauseAtEntry } from '../execution/control.ts';
import { machine, type Result, type Unwinding } from '../execution/machine.ts';
import { type FrameState, NO_FRAME, type Place, PlaceMap } from '../translate/frames.ts';
import { INTERPRETER_WEIGHT, interpret } from './interpreter.ts';
import { lowerLater, SPARE_REGISTERS } from './lowering.ts';
import { Sites } from './sites.ts';
import { newRegisters, type Registers, type Step } from './steps.ts';

/**
 * A short function is hot after this many calls. Until an engine has optimised generated code, which
 * takes it milliseconds, the interpreter is the faster.
 */
export const DEFAULT_HOT_CALLS = 6000;
/** A function needs that many calls again for each so many bytes of its code. */
const SHORT_FUNCTION_BYTES = 100;
const MOST_HOT_CALLS = 2 ** 30 - 1;

/** Some instructions use x registers that no operand names: a handler gets three, and a fun follows its arguments. */
const UNNAMED_REGISTERS = 3;

/**
 * One BEAM function as the interpreter runs it, with what its translation must have in common with
 * that. It is a cache, and no run can tell how much of it has been filled in or used.
 */
export class Program {
  readonly outline: Outline;
  readonly firstY: number;
  readonly registerCount: number;
  readonly sites = new Sites(this);
  readonly entry: Step;
  /** How many calls make the function hot. */
  readonly hotCalls: number;
  private callsLeft: number;
  private readonly blocks = new PlaceMap<Step>();
  private constants: Map<number, unknown> | undefined = undefined;

  constructor(
    readonly routine: Routine,
    readonly beamFunction: BeamFunction,
  ) {
    const { file, node } = routine.version;
    const weight = 1 + (beamFunction.end - beamFunction.start) / SHORT_FUNCTION_BYTES;
    this.hotCalls = Math.min(node.hotCalls * weight, MOST_HOT_CALLS) | 0;
    this.callsLeft = this.hotCalls;
    this.outline = file.outlineOf(beamFunction);
    this.firstY = this.outline.xCount + UNNAMED_REGISTERS;
    this.registerCount = this.firstY + this.outline.yCount + SPARE_REGISTERS;
    this.entry = this.blockAt(this.placeOf(beamFunction.entryLabel, NO_FRAME));
  }

  /** Tells whether this call is still to be interpreted. */
  countCall(): boolean {
    if (this.callsLeft === 0) return false;
    this.callsLeft--;
    return true;
  }

  /** Whether it is well on its way to being hot, so that a hot caller may as well have it translated. */
  get isWarm(): boolean {
    return this.callsLeft * 4 <= this.hotCalls * 3;
  }

  /** Leaves all further calls to the translation. */
  retire(): void {
    this.callsLeft = 0;
  }

  /** If the function takes more than the `given` arguments, a fun follows them and holds the rest. */
  call(room: number, callArguments: readonly Term[], given: number): Result {
    const registers = newRegisters(this.registerCount, 0, 0, 0);
    for (let at = 0; at < callArguments.length; at++) registers[at] = callArguments[at];
    if (given < this.routine.arity) this.unpackFun(registers, given);
    if ((--machine.budget | room) < 0) return this.pause(registers);
    return interpret(room - INTERPRETER_WEIGHT, this.entry, registers);
  }

  registersFrom(source: Registers, count: number): Registers {
    const registers = newRegisters(this.registerCount, source[0], source[1], source[2]);
    for (let at = 3; at < count; at++) registers[at] = source[at];
    return registers;
  }

  /** Puts the free variables of a fun in its place. */
  unpackFun(registers: Registers, position: number): void {
    const { environment } = registers[position] as LocalFun;
    for (let at = 0; at < environment.length; at++) registers[position + at] = environment[at];
  }

  pause(registers: Registers): Unwinding {
    return pauseAtEntry(this.routine, registers.slice(0, this.routine.arity) as Term[]);
  }

  placeOf(label: number, frame: FrameState): Place {
    const found = this.outline.labels.get(label);
    if (found === undefined) throw damaged(`a jump leaves its function for label ${label}`);
    return { position: found.position, line: found.line, frame };
  }

  /** The first step of the code at a place. It is lowered when it is first reached. */
  blockAt(place: Place): Step {
    return this.blocks.get(place) ?? this.blocks.add(place, lowerLater(this, place));
  }

  /** What all the runs of an instruction share. `erts_debug:size/1` could tell two copies of it apart. */
  constantAt<Constant>(position: number, make: () => Constant): Constant {
    this.constants ??= new Map();
    if (!this.constants.has(position)) this.constants.set(position, make());
    return this.constants.get(position) as Constant;
  }
}
