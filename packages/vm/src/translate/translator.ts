import { type BeamFunction, damaged, type Instruction, type InstructionName, type Location } from '@beamscope/beam';
import type { Callable } from '../code/callable.ts';
import type { LoadedModule } from '../code/loaded-module.ts';
import type { Site } from '../execution/stack.ts';
import { type Failure, FunctionBuilder, GeneratedSite } from '../generate/builder.ts';
import { Block, type Code } from '../generate/flow.ts';
import { type Rule, unsigned } from './operands.ts';

/** A `try` or `catch` that is in force. */
export interface Protection {
  readonly label: number;
  readonly kind: 'try' | 'catch';
  readonly outer: Protection | undefined;
}

/** What is known at an instruction about the frame. It is the same on every path that leads there. */
interface FrameState {
  readonly size: number;
  readonly protection: Protection | undefined;
}

/** Only the code for an error is shared among frames of several sizes, so sound code stays far below this. */
const MOST_COPIES_OF_A_LABEL = 16;

/** Walks the paths through one BEAM function, and gives each instruction to its rule. */
export class Translator extends FunctionBuilder {
  frame: FrameState = { size: 0, protection: undefined };
  private instructions: readonly Instruction[];
  private readonly labels = new Map<number, { readonly index: number; readonly line: number }>();
  private readonly blocks = new Map<string, Block>();
  private readonly handlers = new Map<string, Site>();
  private readonly pending: { readonly label: number; readonly frame: FrameState; readonly block: Block }[] = [];
  /** The operand of the last `line` instruction. */
  line = 0;
  private index = 0;
  private isPathOver = false;

  constructor(
    owner: Callable,
    readonly module: LoadedModule,
    readonly beamFunction: BeamFunction,
  ) {
    super(owner);
    this.instructions = module.file.instructionsOf(beamFunction);
    for (const [index, { name, operands }] of this.instructions.entries()) {
      if (name === 'line' || name === 'executable_line') this.line = unsigned(operands[0], this);
      if (name === 'label') this.labels.set(unsigned(operands[0], this), { index, line: this.line });
    }
  }

  translate(rules: Readonly<Record<InstructionName, Rule>>): this {
    this.jump(this.blockAt(this.beamFunction.entryLabel));
    for (let path = this.pending.pop(); path !== undefined; path = this.pending.pop()) {
      const start = this.labels.get(path.label);
      if (start === undefined) throw damaged(`a jump leaves its function for label ${path.label}`);
      this.block = path.block;
      this.frame = path.frame;
      this.line = start.line;
      this.isPathOver = false;
      for (this.index = start.index + 1; !this.isPathOver; this.index++) {
        const instruction = this.instructions[this.index];
        if (instruction === undefined) this.runOffTheEnd();
        else rules[instruction.name](this, instruction.operands);
      }
    }
    // The blocks stay, for the entry points that are yet to be generated. The rest would only take memory.
    this.instructions = [];
    for (const table of [this.labels, this.blocks, this.handlers]) table.clear();
    return this;
  }

  isFollowedBy(...names: InstructionName[]): boolean {
    return names.every((name, at) => this.instructions[this.index + 1 + at]?.name === name);
  }

  /** Takes the next instruction out of the path, if it is one of these. */
  takeNext(isWanted: (name: InstructionName) => boolean): Instruction | undefined {
    const next = this.instructions[this.index + 1];
    return next !== undefined && isWanted(next.name) ? this.instructions[++this.index] : undefined;
  }

  /** After an instruction that does not fall through. */
  endPath(): void {
    this.isPathOver = true;
  }

  blockAt(label: number, frame = this.frame): Block {
    const key = keyOf(label, frame);
    let block = this.blocks.get(key);
    if (block === undefined) {
      if (this.blocks.size > MOST_COPIES_OF_A_LABEL * this.labels.size) throw damaged('a frame has no settled size');
      block = new Block();
      this.blocks.set(key, block);
      this.pending.push({ label, frame, block });
    }
    return block;
  }

  x(index: number): Code {
    return this.variable('x', index);
  }

  /** Variables count from the bottom of the frame, so `trim` moves nothing. */
  y(index: number): Code {
    if (index >= this.frame.size) throw damaged(`an instruction uses y(${index}) in a frame of ${this.frame.size}`);
    return this.variable('y', this.frame.size - 1 - index);
  }

  xRegisters(count: number): Code[] {
    if (count > 257) throw damaged(`a call has ${count} arguments`);
    return Array.from({ length: count }, (_, index) => this.x(index));
  }

  resizeFrame(size: number): void {
    if (size < 0 || size > 1024) throw damaged(`a frame has ${size} slots`);
    this.frame = { ...this.frame, size };
  }

  rangeOf(type: number | undefined): readonly [number, number] | undefined {
    return type === undefined ? undefined : this.module.file.integerRange(type);
  }

  /** The statements that save the frame so that it goes on at `block`, or just fails if there is none. */
  unwind(block?: Block, receiver = this.x(0)): Code {
    const { size, protection } = this.frame;
    const saved = block === undefined && protection === undefined ? [] : this.frameVariables(size);
    const continuation = block && { block, saved, receiver };
    const site = new GeneratedSite(this, this.owner, this.location, saved.length, this.handler(), continuation);
    return this.saveFrame(site, saved);
  }

  readonly raiseIf: Failure = (condition, raise) => {
    this.emit`if (${condition}) { ${raise ?? this.js``}; ${this.unwind()} }`;
  };

  /** Ends the path with the exception that the expression notes. */
  raise(noting: Code): void {
    this.emit`${noting}; ${this.unwind()}`;
    this.endPath();
  }

  /** A call that returns here, with its value in `x0`. */
  callAndContinue(call: Code): void {
    const after = new Block();
    this.emit`if ((${this.x(0)} = ${call}) === undefined) { ${this.unwind(after)} }`;
    this.enter(after);
  }

  private get location(): Location | undefined {
    return this.module.file.location(this.line);
  }

  private frameVariables(size: number): Code[] {
    return Array.from({ length: size }, (_, index) => this.variable('y', index));
  }

  private handler(): Site | undefined {
    const { size, protection } = this.frame;
    if (protection === undefined) return undefined;
    const key = keyOf(protection.label, this.frame);
    let site = this.handlers.get(key);
    if (site === undefined) {
      const present = this.block;
      const block = new Block();
      this.block = block;
      if (protection.kind === 'catch') this.emit`${this.x(0)} = ${this.x(2)}.catchValue();`;
      this.jump(this.blockAt(protection.label));
      this.block = present;
      site = new GeneratedSite(this, undefined, undefined, size, undefined, {
        block,
        saved: this.frameVariables(size),
        receiver: this.x(2),
      });
      this.handlers.set(key, site);
    }
    return site;
  }

  /** Sound code gets here only after a call that never returns. */
  private runOffTheEnd(): void {
    this.emit`${failWithoutEnd}();`;
    this.endPath();
  }
}

const keyOf = (label: number, { size, protection }: FrameState): string => `${label} ${size} ${protection?.label ?? 0}`;

function failWithoutEnd(): never {
  throw damaged('the code of a function has no end');
}
