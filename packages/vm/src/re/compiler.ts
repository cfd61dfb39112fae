import {
  bytesOfCharacter,
  findEndlessCall,
  firstBytesOf,
  isAnchored,
  lengthOf,
  requiredByteOf,
  resolve,
} from './analysis.ts';
import { CharacterSet, type CharacterTest, characterType } from './character-set.ts';
import { type Fault, PatternError, UnsupportedSyntax } from './errors.ts';
import { parsePattern } from './parser.ts';
import { Instruction, Operation, type Program } from './program.ts';
import type { Assertion, CompileOptions, Condition, Expression, ParsedPattern, Repeat, Verb } from './syntax.ts';

/** Counted repeats of groups are written out, as in PCRE, which has a like limit. */
const MAX_PROGRAM_SIZE = 131072;
const MAX_VARIABLE_LOOKBEHIND = 255;
const MAX_COUNT = 2 ** 30 - 1;

export function compilePattern(
  source: Uint8Array,
  options: CompileOptions,
): Program | PatternError | UnsupportedSyntax {
  try {
    return new Compiler(parsePattern(source, options), source.length).program();
  } catch (error) {
    if (error instanceof PatternError || error instanceof UnsupportedSyntax) return error;
    throw error;
  }
}

/** The innermost assertion or called group, or the whole pattern: what `(*ACCEPT)` ends. */
interface Scope {
  readonly accepts: Instruction[];
  readonly openGroups: [group: number, startRegister: number][];
  /** The register that `(*THEN)` goes back to, or -1 outside any alternation. */
  branchRegister: number;
}

const newScope = (): Scope => ({ accepts: [], openGroups: [], branchRegister: -1 });

const REPEATS = { greedy: Operation.RepeatGreedy, lazy: Operation.RepeatLazy, possessive: Operation.RepeatPossessive };

class Compiler {
  private readonly code: Instruction[] = [];
  private registerCount: number;
  private scope = newScope();
  private readonly calls: Instruction[] = [];
  private readonly marks: string[] = [];
  private mentionsLineEnd = false;
  private steps = 0;

  constructor(
    private readonly pattern: ParsedPattern,
    private readonly sourceSize: number,
  ) {
    this.registerCount = 2 * pattern.groups.length;
  }

  program(): Program {
    const { pattern, code } = this;
    const { options } = pattern;
    const root = pattern.groups[0];
    this.inScope(() => this.compile(root));
    this.emit(Operation.Match);
    const endless = this.calls.length > 0 && options.dialect === 'pcre' ? findEndlessCall(pattern) : undefined;
    if (endless !== undefined) throw this.error('endlessRecursion', endless.offset);
    this.compileCalledGroups();
    makePossessive(code);
    const optimizes = !options.no_start_optimize;
    return {
      pattern,
      code,
      registerCount: this.registerCount,
      wordCharacters: new CharacterSet(characterType('word', options) as CharacterTest),
      isAnchored: options.anchored === true || isAnchored(root),
      firstBytes: optimizes ? firstBytesOf(pattern) : undefined,
      requiredByte: optimizes && !pattern.hasVerbs ? requiredByteOf(root) : -1,
      mentionsLineEnd: this.mentionsLineEnd,
    };
  }

  /** A group that is called gets a second copy, which ends in a return. */
  private compileCalledGroups(): void {
    const entries = new Map<number, number>();
    for (const call of this.calls) {
      if (!entries.has(call.value)) {
        entries.set(call.value, this.code.length);
        this.inScope(() => this.compile(this.pattern.groups[call.value]));
        this.emit(Operation.Return);
      }
      call.target = entries.get(call.value) as number;
    }
  }

  private error(fault: Fault, offset: number): PatternError {
    return new PatternError(fault, this.pattern.options.dialect, offset);
  }

  private emit(operation: Operation, value = 0, fields?: Partial<Instruction>): Instruction {
    const instruction = Object.assign(new Instruction(operation, value), fields);
    this.code.push(instruction);
    return instruction;
  }

  /** Makes jumps lead to the next instruction. */
  private land(jumps: readonly Instruction[]): void {
    for (const jump of jumps) jump.target = this.code.length;
  }

  private inScope(compileBody: () => void): void {
    const outer = this.scope;
    this.scope = newScope();
    compileBody();
    this.land(this.scope.accepts);
    this.scope = outer;
  }

  private compile(expression: Expression): void {
    if (Math.max(++this.steps / 8, this.code.length) > MAX_PROGRAM_SIZE) throw this.error('tooLarge', this.sourceSize);
    switch (expression.kind) {
      case 'character':
        this.mentionsLineEnd ||= expression.code === 10 || expression.code === 13;
        for (const byte of bytesOfCharacter(expression.code, this.pattern.options.unicode)) {
          this.emit(Operation.Byte, byte);
        }
        break;
      case 'set':
        this.emit(Operation.Set, 0, { set: expression.set });
        break;
      case 'anyByte':
        this.emit(Operation.AnyByte);
        break;
      case 'grapheme':
        this.emit(Operation.Grapheme);
        break;
      case 'resetStart':
        this.emit(Operation.SavePosition, 0);
        break;
      case 'anchor':
        this.emit(Operation.Anchor, expression.anchor);
        break;
      case 'sequence':
        for (const item of expression.items) this.compile(item);
        break;
      case 'alternation':
        this.branches(expression.items, (item) => this.compile(item));
        break;
      case 'capture':
        this.capture(expression.group, expression.body);
        break;
      case 'atomic':
        this.atomic(() => this.compile(expression.body));
        break;
      case 'scriptRun': {
        const start = this.emit(Operation.SavePosition, this.registerCount++);
        this.compile(expression.body);
        this.emit(Operation.CheckScriptRun, start.value);
        break;
      }
      case 'repeat':
        this.repeat(expression);
        break;
      case 'assertion':
        this.assertion(expression);
        break;
      case 'backreference': {
        const groups = resolve(expression.reference, this.pattern);
        this.emit(Operation.Backreference, Number(expression.caseless), { groups });
        break;
      }
      case 'call':
        this.call(resolve(expression.reference, this.pattern)[0]);
        break;
      case 'conditional':
        this.conditional(expression.condition, expression.yes, expression.no);
        break;
      case 'verb':
        this.verb(expression.verb, expression.name);
        break;
    }
  }

  private alternatives<Item>(items: readonly Item[], compileItem: (item: Item) => void): void {
    const exits: Instruction[] = [];
    for (const item of items.slice(0, -1)) {
      const fork = this.emit(Operation.Fork);
      compileItem(item);
      exits.push(this.emit(Operation.Jump));
      this.land([fork]);
    }
    compileItem(items[items.length - 1]);
    this.land(exits);
  }

  /** Alternatives that `(*THEN)` can move between. */
  private branches(items: readonly Expression[], compileItem: (item: Expression) => void): void {
    const { scope } = this;
    const outer = scope.branchRegister;
    if (this.pattern.hasVerbs) scope.branchRegister = this.registerCount++;
    this.alternatives(items, (item) => {
      if (this.pattern.hasVerbs) this.emit(Operation.SaveStackHeight, scope.branchRegister);
      compileItem(item);
    });
    scope.branchRegister = outer;
  }

  private capture(group: number, body: Expression): void {
    // Until the group closes, a backreference inside it sees the last repetition.
    const startRegister = this.emit(Operation.SavePosition, this.registerCount++).value;
    this.scope.openGroups.push([group, startRegister]);
    this.compile(body);
    this.scope.openGroups.pop();
    this.emit(Operation.CloseGroup, group, { min: startRegister });
  }

  private atomic(compileBody: () => void): void {
    const register = this.emit(Operation.Enter, this.registerCount++).value;
    compileBody();
    this.emit(Operation.LeaveAtomic, register);
  }

  /** Only PCRE2 backtracks into a call that has returned. */
  private call(group: number): void {
    const emitCall = () => this.calls.push(this.emit(Operation.Call, group));
    if (this.pattern.options.dialect === 'pcre') this.atomic(emitCall);
    else emitCall();
  }

  private repeat(repeat: Repeat): void {
    const { body, min, max, greed } = repeat;
    if (body.kind === 'set' || body.kind === 'character') {
      if (body.kind === 'character') this.mentionsLineEnd ||= body.code === 10 || body.code === 13;
      const set = body.kind === 'set' ? body.set : new CharacterSet((code) => code === body.code);
      this.emit(REPEATS[greed], 0, { set, min, max: Math.min(max, MAX_COUNT) });
    } else if (max === 0) {
      // It never runs here, but its faults must be found.
      const skip = this.emit(Operation.Jump);
      this.compile(body);
      this.land([skip]);
    } else if (greed === 'possessive') this.atomic(() => this.repeat({ ...repeat, greed: 'greedy' }));
    else if (body.kind === 'assertion') this.repeatGroup({ ...repeat, min: Math.min(min, 1), max: 1 });
    else this.repeatGroup(repeat);
  }

  private repeatGroup({ body, min, max, greed }: Repeat): void {
    const [enterOrSkip, loopOrLeave] =
      greed === 'lazy' ? [Operation.ForkLazy, Operation.Fork] : [Operation.Fork, Operation.ForkLazy];
    const isEndless = max === Number.POSITIVE_INFINITY;
    const exits: Instruction[] = [];
    for (let count = isEndless ? 1 : 0; count < min; count++) this.compile(body);
    if (isEndless) {
      if (min === 0) exits.push(this.emit(enterOrSkip));
      const target = this.code.length;
      const canBeEmpty = lengthOf(body, this.pattern)[0] === 0 || this.pattern.hasVerbs;
      const start = canBeEmpty ? this.emit(Operation.SavePosition, this.registerCount++) : undefined;
      this.compile(body);
      if (start !== undefined) exits.push(this.emit(Operation.JumpIfEmpty, start.value));
      this.emit(loopOrLeave, 0, { target });
    } else {
      for (let count = min; count < max; count++) {
        exits.push(this.emit(enterOrSkip));
        this.compile(body);
      }
    }
    this.land(exits);
  }

  /** Gives the jump for when it does not hold. Unless a condition lands that, matching fails there. */
  private assertion(assertion: Assertion): Instruction {
    const enter = this.emit(Operation.Enter, this.registerCount++);
    this.inScope(() =>
      this.branches(assertion.branches, (branch) => {
        if (assertion.behind) this.lookBehind(branch, enter.value, assertion.offset);
        else this.compile(branch);
      }),
    );
    if (!assertion.negated) {
      this.emit(assertion.isReentrant ? Operation.Rewind : Operation.LeaveAssertion, enter.value);
      return enter;
    }
    const reject = this.emit(Operation.RejectAssertion, enter.value);
    this.land([enter]);
    return reject;
  }

  private lookBehind(branch: Expression, register: number, offset: number): void {
    const [min, max] = lengthOf(branch, this.pattern);
    if (min !== max && (this.pattern.options.dialect === 'pcre' || max === Number.POSITIVE_INFINITY)) {
      const hasByte = branch.kind === 'sequence' && branch.items.some((item) => item.kind === 'anyByte');
      throw this.error(hasByte ? 'byteInLookbehind' : 'lookbehindLength', offset);
    }
    if (min !== max && max > MAX_VARIABLE_LOOKBEHIND) throw this.error('lookbehindTooLong', offset);
    const lengths = Array.from({ length: max - min + 1 }, (_, shortfall) => max - shortfall);
    this.alternatives(lengths, (length) => this.emit(Operation.StepBack, length));
    this.compile(branch);
    if (min !== max) this.emit(Operation.CheckEntryPosition, register);
  }

  private conditional(condition: Condition, yes: Expression, no: Expression): void {
    const toNo = this.jumpUnless(condition);
    this.compile(yes);
    const toEnd = this.emit(Operation.Jump);
    this.land([toNo]);
    this.compile(no);
    this.land([toEnd]);
  }

  private jumpUnless(condition: Condition): Instruction {
    if (condition.kind === 'assertion') return this.assertion(condition);
    if (condition.kind === 'define') return this.emit(Operation.Jump);
    const groups = condition.reference === undefined ? [] : resolve(condition.reference, this.pattern);
    const operation = condition.kind === 'captured' ? Operation.JumpUnlessCaptured : Operation.JumpUnlessRecursing;
    return this.emit(operation, 0, { groups });
  }

  private verb(verb: Verb, name: string): void {
    const { scope, marks } = this;
    if (name !== '' && !marks.includes(name)) marks.push(name);
    if (verb === 'ACCEPT') {
      for (const [group, min] of scope.openGroups) this.emit(Operation.CloseGroup, group, { min });
      scope.accepts.push(this.emit(Operation.Jump));
    } else if (verb === 'FAIL') this.emit(Operation.Fail);
    else if (verb === 'COMMIT') this.emit(Operation.Commit);
    else if (verb === 'MARK') this.emit(Operation.Mark, marks.indexOf(name));
    else if (verb === 'SKIP') this.emit(Operation.Skip, marks.indexOf(name));
    else if (verb === 'THEN' && scope.branchRegister >= 0) this.emit(Operation.Then, scope.branchRegister);
    else this.emit(Operation.Prune);
  }
}

/** A repeat need never give characters back to a byte that it cannot hold. */
function makePossessive(code: readonly Instruction[]): void {
  for (const [at, instruction] of code.entries()) {
    if (instruction.operation !== Operation.RepeatGreedy) continue;
    let next = at + 1;
    while (code[next].operation === Operation.CloseGroup || code[next].operation === Operation.SavePosition) next++;
    const { operation, value } = code[next];
    if (operation === Operation.Byte && value < 0x80 && !instruction.set.has(value)) {
      instruction.operation = Operation.RepeatPossessive;
    }
  }
}
