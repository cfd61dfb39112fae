import type { Pid, Term } from '@beamscope/term';
import { Cell, type Node, NumberedTable, type Process } from '@beamscope/vm';
import { type Callable, FrameCursor, type RawTrace } from '@beamscope/vm/extension';
import { FrameSlot } from '../compile/sites.ts';
import type { DebuggerEvent } from '../events.ts';
import { Breakpoints } from './breakpoints.ts';
import { DebuggedProcess, debuggedOf, OUTERMOST_LEVEL, type StackSetting } from './debugged-process.ts';
import { copyFrame, levelOf, type SavedFrame, savedFrames } from './frames.ts';

/** The frames of a dead process that are kept. */
const MOST_LAST_FRAMES = 1000;

/** Follows the processes of one node into and out of debugged code. */
export class Engine {
  readonly breakpoints: Breakpoints;
  /** What a process starts with. */
  readonly stackSetting: Cell<StackSetting>;
  readonly listeners = new Set<(event: DebuggerEvent) => void>();
  private readonly byNumber: NumberedTable<DebuggedProcess>;
  private readonly stoppedCount: Cell<number>;

  constructor(readonly node: Node) {
    this.breakpoints = new Breakpoints(this);
    this.stackSetting = new Cell<StackSetting>(node.history, 'no_tail');
    this.byNumber = new NumberedTable(node.history);
    this.stoppedCount = new Cell(node.history, 0);
    node.hooks.exception.push(followException);
    node.hooks.exit.push(followExit);
  }

  get anyAtBreak(): boolean {
    return this.stoppedCount.value > 0;
  }

  countStopped(change: number): void {
    if (change !== 0) this.stoppedCount.value += change;
  }

  emit(event: DebuggerEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  /** Oldest first. */
  all(): DebuggedProcess[] {
    return this.byNumber.values();
  }

  find(pid: Pid): DebuggedProcess | undefined {
    return pid.origin === this.node.origin ? this.byNumber.get(pid.number) : undefined;
  }

  forgetExited(): void {
    for (const { pid, status } of this.all()) if (status === 'exit') this.byNumber.delete(pid.number);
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
    // An exception that is raised again keeps the frames from where it began.
    const earlier = exception.isRaisedAgain ? (debugged.lastFrames ?? []) : [];
    const outermost = earlier.length === 0 ? Number.POSITIVE_INFINITY : levelOf(earlier[earlier.length - 1]);
    debugged.willChange();
    debugged.lastFrames =
      earlier.length >= MOST_LAST_FRAMES
        ? earlier
        : [...earlier, ...frames.filter((frame) => levelOf(frame) < outermost)];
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
  debugged.setStatus('exit');
}
