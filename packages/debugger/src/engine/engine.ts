import { atom, isTuple, type Pid, type Term } from '@beamscope/term';
import { Cell, type Node, type NodeGroup, NumberedTable, type Process, VersionedMap } from '@beamscope/vm';
import { type Callable, FrameCursor, type RawTrace } from '@beamscope/vm/extension';
import { FrameSlot } from '../compile/sites.ts';
import type { DebuggerEvent } from '../events.ts';
import type { DebuggedModule } from '../module.ts';
import { Breakpoints } from './breakpoints.ts';
import { Catchpoints } from './catchpoints.ts';
import {
  DebuggedProcess,
  debuggedOf,
  OUTERMOST_LEVEL,
  type StackSetting,
  type Status,
  type Wreck,
} from './debugged-process.ts';
import { limitExcursion, spareRunaway } from './excursion.ts';
import { copyFrame, levelOf, type SavedFrame, savedFrames } from './frames.ts';
import { Probes } from './lookout.ts';
import { Roster } from './roster.ts';
import { StandIns } from './stand-ins.ts';

/** The frames of a dead process that are kept. */
const MOST_LAST_FRAMES = 1000;

/** If one of these stopped, so would every process that loads code, logs or prints. */
const MACHINERY = new Set(
  `init erl_prim_loader code_server application_controller file_server_2 logger logger_proxy logger_std_h_default
  user user_drv standard_error`.split(/\s+/),
);

/** Follows the processes of a group of nodes into and out of debugged code. */
export class Engine {
  readonly breakpoints: Breakpoints;
  readonly catchpoints: Catchpoints;
  readonly standIns: StandIns;
  readonly probes: Probes;
  /** What a process starts with. */
  readonly stackSetting: Cell<StackSetting>;
  /** Whether a process is traced from its first stop on. */
  readonly tracesStopped: Cell<boolean>;
  /** In the order in which they first ran debugged code, with those that have exited. */
  readonly roster: Roster<DebuggedProcess>;
  /** The host may know of more, such as its shells. */
  isHostMachinery = (_process: Process): boolean => false;
  readonly listeners = new Set<(event: DebuggerEvent) => void>();
  private readonly byNumber: NumberedTable<DebuggedProcess>;
  private readonly stopped: Cell<number>;
  private readonly exited: Cell<number>;
  private readonly excursionists: VersionedMap<DebuggedProcess, true>;

  /** `modules` gives those that are debugged on a node, or on any. */
  constructor(
    readonly group: NodeGroup,
    modules: (node?: Node) => readonly DebuggedModule[],
  ) {
    const { history, hooks } = group;
    this.breakpoints = new Breakpoints(this);
    this.catchpoints = new Catchpoints(this, modules);
    this.standIns = new StandIns(this);
    this.tracesStopped = new Cell(history, false);
    this.roster = new Roster(history);
    this.probes = new Probes(group);
    this.stackSetting = new Cell<StackSetting>(history, 'no_tail');
    this.byNumber = new NumberedTable(history);
    this.stopped = new Cell(history, 0);
    this.exited = new Cell(history, 0);
    this.excursionists = new VersionedMap(history);
    hooks.slice.push(limitExcursion);
    hooks.sparesRunaway = spareRunaway;
    hooks.exception.push(followException);
    hooks.exit.push(followExit);
  }

  get stoppedCount(): number {
    return this.stopped.value;
  }

  get exitedCount(): number {
    return this.exited.value;
  }

  countStatus(before: Status, now: Status): void {
    if (before === 'break' || now === 'break')
      this.stopped.value += Number(now === 'break') - Number(before === 'break');
    if (now === 'exit') this.exited.value++;
  }

  /** Those that are running a condition, a log message or an evaluation. */
  onExcursion(): DebuggedProcess[] {
    return this.excursionists.keys();
  }

  noteExcursion(debugged: DebuggedProcess): void {
    if (debugged.isEvaluating) this.excursionists.set(debugged, true);
    else this.excursionists.delete(debugged);
  }

  isMachinery(process: Process): boolean {
    return process.isSystem || MACHINERY.has(process.name?.name ?? '') || this.isHostMachinery(process);
  }

  emit(event: DebuggerEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  /** Oldest first. */
  all(): DebuggedProcess[] {
    return this.byNumber.values();
  }

  /** Takes a pid as its own node has it. */
  find(pid: Pid): DebuggedProcess | undefined {
    return pid.origin.isOwn ? this.byNumber.get(pid.number) : undefined;
  }

  /** The node has ended, and its processes with it. */
  lose(node: Node): void {
    for (const { process } of this.roster.filter(({ process, status }) => process.node === node && status !== 'exit'))
      followExit(process, atom('noconnection'));
  }

  forgetExited(): void {
    for (const { pid, status } of this.all()) if (status === 'exit') this.byNumber.delete(pid.number);
    this.roster.keepOnly(({ status }) => status !== 'exit');
    this.exited.value = 0;
  }

  /** A debugged function calls this when its process is new to the debugger, or idle. */
  enter(process: Process, { module, name }: Callable, callArguments: readonly Term[]): DebuggedProcess {
    const known = debuggedOf(process);
    if (known !== undefined) {
      known.forgetException();
      known.setStatus('running');
      this.emit({ kind: 'reentry', pid: process.pid, module, name });
      return known;
    }
    const debugged = new DebuggedProcess(this, process, { module, name, callArguments });
    debugged.setStackSetting(this.stackSetting.value);
    process.debugState = debugged;
    this.byNumber.set(process.pid.number, debugged);
    this.roster.add(debugged);
    this.emit({ kind: 'newProcess', pid: process.pid });
    return debugged;
  }
}

/** Keeps the frames that an exception is about to drop, and sets the level for whoever catches it. */
function followException(process: Process, exception: RawTrace): void {
  const debugged = debuggedOf(process);
  if (debugged === undefined || debugged.isIdle) return;
  const frames: SavedFrame[] = [];
  let base = 0;
  for (const cursor = new FrameCursor(process); cursor.next(); ) {
    const frame = copyFrame(cursor);
    if (frame !== undefined && frames.length < MOST_LAST_FRAMES) frames.push(frame);
    if (cursor.site.handler !== undefined) break;
    if (frame !== undefined) base = frame.slots[FrameSlot.Base] as number;
  }
  if (frames.length > 0 && !debugged.isEvaluating) {
    if (!exception.isRaisedAgain)
      debugged.engine.emit({ kind: 'raised', pid: process.pid, level: levelOf(frames[0]), exception });
    // An exception that is raised again keeps the frames from where it began.
    const earlier = exception.isRaisedAgain ? (debugged.lastFrames ?? []) : [];
    const outermost = earlier.length === 0 ? Number.POSITIVE_INFINITY : levelOf(earlier[earlier.length - 1]);
    debugged.willChange();
    debugged.lastFrames =
      earlier.length >= MOST_LAST_FRAMES
        ? earlier
        : [...earlier, ...frames.filter((frame) => levelOf(frame) < outermost)];
    debugged.lastWreck = { frames: debugged.lastFrames, raised: exception };
  }
  if (base >= OUTERMOST_LEVEL) debugged.leave(base);
}

function followExit(process: Process, reason: Term): void {
  const debugged = debuggedOf(process);
  if (debugged === undefined) return;
  debugged.willChange();
  debugged.exitReason = reason;
  // A signal has ended it in the middle of debugged code.
  if (!debugged.isIdle) debugged.lastFrames = savedFrames(process, MOST_LAST_FRAMES);
  debugged.ending = debugged.isIdle
    ? wreckBehind(debugged, reason)
    : { frames: debugged.lastFrames ?? [], raised: undefined };
  debugged.lastWreck = undefined;
  debugged.setExcursion(undefined);
  debugged.engine.breakpoints.setGoal(debugged, undefined);
  debugged.setStatus('exit');
}

/** A `gen_server` calls `terminate/2` between an exception and its exit, so the reason tells whether that ended it. */
function wreckBehind({ lastWreck, lastFrames }: DebuggedProcess, exitReason: Term): Wreck | undefined {
  const reason = lastWreck?.raised?.reason;
  const isTheReason = exitReason === reason || (isTuple(exitReason) && exitReason[0] === reason);
  return isTheReason || lastFrames !== undefined ? lastWreck : undefined;
}
