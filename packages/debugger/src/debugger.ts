import type { Atom, Pid, Term } from '@beamscope/term';
import type { Node, NodeGroup } from '@beamscope/vm';
import { Controls } from './controls.ts';
import type { Breakpoints } from './engine/breakpoints.ts';
import { frameAt } from './engine/call-stack.ts';
import type { Catchpoints } from './engine/catchpoints.ts';
import type {
  DebuggedProcess,
  InitialCall,
  Place,
  Returned,
  StackSetting,
  Status,
  Wreck,
} from './engine/debugged-process.ts';
import { Engine } from './engine/engine.ts';
import { evaluate } from './engine/evaluation.ts';
import { describeFrame, type Frame, framesOf, savedFrames } from './engine/frames.ts';
import type { Probes } from './engine/lookout.ts';
import { giveOrder, type Order } from './engine/orders.ts';
import type { DebuggerEvent } from './events.ts';
import { Inspection } from './inspection.ts';
import { Clients } from './int/clients.ts';
import { intNatives } from './int/natives.ts';
import { Interpreters } from './interpreters.ts';
import type { DebuggedModule } from './module.ts';
import type { Program } from './program.ts';

/** A process that has run debugged code. The fields follow it as it changes. */
export interface ProcessView {
  readonly pid: Pid;
  readonly process: { readonly node: Node };
  readonly initialCall: InitialCall;
  readonly status: Status;
  /** Set while the status is `break` or `waiting`. */
  readonly place: Place | undefined;
  /** Set once the status is `exit`. */
  readonly exitReason: Term | undefined;
  /** Whether it is running a condition or an evaluation. The order `stop` cancels that. */
  readonly isEvaluating: boolean;
  /** About how many probes it has reached, which depends little on how it was scheduled. */
  readonly probeCount: number;
  /** Whether it is not stopped, but will be at its next debugged expression. */
  readonly isStopping: boolean;
  /** Of a stop: whether it is before an expression, and so can skip it. */
  readonly canSkip: boolean;
  /** What it has died of. */
  readonly ending: Pick<Wreck, 'raised'> | undefined;
  readonly stackSetting: StackSetting;
  /** What its calls have given since its last step. */
  readonly returns: readonly Returned[];
}

/**
 * The debugger of a group of nodes. The `int` module drives the same engine, so what either does shows in both.
 * Call it between time slices.
 */
export class Debugger {
  readonly breakpoints: Pick<Breakpoints, 'all' | 'find' | 'set' | 'delete' | 'clear' | 'hitsOf'>;
  readonly catchpoints: Pick<Catchpoints, 'all' | 'set' | 'delete' | 'hitsOf' | 'check'>;
  readonly controls: Controls;
  readonly inspection: Inspection;
  readonly probes: Probes;
  private readonly engine: Engine;
  private readonly clients: Clients;
  private readonly interpreters: Interpreters;

  constructor(group: NodeGroup) {
    this.engine = new Engine(group, (node) => this.interpreters.modules(node));
    this.probes = this.engine.probes;
    this.interpreters = new Interpreters(this.engine);
    this.breakpoints = this.engine.breakpoints;
    this.catchpoints = this.engine.catchpoints;
    this.clients = new Clients(this.engine);
    this.controls = new Controls(this.engine, this.clients);
    this.inspection = new Inspection(this.engine);
  }

  /** Must come before the node boots. */
  attend(node: Node): void {
    node.natives.add(intNatives(this.engine, this.interpreters.add(node), this.interpreters, this.clients));
  }

  /** From now on the node debugs what the others do. A module can be loaded only once it has booted. */
  include(node: Node): void {
    this.interpreters.include(node);
  }

  /** The node has ended. Its debugged processes are kept, as ones that have exited. */
  lose(node: Node): void {
    this.engine.lose(node);
    this.interpreters.remove(node);
  }

  /** Loads a new version of a module, debugged. */
  load(program: Program, sourcePath?: string): void {
    this.interpreters.load(program, sourcePath);
  }

  /** As `load`, but code that is loaded already is not upgraded: calls just reach its debugged form from now on. */
  debug(program: Program, sourcePath?: string): void {
    this.interpreters.debug(program, sourcePath);
  }

  stopInterpreting(module: Atom): void {
    this.interpreters.release(module);
  }

  /** Of a module that several nodes debug, the oldest node's version. */
  modules(): DebuggedModule[] {
    return this.interpreters.modules();
  }

  module(name: Atom): DebuggedModule | undefined {
    return this.interpreters.find(name);
  }

  /** Why the parsed expressions cannot be the condition of a breakpoint there, such as "variable 'X' is unbound". */
  checkCondition(module: string, line: number, expressions: Term): string | undefined {
    return this.engine.breakpoints.check(module, line, expressions);
  }

  /** Oldest first, with those that have exited. */
  processes(): ProcessView[] {
    return this.engine.all();
  }

  process(pid: Pid): ProcessView | undefined {
    return this.engine.find(pid);
  }

  /** The latest probe that the process has reached, and the level from which it made its latest call. */
  trailOf(pid: Pid): { readonly probe: number; readonly callerLevel: number } | undefined {
    return this.withProcess(pid, (debugged) => ({
      probe: this.probes.lastOf(debugged),
      callerLevel: debugged.callerLevel,
    }));
  }

  /** Whether it stands before an expression, and not in the middle of one. */
  isAtProbe(pid: Pid): boolean {
    return this.withProcess(pid, ({ process }) => savedFrames(process, 1).at(0)?.site.isProbe) ?? false;
  }

  forgetExited(): void {
    this.engine.forgetExited();
  }

  get anyAtBreak(): boolean {
    return this.engine.stoppedCount > 0;
  }

  order(pid: Pid, order: Order): void {
    this.withProcess(pid, (debugged) => giveOrder(debugged, order));
  }

  /** Innermost first. For a process that has exited, those of the exception or signal that ended it. */
  frames(pid: Pid, limit?: number): Frame[] {
    return this.withProcess(pid, (debugged) => framesOf(debugged, limit).map(describeFrame)) ?? [];
  }

  /** Runs what `erl_parse:parse_exprs/1` gave in the frame at that level. An `evaluated` event answers, perhaps at once. */
  evaluate(pid: Pid, level: number, expressions: Term): void {
    this.withProcess(pid, (debugged) => evaluate(debugged, frameAt(debugged, level), expressions));
  }

  /** Gives the function that ends the subscription. */
  subscribe(listener: (event: DebuggerEvent) => void): () => void {
    this.engine.listeners.add(listener);
    return () => this.engine.listeners.delete(listener);
  }

  private withProcess<Outcome>(pid: Pid, act: (debugged: DebuggedProcess) => Outcome): Outcome | undefined {
    const debugged = this.engine.find(pid);
    return debugged && act(debugged);
  }
}
