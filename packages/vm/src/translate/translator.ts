import { damaged, type Instruction, type InstructionName, type InstructionReader } from '@beamscope/beam';
import type { LoadedModule } from '../code/loaded-module.ts';
import { machine } from '../execution/machine.ts';
import { type Failure, FunctionBuilder } from '../generate/builder.ts';
import { Block, type Code } from '../generate/flow.ts';
import type { Program } from '../interpret/program.ts';
import type { BeamSite } from '../interpret/sites.ts';
import { NO_FRAME, type Place, PlaceMap, resized, slotOf } from './frames.ts';
import type { Rule } from './operands.ts';
import { translateWordRun } from './words.ts';

/** Walks the paths through one BEAM function, and gives each instruction to its rule. */
export class Translator extends FunctionBuilder implements Place {
  readonly module: LoadedModule;
  // The place of the instruction at hand.
  position = 0;
  line = 0;
  frame = NO_FRAME;
  readonly reader: InstructionReader;
  private readonly blocks = new PlaceMap<Block>();
  private readonly pending: { readonly place: Place; readonly block: Block }[] = [];
  private readonly handlers = new Set<BeamSite>();
  protected isPathOver = false;
  /** Whether a run of instructions may be translated as one. */
  protected readonly joinsInstructions: boolean = true;

  constructor(readonly program: Program) {
    super(program.routine);
    this.module = program.routine.version;
    this.reader = this.module.file.readerOf(program.beamFunction);
  }

  translate(rules: Readonly<Record<InstructionName, Rule>>): this {
    const translateNext = (): boolean => this.translateNext(rules);
    this.jump(this.blockAt(this.program.beamFunction.entryLabel));
    for (let path = this.pending.pop(); path !== undefined; path = this.pending.pop()) {
      this.block = path.block;
      this.moveTo(path.place);
      while (!this.isPathOver) {
        const mayBeRun = this.joinsInstructions && this.reader.peekName() === 'gc_bif2';
        if (!mayBeRun || !translateWordRun(this, translateNext)) translateNext();
      }
    }
    return this;
  }

  protected moveTo({ position, line, frame }: Place): void {
    this.reader.position = position;
    this.line = line;
    this.frame = frame;
    this.isPathOver = false;
  }

  /** Tells whether the path goes on. */
  protected translateNext(rules: Readonly<Record<InstructionName, Rule>>): boolean {
    this.position = this.reader.position;
    const instruction = this.reader.next();
    if (instruction === undefined) this.runOffTheEnd();
    else rules[instruction.name](this, instruction.operands);
    return !this.isPathOver;
  }

  isFollowedBy(...names: InstructionName[]): boolean {
    return names.every((name, at) => this.reader.peekName(at) === name);
  }

  /** Takes the next instruction out of the path, if it is one of these. */
  takeNext(isWanted: (name: InstructionName) => boolean): Instruction | undefined {
    const name = this.reader.peekName();
    return name !== undefined && isWanted(name) ? this.reader.next() : undefined;
  }

  /** After an instruction that does not fall through. */
  endPath(): void {
    this.isPathOver = true;
  }

  blockAt(label: number): Block {
    const place = this.program.placeOf(label, this.frame);
    let block = this.blocks.get(place);
    if (block === undefined) {
      block = this.blocks.add(place, new Block());
      this.pending.push({ place, block });
    }
    return block;
  }

  x(index: number): Code {
    return this.variable('x', index);
  }

  y(index: number): Code {
    return this.variable('y', slotOf(this.frame, index));
  }

  xRegisters(count: number): Code[] {
    if (count > 257) throw damaged(`a call has ${count} arguments`);
    return Array.from({ length: count }, (_, index) => this.x(index));
  }

  resizeFrame(size: number): void {
    this.frame = resized(this.frame, size);
  }

  rangeOf(type: number | undefined): readonly [number, number] | undefined {
    return type === undefined ? undefined : this.module.file.integerRange(type);
  }

  /** The statements that save the frame so that it goes on at `block`, or just fails if there is none. */
  unwind(block?: Block, receiver = this.x(0)): Code {
    const site = block === undefined ? this.program.sites.failingAt(this) : this.program.sites.continuingAt(this);
    const saved = this.frameVariables(site.slotCount);
    if (block !== undefined) site.continuation = { block, saved, receiver };
    if (site.handler !== undefined) this.addHandler(site.handler as BeamSite, saved);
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

  tailCall(call: Code): void {
    this.emit`return ${call};`;
    this.endPath();
  }

  /** A tail call of the function itself. */
  callItself(): void {
    this.restart();
    this.endPath();
  }

  returnValue(): void {
    this.emit`${machine}.budget--; return ${this.x(0)};`;
    this.endPath();
  }

  private frameVariables(size: number): Code[] {
    return Array.from({ length: size }, (_, index) => this.variable('y', index));
  }

  private addHandler(site: BeamSite, saved: readonly Code[]): void {
    const { protection } = this.frame;
    if (protection === undefined || this.handlers.has(site)) return;
    this.handlers.add(site);
    const present = this.block;
    this.block = new Block();
    site.continuation = { block: this.block, saved, receiver: this.x(2) };
    if (protection.kind === 'catch') this.emit`${this.x(0)} = ${this.x(2)}.catchValue();`;
    this.jump(this.blockAt(protection.label));
    this.block = present;
  }

  /** Sound code gets here only after a call that never returns. */
  private runOffTheEnd(): void {
    this.emit`${failWithoutEnd}();`;
    this.endPath();
  }
}

export function failWithoutEnd(): never {
  throw damaged('the code of a function has no end');
}
