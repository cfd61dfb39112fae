import { type Instruction, NO_TARGET, Operation, type Program } from './program.ts';
import { isScriptRun } from './script-runs.ts';
import { NO_MATCH, type RunOptions, Subject } from './subject.ts';
import { FRAME_SIZE, Frame, MAX_FRAMES, Trail } from './trail.ts';

/** The start and end of each group in turn, with -1 for one that is not set. Other numbers follow. */
export type Captures = readonly number[];
export type Outcome = Captures | 'nomatch' | 'match_limit' | 'match_limit_recursion';

interface Call {
  readonly group: number;
  readonly position: number;
  readonly returnTo: number;
  /** The caller's, which come back at the return. */
  readonly registers: readonly number[];
}

/** One search for a compiled pattern. It backtracks as PCRE does, on a stack of its own. */
export class Matcher {
  /** How much work has been done, for the count of reductions. */
  work = 0;
  private readonly subject: Subject;
  private readonly trail: Trail;
  private readonly calls: Call[] = [];
  /** Holds the index of the innermost call, or -1. */
  private readonly callRegister: number;
  private readonly matchLimit: number;
  private readonly heightLimit: number;
  /** Where `backtrack` says to go on. */
  private resumePosition = 0;
  /** Where the next attempt begins, which verbs may change. */
  private nextStart = 0;

  constructor(
    private readonly program: Program,
    bytes: Uint8Array,
    private readonly options: RunOptions,
  ) {
    const { limits } = program.pattern;
    this.subject = new Subject(bytes, program, options);
    this.callRegister = program.registerCount;
    this.trail = new Trail(program.registerCount + 1);
    this.matchLimit = Math.min(options.matchLimit, limits.matchLimit);
    this.heightLimit = Math.min(options.recursionLimit, limits.recursionLimit, MAX_FRAMES) * FRAME_SIZE;
  }

  search(): Outcome {
    const { program, subject } = this;
    const { bytes } = subject;
    const { firstBytes, requiredByte } = program;
    const isAnchored = program.isAnchored || this.options.anchored;
    const lastStart = isAnchored ? this.options.offset : this.lastStart();
    let requiredAt = requiredByte < 0 || isAnchored ? subject.end : -1;
    for (let start = this.options.offset; start <= lastStart; start = this.nextStart) {
      if (firstBytes !== undefined) {
        while (start <= lastStart && start < subject.end && firstBytes[bytes[start]] === 0) start++;
        if (start > lastStart || start === subject.end) break;
      }
      if (requiredAt < start) requiredAt = bytes.indexOf(requiredByte, start);
      if (requiredAt < 0) break;
      this.nextStart = subject.after(start);
      const outcome = this.attempt(start);
      if (outcome !== 'nomatch') return outcome;
      this.skipHopelessStarts(start);
    }
    return 'nomatch';
  }

  private lastStart(): number {
    const { subject } = this;
    if (!this.program.pattern.options.firstline) return subject.end;
    let at = this.options.offset;
    while (at < subject.end && subject.matchNewline(at) === NO_MATCH) at = subject.after(at);
    return at;
  }

  private skipHopelessStarts(failedStart: number): void {
    const { subject, program } = this;
    const { operation, set, max } = program.code[0];
    // A later start inside the run of a leading repeat could only try the same ends of it again.
    const isRepeat = operation === Operation.RepeatGreedy || operation === Operation.RepeatPossessive;
    if (isRepeat && max > subject.end && !program.pattern.hasVerbs) {
      this.nextStart = Math.max(this.nextStart, subject.matchUpTo(set, failedStart, max));
    }
    const newlineStart = this.nextStart - 1;
    const splitsNewline = subject.isCrlfAt(newlineStart) && subject.matchNewline(newlineStart) === newlineStart + 2;
    if (splitsNewline && !program.mentionsLineEnd) this.nextStart++;
  }

  private attempt(start: number): Outcome {
    const { subject, trail } = this;
    const { code } = this.program;
    const { bytes, end } = subject;
    const { registers } = trail;
    registers[0] = start;
    let failures = 0;
    let position = start;
    let next = 0;
    for (;;) {
      const instruction = code[next++];
      switch (instruction.operation) {
        case Operation.Byte:
          position = position < end && bytes[position] === instruction.value ? position + 1 : NO_MATCH;
          break;
        case Operation.Set:
          position = subject.matchOne(instruction.set, position);
          break;
        case Operation.RepeatGreedy:
        case Operation.RepeatPossessive: {
          const least = subject.matchExactly(instruction.set, position, instruction.min);
          position = least < 0 ? least : subject.matchUpTo(instruction.set, least, instruction.max - instruction.min);
          if (position > least && instruction.operation === Operation.RepeatGreedy) {
            trail.push(Frame.GiveBack, next, position, least);
          }
          break;
        }
        case Operation.RepeatLazy:
          position = subject.matchExactly(instruction.set, position, instruction.min);
          if (position !== NO_MATCH) trail.push(Frame.TakeMore, next - 1, position, instruction.max - instruction.min);
          break;
        case Operation.Anchor:
          if (!subject.holds(instruction.value, position)) position = NO_MATCH;
          break;
        case Operation.Jump:
          next = instruction.target;
          break;
        case Operation.Fork:
          trail.push(Frame.Choice, instruction.target, position, 0);
          break;
        case Operation.ForkLazy:
          trail.push(Frame.Choice, next, position, 0);
          next = instruction.target;
          break;
        case Operation.JumpIfEmpty:
          if (registers[instruction.value] === position) next = instruction.target;
          break;
        case Operation.SavePosition:
          trail.set(instruction.value, position);
          break;
        case Operation.CloseGroup:
          trail.set(2 * instruction.value, registers[instruction.min]);
          trail.set(2 * instruction.value + 1, position);
          break;
        case Operation.Match:
          if (position === registers[0] && this.refusesEmptyAt(position)) {
            position = NO_MATCH;
            break;
          }
          this.work += failures;
          registers[1] = position;
          return registers;
        default:
          this.resumePosition = position;
          next = this.perform(instruction, next, position);
          position = next === NO_TARGET ? NO_MATCH : this.resumePosition;
      }
      if (trail.height > this.heightLimit) return 'match_limit_recursion';
      if (position !== NO_MATCH) continue;
      if (++failures > this.matchLimit) return 'match_limit';
      next = this.backtrack(start);
      if (next === NO_TARGET) break;
      position = this.resumePosition;
    }
    this.work += failures;
    return 'nomatch';
  }

  private refusesEmptyAt(position: number): boolean {
    return [this.options, this.program.pattern.options].some(
      ({ notempty, notempty_atstart }) => notempty || (notempty_atstart && position === this.options.offset),
    );
  }

  /** The rarer operations. Gives the next instruction or `NO_TARGET`, and may change `resumePosition`. */
  private perform(instruction: Instruction, next: number, position: number): number {
    const { subject, trail } = this;
    const { registers } = trail;
    const { value, target, groups } = instruction;
    switch (instruction.operation) {
      case Operation.AnyByte:
        this.resumePosition = position < subject.end ? position + 1 : NO_MATCH;
        return next;
      case Operation.Grapheme:
        this.resumePosition = subject.matchGrapheme(position);
        return next;
      case Operation.StepBack:
        this.resumePosition = subject.stepBack(position, value);
        return next;
      case Operation.Backreference: {
        const group = groups.find((candidate) => registers[2 * candidate + 1] >= 0);
        if (group === undefined) return NO_TARGET;
        this.resumePosition = subject.matchAgain(registers[2 * group], registers[2 * group + 1], position, value === 1);
        return next;
      }
      case Operation.JumpUnlessCaptured:
        return groups.some((group) => registers[2 * group + 1] >= 0) ? next : target;
      case Operation.JumpUnlessRecursing: {
        const call = this.callOf(registers);
        return call !== undefined && (groups.length === 0 || groups.includes(call.group)) ? next : target;
      }
      case Operation.SaveStackHeight:
      case Operation.Enter:
        // The register's own undo frame goes below the height that it holds.
        trail.push(Frame.Undo, value, registers[value], 0);
        registers[value] = trail.height;
        if (instruction.operation === Operation.Enter) trail.push(Frame.Entry, target, position, 0);
        return next;
      case Operation.LeaveAtomic:
        trail.cutTo(registers[value]);
        return next;
      case Operation.LeaveAssertion:
        this.resumePosition = this.entryPosition(value);
        trail.cutTo(registers[value]);
        return next;
      case Operation.RejectAssertion:
        this.resumePosition = this.entryPosition(value);
        trail.unwindTo(registers[value]);
        return target;
      case Operation.CheckEntryPosition:
        return position === this.entryPosition(value) ? next : NO_TARGET;
      case Operation.Rewind:
        this.resumePosition = this.entryPosition(value);
        return next;
      case Operation.CheckScriptRun:
        this.work += position - registers[value];
        return isScriptRun(subject.charactersBetween(registers[value], position)) ? next : NO_TARGET;
      case Operation.Call:
        return this.call(value, position, next) ? target : NO_TARGET;
      case Operation.Return: {
        const call = this.callOf(registers) as Call;
        // Register 0 keeps what a `\K` inside did.
        for (let register = 2; register < registers.length; register++) trail.set(register, call.registers[register]);
        return call.returnTo;
      }
      case Operation.Fail:
        return NO_TARGET;
      default:
        trail.push(Frame.Verb, next - 1, position, instruction.operation === Operation.Then ? registers[value] : 0);
        return next;
    }
  }

  private entryPosition(register: number): number {
    return this.trail.frames[this.trail.registers[register] + 2];
  }

  private callOf(registers: readonly number[]): Call | undefined {
    return this.calls[registers[this.callRegister]];
  }

  /** Refuses a call of a group that is already running from this position, which would never end. */
  private call(group: number, position: number, returnTo: number): boolean {
    const { trail, calls } = this;
    for (let outer = this.callOf(trail.registers); outer !== undefined; outer = this.callOf(outer.registers)) {
      if (outer.group !== group) continue;
      if (outer.position === position) return false;
      break;
    }
    trail.push(Frame.Call, calls.length, 0, 0);
    calls.push({ group, position, returnTo, registers: trail.registers.slice() });
    trail.set(this.callRegister, calls.length - 1);
    return true;
  }

  /** Takes the latest choice that is left. Gives its instruction, or `NO_TARGET` if the attempt has failed. */
  private backtrack(start: number): number {
    const { trail, subject } = this;
    const { code } = this.program;
    const { frames } = trail;
    while (trail.height > 0) {
      const top = trail.height - FRAME_SIZE;
      const first = frames[top + 1];
      const position = frames[top + 2];
      trail.height = top;
      switch (frames[top] as Frame) {
        case Frame.Undo:
          trail.registers[first] = position;
          break;
        case Frame.Choice:
        case Frame.Entry:
          if (first === NO_TARGET) break;
          this.resumePosition = position;
          return first;
        case Frame.GiveBack: {
          const least = frames[top + 3];
          const { operation, value } = code[first];
          let shorter = subject.before(position);
          if (operation === Operation.Byte) {
            while (shorter > least && subject.bytes[shorter] !== value) shorter = subject.before(shorter);
          }
          if (shorter > least) trail.push(Frame.GiveBack, first, shorter, least);
          this.resumePosition = shorter;
          return first;
        }
        case Frame.TakeMore: {
          const longer = frames[top + 3] > 0 ? subject.matchOne(code[first].set, position) : NO_MATCH;
          if (longer === NO_MATCH) break;
          trail.push(Frame.TakeMore, first, longer, frames[top + 3] - 1);
          this.resumePosition = longer;
          return first + 1;
        }
        case Frame.Call:
          this.calls.length = first;
          break;
        case Frame.Verb:
          this.backtrackVerb(code[first], position, frames[top + 3], start);
          break;
      }
    }
    return NO_TARGET;
  }

  private backtrackVerb(
    { operation, value }: Instruction,
    position: number,
    branchHeight: number,
    start: number,
  ): void {
    const { trail } = this;
    if (operation === Operation.Mark) return;
    if (operation === Operation.Then) {
      trail.unwindTo(branchHeight);
      return;
    }
    const skipTo = operation === Operation.Skip && value >= 0 ? this.positionOfMark(value) : position;
    if (skipTo === NO_MATCH) return;
    // Inside a call, a condition or a negative assertion, a verb fails only that.
    const { frames } = trail;
    let top = trail.height - FRAME_SIZE;
    while (top >= 0 && frames[top] !== Frame.Call && !(frames[top] === Frame.Entry && frames[top + 1] !== NO_TARGET)) {
      top -= FRAME_SIZE;
    }
    trail.unwindTo(top + FRAME_SIZE);
    if (top >= 0) return;
    if (operation === Operation.Commit) this.nextStart = this.subject.end + 1;
    else if (operation === Operation.Skip && skipTo > start) this.nextStart = skipTo;
  }

  private positionOfMark(mark: number): number {
    const { frames, height } = this.trail;
    for (let top = height - FRAME_SIZE; top >= 0; top -= FRAME_SIZE) {
      if (frames[top] !== Frame.Verb) continue;
      const { operation, value } = this.program.code[frames[top + 1]];
      if (operation === Operation.Mark && value === mark) return frames[top + 2];
    }
    return NO_MATCH;
  }
}
