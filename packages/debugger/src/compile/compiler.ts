import type { BeamFunction, Location } from '@beamscope/beam';
import { type Atom, atom, type Term } from '@beamscope/term';
import { type Node, raiseError } from '@beamscope/vm';
import {
  Block,
  type Callable,
  type Code,
  commaSeparated,
  type Failure,
  type Fragment,
  FunctionBuilder,
  machine,
  SCRATCH,
  SECOND_SCRATCH,
  type Value,
} from '@beamscope/vm/extension';
import type { Counterpart } from '../counterparts/inner-functions.ts';
import type { DebuggedModule } from '../module.ts';
import type { FunctionDefinition } from '../syntax/tree.ts';
import { Scope } from './scope.ts';
import { type Caller, type Choice, DebugSite, type FrameLayout, FrameSlot } from './sites.ts';

/** The value is the function's. `rise` is how many levels deeper OTP's Debugger puts a call that is made there. */
export interface Tail {
  readonly rise: 0 | 1;
}

/** Where the value of an expression goes: into a variable, or to the caller. */
export type Destination = Code | Tail;

export const isTail = (destination: Destination): destination is Tail => typeof destination !== 'string';

export interface CompilerOptions {
  readonly module: DebuggedModule;
  /** The function of the source that the code is part of. What the user typed has none, and gets no probes. */
  readonly definition: FunctionDefinition | undefined;
  readonly name: Atom;
  readonly argumentCount: number;
}

/** The state of compiling one function or fun. The files beside this one each compile a family of expressions. */
export class Compiler extends FunctionBuilder {
  readonly scope = new Scope(() => this.save(this.variable('v', this.variableCount++)));
  readonly module: DebuggedModule;
  readonly definition: FunctionDefinition | undefined;
  readonly state = this.variable('d', FrameSlot.State);
  readonly level = this.variable('d', FrameSlot.Level);
  readonly base = this.variable('d', FrameSlot.Base);
  /** The function that stacktraces show for this code. */
  shownAs: Callable = this.owner;
  /** The frames that stacktraces show below that. */
  callers: readonly Caller[] = [];
  counterpart: Counterpart | undefined = undefined;
  /** The compiler's functions that the code at hand is inside of, and the numbers of all that have been paired. */
  enclosing: readonly BeamFunction[] = [];
  claimed = new Set<number>();
  /** Whether it is a fun that compiled code has inlined in the frame below. */
  isInlined = false;
  /** Where the value of such a function goes. Compiled code makes a tail call for it. */
  innerResult: Code | undefined = undefined;
  /** All so far, with those of its funs. */
  readonly probes: DebugSite[] = [];
  /** Where an exception goes. */
  handler: DebugSite | undefined = undefined;
  /** The latest probe on every path to here. */
  probe: DebugSite | undefined = undefined;
  /** In a guard, where any failure goes. */
  guardFailure: Block | undefined = undefined;
  /** In a `maybe`, where a value that does not match goes. */
  maybeFailure: { readonly value: Code; readonly block: Block } | undefined = undefined;

  private readonly saved: Code[];
  private readonly layout: FrameLayout;
  private readonly sites: DebugSite[] = [];
  private readonly saving = new Block();
  private variableCount = 0;
  private temporaryCount = 0;

  constructor(owner: Callable, { module, definition, name, argumentCount }: CompilerOptions) {
    super(owner);
    this.module = module;
    this.definition = definition;
    this.saved = [this.state, this.level, this.base, this.variable('d', FrameSlot.Added), ...this.parameters];
    this.layout = { module, name, argumentCount, variables: this.saved, isProgram: definition !== undefined };
  }

  get node(): Node {
    return this.module.node;
  }

  /** A variable that lasts, also across calls, until the enclosing `withTemporaries` ends. */
  temporary(): Code {
    const temporary = this.save(this.variable('y', this.temporaryCount++));
    this.scope.origins.delete(temporary);
    return temporary;
  }

  withTemporaries(compile: () => void): void {
    const count = this.temporaryCount;
    compile();
    this.temporaryCount = count;
  }

  hold(code: Code): Value {
    const held = this.temporary();
    this.emit`${held} = ${code};`;
    return { code: held };
  }

  /** Compiles a path that starts at `block`, and then goes on where it was. */
  aside(block: Block, compile: () => void): Block {
    const present = this.block;
    this.block = block;
    compile();
    this.block = present;
    return block;
  }

  /** Ends the present path with a jump. What is compiled next is never reached, unless a block is entered. */
  leaveFor(block: Block): void {
    this.jump(block);
    this.block = new Block();
  }

  unbind(variables: readonly Code[]): void {
    for (const variable of variables) this.emit`${variable} = undefined;`;
  }

  /** A frame that is saved there goes on at `resumed`, with the value that it waited for in SCRATCH. */
  site(at: Location, resumed?: Block, isHidden = false): DebugSite {
    const continuation = resumed && { block: resumed, saved: this.saved, receiver: SCRATCH };
    const site = new DebugSite(
      this,
      this.layout,
      isHidden ? undefined : this.shownAs,
      at,
      this.scope.names,
      this.handler,
      continuation,
    );
    site.callers = this.callers;
    site.isInlined = this.isInlined;
    this.sites.push(site);
    return site;
  }

  /** If the condition holds, runs `first`, saves the frame and passes the unwinding on. */
  unwindIf(condition: Code, site: DebugSite, first: Fragment = 0): void {
    const unwinding = this.aside(new Block(), () => {
      this.emit`${first}; ${SECOND_SCRATCH} = ${site};`;
      this.jump(this.saving);
    });
    this.inlineBranch(condition, unwinding);
  }

  failure(at: Location): Failure {
    const { guardFailure } = this;
    return (condition, raise) =>
      guardFailure === undefined
        ? this.unwindIf(condition, this.site(at), raise)
        : this.branch(condition, guardFailure);
  }

  /** The expression that notes an error such as `{badmatch, Value}`. */
  error(tag: string, culprit?: Fragment): Code {
    return culprit === undefined
      ? this.js`${raiseError}(${atom(tag)})`
      : this.js`${raiseError}([${atom(tag)}, ${culprit}])`;
  }

  /** Ends the present path with the exception that the expression notes. */
  raise(noting: Code, at: Location, failedChoice?: Choice): void {
    const site = this.site(at);
    site.choice = failedChoice;
    this.emit`${noting}; ${SECOND_SCRATCH} = ${site};`;
    this.leaveFor(this.saving);
  }

  deliver(value: Code, destination: Destination): void {
    if (!isTail(destination)) {
      if (value !== destination) this.emit`${destination} = ${value};`;
      return;
    }
    this.emit`${SCRATCH} = ${value}; ${machine}.budget--;`;
    if (this.definition !== undefined)
      this.emit`if (${this.base} !== 0) ${this.state}.returnToCompiled(${this.base}, ${SCRATCH}, ${this.layout});`;
    this.emit`return ${SCRATCH};`;
    this.block = new Block();
  }

  /** Tells the process that traces this one, if there is one. */
  trace(event: string, ...details: (Fragment | Term)[]): void {
    if (this.definition === undefined || this.guardFailure !== undefined) return;
    const parts = [atom(event), ...details].map((detail) => this.code(detail));
    this.emit`if (${this.state}.isTraced) ${this.state}.trace([${commaSeparated(parts)}]);`;
  }

  /** Only now is it known what a frame holds. */
  finish(): this {
    for (const site of this.sites) site.slotCount = this.saved.length;
    this.aside(this.saving, () => this.emit`${this.saveFrame(SECOND_SCRATCH, this.saved)}`);
    return this;
  }

  private save(variable: Code): Code {
    if (!this.saved.includes(variable)) this.saved.push(variable);
    return variable;
  }
}
