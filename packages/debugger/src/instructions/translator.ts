import type { InstructionName } from '@beamscope/beam';
import { atom, booleanAtom } from '@beamscope/term';
import {
  type BeamProgram,
  Block,
  type Callable,
  type Code,
  type Continuation,
  commaSeparated,
  ExportEntry,
  type Fragment,
  type Rule,
  SCRATCH,
  SECOND_SCRATCH,
  Translator,
} from '@beamscope/vm/extension';
import { emitEntry, emitLoan, isNoticedOrDue, keepsTailFrame } from '../compile/protocol.ts';
import { isDebugged } from '../compile/routine.ts';
import { type FrameLayout, FrameSlot } from '../compile/sites.ts';
import { stopAtProbe } from '../engine/stopping.ts';
import type { DebuggedModule } from '../module.ts';
import type { Expression } from '../syntax/tree.ts';
import type { Listing, Row } from './listing.ts';
import { InstructionSite, REGISTER_NAMES, termIn } from './registers.ts';
import { flattened } from './stops.ts';

const ALLOCATING = new Set<InstructionName>(['allocate', 'allocate_heap']);

/**
 * The runtime's translator, with the probes, levels and frames of debugged code. Every site saves all
 * registers, and one that holds nothing is `undefined`, so that it does not show.
 */
export class SteppingTranslator extends Translator {
  readonly state = this.variable('d', FrameSlot.State);
  readonly level = this.variable('d', FrameSlot.Level);
  readonly base = this.variable('d', FrameSlot.Base);
  protected override readonly joinsInstructions = false;
  private readonly xs: readonly Code[];
  private readonly floats: readonly Code[];
  private readonly layout: FrameLayout;
  private readonly saving = new Block();
  private readonly handlerSites = new Map<Block, InstructionSite>();
  private row: Row | undefined = undefined;
  /** What the instruction at hand calls, unless that is a BIF. */
  private callee: Fragment | undefined = undefined;

  constructor(
    program: BeamProgram,
    override readonly module: DebuggedModule,
    private readonly listing: Listing,
  ) {
    super(program);
    const family = (name: 'x' | 'y' | 'f' | 'v' | 'd', length: number) =>
      Array.from({ length }, (_, index) => this.variable(name, index));
    const floatCount = flattened(module.file.instructionsOf(program.beamFunction).flatMap(({ operands }) => operands))
      .filter((operand) => operand.kind === 'floatRegister')
      .reduce((count, operand) => Math.max(count, 'index' in operand ? operand.index + 1 : 0), 0);
    const { name, arity } = this.owner;
    const given = family('v', arity);
    this.xs = family('x', program.firstY);
    this.floats = family('f', floatCount);
    const own = family('d', FrameSlot.FirstArgument);
    const variables = [...own, ...given, ...this.xs, ...family('y', program.outline.yCount), ...this.floats];
    this.layout = { module, name, argumentCount: arity, variables, isProgram: true };
    this.saving.steps.push(this.saveFrame(SECOND_SCRATCH, variables));

    for (const [index, copy] of given.entries()) this.emit`${copy} = ${termIn}(${this.x(index)});`;
    emitEntry(this, given);
  }

  protected override translateNext(rules: Readonly<Record<InstructionName, Rule>>): boolean {
    this.row = this.listing.rowAt(this.reader.position);
    this.callee = SCRATCH;
    if (this.row === undefined) return super.translateNext(rules);
    const { name, operands } = this.row.instruction;
    if (this.row.isStop) this.emitProbe();
    // The runtime's own rule changes the tuple in place, but here a checkpoint may hold it.
    const tuple = name === 'set_tuple_element' ? operands[1] : undefined;
    if (tuple?.kind === 'x' || tuple?.kind === 'y')
      this.emit`${this[tuple.kind](tuple.index)} = ${this[tuple.kind](tuple.index)}.slice();`;
    const goesOn = super.translateNext(rules);
    if (ALLOCATING.has(name)) this.clear(this.ys());
    if ((name === 'try' || name === 'catch') && operands[0].kind === 'y') this.clear([this.y(operands[0].index)]);
    if (name === 'remove_message' || name === 'timeout') this.emit`${this.state}.stopWaiting();`;
    return goesOn;
  }

  override call(target: Callable | Code, callArguments: readonly Code[]): Code {
    if (!(target instanceof ExportEntry)) {
      this.callee = target;
    } else if (this.module.node.natives.bif(target.module, target.name, target.arity) !== undefined) {
      this.callee = undefined;
      if (target.name === atom('hibernate') && target.arity === 3) this.emit`${this.state}.dropStack();`;
    } else {
      this.emit`${SCRATCH} = ${target};`;
      return super.call(SCRATCH, callArguments);
    }
    return super.call(target, callArguments);
  }

  override callAndContinue(call: Code): void {
    if (this.callee === SCRATCH) emitLoan(this);
    this.awaitCall(call, this.owner);
  }

  override tailCall(call: Code): void {
    if (this.callee === SCRATCH) emitLoan(this);
    const entersDebugged = this.js`${isDebugged}(${this.callee as Fragment})`;
    const keeping = new Block();
    this.inlineBranch(keepsTailFrame(this, entersDebugged), keeping);
    this.emit`${this.state}.beforeTailCall(${entersDebugged}, ${this.level}, ${this.base}); return ${call};`;
    this.block = keeping;
    // Compiled code would not have this frame, so stacktraces leave it out.
    this.awaitCall(call, undefined);
    this.returnValue();
  }

  override callItself(): void {
    this.tailCall(this.call(this.owner, this.parameters));
  }

  override returnValue(): void {
    this.emit`if (${this.base} !== 0) ${this.state}.returnToCompiled(${this.base}, ${this.x(0)}, ${this.layout});`;
    super.returnValue();
  }

  /** With a block, it is a wait for a message. */
  override unwind(block?: Block, receiver = SCRATCH): Code {
    const site = this.site(block && { block, saved: this.layout.variables, receiver }, block === undefined);
    const saving = this.saveFrame(site, this.layout.variables);
    if (block === undefined) return saving;
    const hasTimeout = booleanAtom(this.row?.instruction.name === 'wait_timeout');
    return this.js`${this.state}.startWaiting(${site}, ${this.level}, ${hasTimeout}); ${saving}`;
  }

  private emitProbe(): void {
    const start = new Block();
    const site = this.site({ block: start, saved: this.layout.variables, receiver: SCRATCH }, true);
    site.isProbe = true;
    site.bound = [...site.names.keys()];
    site.expression = this.externalCall(site);
    this.module.addProbe(site);
    // A condition needs the registers as terms, so `decide` tests it.
    const mayStop = this.js`${isNoticedOrDue(this, site)} || ${site}.filter !== undefined`;
    this.unwindIf(mayStop, site, this.js`${stopAtProbe}()`);
    this.enter(start);
  }

  private awaitCall(call: Code, shownAs: Callable | undefined): void {
    const after = new Block();
    const site = this.site({ block: after, saved: this.layout.variables, receiver: SCRATCH }, false, shownAs ?? null);
    if (this.callee === undefined) this.emit`${this.state}.beforeBifCall(${this.level});`;
    else this.emit`${this.state}.beforeCall(${isDebugged}(${this.callee}), ${this.level});`;
    this.unwindIf(this.js`(${SCRATCH} = ${call}) === undefined`, site, this.js``);
    this.enter(after);
    this.clear([...this.xs, ...this.floats]);
    this.emit`${this.x(0)} = ${SCRATCH};`;
  }

  private unwindIf(condition: Code, site: InstructionSite, first: Code): void {
    const [present, unwinding] = [this.block, new Block()];
    this.inlineBranch(condition, unwinding);
    this.block = unwinding;
    this.emit`${first}; ${SECOND_SCRATCH} = ${site};`;
    this.jump(this.saving);
    this.block = present;
  }

  /** Only y registers outlive a call or a wait. */
  private site(
    continuation: Continuation | undefined,
    showsAllRegisters: boolean,
    owner: Callable | null = this.owner,
    handler = this.handlerSite(),
  ): InstructionSite {
    const named = (prefix: string, registers: readonly Code[]) =>
      registers.map((register, index) => [`${prefix}${index}`, register] as const);
    const names = new Map([
      ...named(REGISTER_NAMES.x, showsAllRegisters ? this.xs : []),
      ...named(REGISTER_NAMES.y, this.ys()),
      ...named(REGISTER_NAMES.f, showsAllRegisters ? this.floats : []),
    ]);
    const at = { file: this.listing.fileName, line: this.row?.line ?? 0 };
    const site = new InstructionSite(
      this,
      this.layout,
      owner ?? undefined,
      at,
      names,
      handler ?? undefined,
      continuation,
    );
    site.slotCount = this.layout.variables.length;
    site.sourceLocation = this.module.file.location(this.line);
    return site;
  }

  private handlerSite(): InstructionSite | null {
    const { protection } = this.frame;
    if (protection === undefined) return null;
    const target = this.blockAt(protection.label);
    const known = this.handlerSites.get(target);
    if (known !== undefined) return known;
    const present = this.block;
    this.block = new Block();
    const site = this.site({ block: this.block, saved: this.layout.variables, receiver: SCRATCH }, false, null, null);
    this.handlerSites.set(target, site);
    this.clear([...this.xs, ...this.floats]);
    this.emit`${this.state}.forgetException();`;
    if (protection.kind === 'catch') this.emit`${this.x(0)} = ${SCRATCH}.catchValue();`;
    else this.emit`${this.x(2)} = ${SCRATCH};`;
    this.jump(target);
    this.block = present;
    return site;
  }

  /** What Step Into looks at, to find the module that it is to enter. */
  private externalCall({ at }: InstructionSite): Expression | undefined {
    const { name, operands } = (this.row as Row).instruction;
    const index = (position: number) => ('index' in operands[position] ? operands[position].index : 0);
    const x = (register: number): Expression => ({ kind: 'variable', name: `${REGISTER_NAMES.x}${register}`, at });
    const given = (length: number) => Array.from({ length }, (_, register) => x(register));
    if (name === 'apply' || name === 'apply_last')
      return { kind: 'remoteCall', module: x(index(0)), name: x(index(0) + 1), operands: given(index(0)), at };
    const target = name.startsWith('call_ext') ? this.module.file.imports.at(index(1)) : undefined;
    if (target === undefined) return undefined;
    const [module, callee] = [target.module, target.name].map((term): Expression => ({ kind: 'constant', term, at }));
    return { kind: 'remoteCall', module, name: callee, operands: given(target.arity), at };
  }

  private ys(): Code[] {
    return Array.from({ length: this.frame.size }, (_, index) => this.y(index));
  }

  private clear(registers: readonly Code[]): void {
    if (registers.length > 0) this.emit`${commaSeparated(registers.map((each) => this.js`${each} = undefined`))};`;
  }
}
