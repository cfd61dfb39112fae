import { atom, type Pid } from '@beamscope/term';
import type { Process } from '@beamscope/vm';
import type { Line } from './engine/breakpoints.ts';
import type { DebuggedProcess, StackSetting } from './engine/debugged-process.ts';
import type { Engine } from './engine/engine.ts';
import { pause, runTo, unpause } from './engine/orders.ts';
import { type Loan, stepInto } from './engine/stand-ins.ts';
import type { AttachEvent, Clients } from './int/clients.ts';

export interface Settings {
  /** What a process starts with. */
  readonly stack: StackSetting;
  readonly autoAttach: readonly AttachEvent[];
  /** Whether a process is traced from its first stop on. */
  readonly trace: boolean;
}

/** What a debugger's windows do to a node, beyond the orders that `int` has too. */
export class Controls {
  constructor(
    private readonly engine: Engine,
    private readonly clients: Clients,
  ) {}

  /** From now on a program's requests for a window are `show` events. The host names its own machinery. */
  openWindows(isMachinery: (process: Process) => boolean): void {
    this.clients.hasWindows = true;
    this.engine.isHostMachinery = isMachinery;
  }

  get settings(): Settings {
    const { stackSetting, tracesStopped } = this.engine;
    return { stack: stackSetting.value, autoAttach: this.clients.autoAttachEvents, trace: tracesStopped.value };
  }

  configure({ stack, autoAttach, trace }: Partial<Settings>): void {
    if (stack !== undefined) this.clients.setStackSetting(stack);
    if (autoAttach !== undefined) this.clients.setAutoAttachEvents(autoAttach);
    if (trace === undefined) return;
    this.engine.tracesStopped.value = trace;
    for (const debugged of this.engine.roster.filter(({ status, isTraced }) => (trace ? status === 'break' : isTraced)))
      debugged.setTraced(trace);
  }

  setStackSetting(pid: Pid, setting: StackSetting): void {
    this.engine.find(pid)?.setStackSetting(setting);
  }

  runTo(pid: Pid, goal: Line): void {
    this.on(pid, (debugged) => runTo(debugged, goal));
  }

  stepInto(pid: Pid, loans: readonly Loan[]): void {
    this.on(pid, (debugged) => stepInto(debugged, loans));
  }

  pause(pid: Pid): void {
    this.on(pid, pause);
  }

  unpause(pid: Pid): void {
    this.on(pid, unpause);
  }

  pauseAll(): void {
    for (const debugged of this.programs()) pause(debugged);
  }

  unpauseAll(): void {
    for (const debugged of this.programs()) unpause(debugged);
  }

  killAll(): void {
    for (const { process } of this.programs()) process.node.exit(process, atom('kill'));
  }

  /** The living processes that have run debugged code, but for the node's own. */
  private programs(): DebuggedProcess[] {
    return this.engine.roster.filter(({ status, process }) => status !== 'exit' && !this.engine.isMachinery(process));
  }

  private on(pid: Pid, act: (debugged: DebuggedProcess) => void): void {
    const debugged = this.engine.find(pid);
    if (debugged !== undefined) act(debugged);
  }
}
