import { type Atom, atom, elementsOf, FALSE, listOf, NIL, type Pid, type Term } from '@beamscope/term';
import { Cell, type Node, type Process, VersionedMap } from '@beamscope/vm';
import { type DebuggedProcess, RUN_FREELY, STOP_ANYWHERE, type StackSetting } from '../engine/debugged-process.ts';
import type { Engine } from '../engine/engine.ts';
import type { DebuggerEvent } from '../events.ts';
import {
  attachedTerm,
  breakTerm,
  informationTerm,
  outcomeTerm,
  pointTerm,
  processTerm,
  statusTerm,
  tagged,
} from './messages.ts';

const ATTACH_EVENTS = ['init', 'break', 'exit'] as const;
export type AttachEvent = (typeof ATTACH_EVENTS)[number];

/** `client` has attached to `debugged`. `meta` passes our messages on to it, as the pid that it knows us by. */
interface Attachment {
  readonly debugged: DebuggedProcess;
  readonly client: Process;
  readonly meta: Pid;
}

/** The Erlang processes that follow the debugger through `int`: subscribers, and those attached to a process. */
export class Clients {
  /** `false`, or `{Flags, {Module, Name, Arguments}}`. */
  readonly autoAttach: Cell<Term>;
  /** Whether the host shows windows, as the page does. */
  hasWindows = false;
  private readonly subscribers: VersionedMap<Process, true>;
  private readonly attachments: VersionedMap<DebuggedProcess, Attachment>;

  constructor(private readonly engine: Engine) {
    const { history, hooks } = engine.group;
    this.autoAttach = new Cell<Term>(history, FALSE);
    this.subscribers = new VersionedMap(history);
    this.attachments = new VersionedMap(history);
    engine.listeners.add((event) => this.follow(event));
    hooks.exit.push((process) => this.forget(process));
  }

  /** The events at which a process is attached to. */
  get autoAttachEvents(): AttachEvent[] {
    return ATTACH_EVENTS.filter((event) => this.flags.includes(atom(event)));
  }

  setAutoAttach(setting: Term): void {
    this.autoAttach.value = setting;
    this.tellSubscribers(tagged('auto_attach', setting));
  }

  /** As OTP's Monitor does, this makes the window the one to attach. */
  setAutoAttachEvents(events: readonly AttachEvent[]): void {
    const opensWindow = [atom('dbg_wx_trace'), atom('start'), NIL];
    this.setAutoAttach(events.length === 0 ? FALSE : [listOf(events.map((event) => atom(event))), opensWindow]);
  }

  setStackSetting(setting: StackSetting): void {
    this.engine.stackSetting.value = setting;
    this.tellSubscribers(tagged('stack_trace', atom(setting)));
  }

  subscribe(process: Process): void {
    this.subscribers.set(process, true);
  }

  /** Gives false if another process is attached already. */
  attach(debugged: DebuggedProcess, client: Process, meta: Pid): boolean {
    if (this.attachments.has(debugged)) return false;
    this.attachments.set(debugged, { debugged, client, meta });
    if (debugged.status !== 'exit') {
      debugged.setStopLevel(STOP_ANYWHERE);
      this.tellAttached(debugged, attachedTerm(debugged));
    }
    if (debugged.status !== 'idle') this.tellAttached(debugged, statusTerm(debugged));
    return true;
  }

  debuggedBy(meta: Pid): DebuggedProcess | undefined {
    return this.attachments.values().find((attachment) => attachment.meta.number === meta.number)?.debugged;
  }

  tellAttached(debugged: DebuggedProcess, message: Term): void {
    const attachment = this.attachments.get(debugged);
    if (attachment !== undefined) debugged.process.node.send(attachment.meta, message);
  }

  /** News of a process is `only` for its own node. `beamscope_int_nodes` passes it on from there. */
  tellSubscribers(message: Term, only?: Node): void {
    for (const subscriber of this.subscribers.keys())
      if (subscriber.node === (only ?? subscriber.node)) subscriber.deliver(tagged('int', message));
  }

  private tellAll(message: Term): void {
    this.tellSubscribers(message);
    for (const { client } of this.attachments.values()) client.deliver(tagged('int', message));
  }

  private follow(event: DebuggerEvent): void {
    if (this.subscribers.size === 0 && this.attachments.size === 0 && this.autoAttach.value === FALSE) return;
    if ('pid' in event) {
      this.followProcess(this.engine.find(event.pid) as DebuggedProcess, event);
    } else if (event.kind === 'module') {
      this.tellAll(tagged(event.isDebugged ? 'interpret' : 'no_interpret', event.module));
    } else if (event.kind === 'breakpointsCleared') {
      this.tellAll(event.module === undefined ? atom('no_break') : tagged('no_break', atom(event.module)));
    } else if (event.kind !== 'breakpoint') {
      return;
    } else if (event.change === 'deleted') {
      this.tellAll(tagged('delete_break', pointTerm(event.breakpoint)));
    } else if (event.breakpoint.failure === undefined) {
      this.tellAll(tagged(event.change === 'added' ? 'new_break' : 'break_options', breakTerm(event.breakpoint)));
    }
  }

  private followProcess(debugged: DebuggedProcess, event: DebuggerEvent & { pid: Pid }): void {
    switch (event.kind) {
      case 'newProcess':
        this.tellSubscribers(tagged('new_process', processTerm(debugged)), debugged.process.node);
        if (this.attachAutomatically(debugged, 'init')) debugged.setStopLevel(STOP_ANYWHERE);
        return;
      case 'status':
        this.tellSubscribers(
          tagged('new_status', debugged.pid, atom(event.status), informationTerm(debugged)),
          debugged.process.node,
        );
        this.tellAttached(debugged, statusTerm(debugged));
        // The process that `init` attaches is on its way, and must not get a twin at the first stop.
        if (event.status === 'exit' || (event.status === 'break' && !this.flags.includes(atom('init'))))
          this.attachAutomatically(debugged, event.status);
        return;
      case 'reentry':
        return this.tellAttached(debugged, tagged('re_entry', event.module, event.name));
      case 'evaluated':
        return this.tellAttached(debugged, tagged('eval_rsp', outcomeTerm(event.outcome)));
      case 'trace':
        return this.tellAttached(debugged, tagged('trace_event', event.details));
    }
  }

  private get flags(): Term[] {
    const setting = this.autoAttach.value;
    return Array.isArray(setting) ? (elementsOf(setting[0]) ?? []) : [];
  }

  private attachAutomatically(debugged: DebuggedProcess, flag: string): boolean {
    if (!this.flags.includes(atom(flag)) || this.attachments.has(debugged)) return false;
    const [module, name, rest] = (this.autoAttach.value as Term[][])[1];
    const started = debugged.process.node.spawn(module as Atom, name as Atom, [
      debugged.pid,
      ...(elementsOf(rest) ?? []),
    ]);
    started.groupLeader = debugged.process.groupLeader;
    return true;
  }

  private forget(process: Process): void {
    this.subscribers.delete(process);
    if (this.attachments.size === 0) return;
    for (const { debugged, client } of this.attachments.values()) {
      if (client !== process) continue;
      this.attachments.delete(debugged);
      debugged.setStopLevel(RUN_FREELY);
      debugged.setTraced(false);
    }
  }
}
