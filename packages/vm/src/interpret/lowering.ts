import { BeamFileError, damaged, type InstructionName, type InstructionReader, type Operand } from '@beamscope/beam';
import { atom, blankTuple, charlistOf, NIL, type Term } from '@beamscope/term';
import { type FunctionName, formatFunctionName } from '../code/callable.ts';
import type { LoadedModule } from '../code/loaded-module.ts';
import { raiseError } from '../execution/errors.ts';
import type { RawTrace } from '../execution/stacktrace.ts';
import { type FrameState, type Place, slotOf } from '../translate/frames.ts';
import { constant, labelNumber, mismatch, unsigned } from '../translate/operands.ts';
import { failWithoutEnd } from '../translate/translator.ts';
import { lowerByTranslating } from './fragments.ts';
import type { Gathered } from './interpreter.ts';
import type { Program } from './program.ts';
import { LOWERINGS } from './rules/index.ts';
import type { BeamSite } from './sites.ts';
import { type Action, type Caller, Op, type Registers, Step } from './steps.ts';

export type LoweringRule = (code: Lowering, operands: readonly Operand[]) => void;
export type LoweringRules = Partial<Record<InstructionName, LoweringRule>>;

/** Most steps read only registers, so a constant is first loaded into one of these. */
export const SPARE_REGISTERS = 2;

export const badFile = (name: FunctionName, { message }: BeamFileError): Term => [
  atom('badfile'),
  charlistOf(`${formatFunctionName(name)} cannot run, because ${message}`),
];

/** Turns one path of instructions into steps. */
export class Lowering implements Place {
  readonly module: LoadedModule;
  readonly reader: InstructionReader;
  // The place of the instruction at hand.
  position: number;
  line: number;
  frame: FrameState;
  /** The step that is filled in next, or nothing once the path has ended. */
  private blank: Step | undefined;
  private previous: Step | undefined = undefined;
  private usedSpares = 0;

  constructor(
    readonly program: Program,
    { position, line, frame }: Place,
    private readonly first: Step,
  ) {
    this.module = program.routine.version;
    this.reader = this.module.file.readerOf(program.beamFunction);
    this.reader.position = position;
    this.position = position;
    this.line = line;
    this.frame = frame;
    this.blank = first;
  }

  lower(): void {
    try {
      while (this.blank !== undefined) this.lowerNext();
    } catch (error) {
      if (!(error instanceof BeamFileError)) throw error;
      this.lowerDamage(error);
    }
  }

  private lowerNext(): void {
    this.position = this.reader.position;
    this.usedSpares = 0;
    const instruction = this.reader.next();
    if (instruction === undefined) this.end(this.act(failWithoutEnd));
    else (LOWERINGS[instruction.name] ?? lowerByTranslating)(this, instruction.operands);
  }

  /** The whole path becomes an exception, which no handler of this frame sees. */
  private lowerDamage(error: BeamFileError): void {
    this.blank = this.first;
    this.end(this.add(Op.CallThrough, 0, 0, 0, () => raiseError(badFile(this.program.routine, error))));
    this.first.site = undefined;
  }

  add(op: Op, a = 0, b = 0, c = 0, operand: unknown = undefined): Step {
    const step = this.blank as Step;
    step.op = op;
    step.a = a;
    step.b = b;
    step.c = c;
    step.operand = operand;
    step.next = new Step();
    this.blank = step.next;
    this.previous = step;
    return step;
  }

  /** The last step, if it is of this kind. It may take on the work of the next, which saves the commonest dispatches. */
  lastIf(op: Op): Step | undefined {
    return this.previous?.op === op ? this.previous : undefined;
  }

  /** Ends the path with a step that has been added. */
  end(last: Step): void {
    last.next = last;
    this.blank = undefined;
  }

  /** Ends the path by going on at a step. */
  jump(target: Step): void {
    const { previous } = this;
    // A site or a shortcut may already point at the blank step, so it too must lead there.
    const blank = this.add(Op.Jump);
    blank.next = target;
    if (previous?.next === blank) previous.next = target;
    if (previous?.other === blank) previous.other = target;
    this.blank = undefined;
  }

  test(op: Op, fail: Operand, a: number, b = 0, operand: unknown = undefined): Step {
    const step = this.add(op, a, b, 0, operand);
    step.other = this.label(fail);
    return step;
  }

  act(action: Action, other?: Step): Step {
    const step = this.add(Op.Act, 0, 0, 0, action);
    if (other !== undefined) step.other = other;
    return step;
  }

  /** Adds a step that cannot fail. */
  always(effect: (registers: Registers) => void): void {
    const step = this.add(Op.Act, 0, 0, 0, effect);
    step.other = step.next;
  }

  /** Makes a call that has been added return here, or else end the path. */
  finishCall(call: Step, isTailCall: boolean): void {
    if (isTailCall) {
      this.end(call);
    } else {
      const site = this.program.sites.continuingAt(this);
      call.site = site;
      site.step = call.next;
    }
  }

  callThrough(caller: Caller, isTailCall: boolean): void {
    this.finishCall(this.add(Op.CallThrough, 0, 0, 0, caller), isTailCall);
  }

  /** The step that fails with the exception that has been noted. */
  raising(noting?: Action): Step {
    const raise = new Step(Op.Raise);
    raise.site = this.program.sites.failingAt(this);
    return noting === undefined ? raise : new Step(Op.Act, noting).leadingTo(raise, raise);
  }

  label(operand: Operand): Step {
    return this.stepAt(labelNumber(operand));
  }

  stepAt(label: number): Step {
    const place = this.program.placeOf(label, this.frame);
    const target = this.program.blockAt(place);
    return place.position > this.position ? target : new Step(Op.Loop).leadingTo(target, target);
  }

  /** A label, where 0 means that a failure is an exception. */
  failure(operand: Operand): Step {
    return labelNumber(operand) === 0 ? this.raising() : this.label(operand);
  }

  /** Checks that the first so many x registers exist. */
  xCount(count: number): number {
    if (count > this.program.firstY) throw damaged(`a call has ${count} arguments`);
    return count;
  }

  register(operand: Operand | undefined): number {
    if (operand?.kind === 'x') return operand.index;
    if (operand?.kind === 'y') return this.program.firstY + slotOf(this.frame, operand.index);
    throw mismatch('a register');
  }

  /** The register that holds an operand. */
  source(operand: Operand): number {
    if (isRegister(operand)) return this.register(operand);
    const spare = this.spare();
    this.add(Op.Load, spare, 0, 0, constant(operand));
    return spare;
  }

  spare(): number {
    return this.program.registerCount - ++this.usedSpares;
  }

  gathered(operands: readonly Operand[]): Gathered {
    const registers: number[] = [];
    const constants = blankTuple(operands.length);
    for (let at = 0; at < operands.length; at++) {
      const operand = operands[at];
      registers[at] = isRegister(operand) ? this.register(operand) : -1;
      constants[at] = registers[at] < 0 ? constant(operand) : NIL;
    }
    return { registers, constants };
  }
}

export const isRegister = (operand: Operand | undefined): boolean => operand?.kind === 'x' || operand?.kind === 'y';

/** One large number would change how the engine holds that field of every step. */
export const smallCount = (operand: Operand): number => Math.min(unsigned(operand), 2 ** 30 - 1) | 0;

export function lowerLater(program: Program, place: Place): Step {
  const step = new Step();
  step.operand = () => new Lowering(program, place, step).lower();
  return step;
}

/** For a site that only generated code has reached: lowering its instruction gives it a step. */
export function lowerSuspension(site: BeamSite): void {
  new Lowering(site.program, site.place, new Step()).lower();
}

export function lowerHandler(site: BeamSite): void {
  const { program, place } = site;
  site.step = new Step();
  const code = new Lowering(program, place, site.step);
  code.add(Op.Move, 0, 2);
  if (place.frame.protection?.kind === 'catch') code.always(takeCatchValue);
  code.jump(program.blockAt(place));
}

function takeCatchValue(r: Registers): void {
  r[0] = (r[0] as RawTrace).catchValue();
}
