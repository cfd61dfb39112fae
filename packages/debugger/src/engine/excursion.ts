import type { Term } from '@beamscope/term';
import type { Process, Result } from '@beamscope/vm';
import {
  type Callable,
  machine,
  NativeSite,
  PENDING_CALL,
  RawTrace,
  type Resume,
  removeMonitor,
  Site,
} from '@beamscope/vm/extension';
import { type DebuggedProcess, debuggedOf } from './debugged-process.ts';

export type Ending =
  | { readonly kind: 'value'; readonly value: Term }
  | { readonly kind: 'raised'; readonly exception: RawTrace }
  /** By the user, unless it says `why`. */
  | { readonly kind: 'cancelled'; readonly why: string | undefined };

/** What an excursion is for. It is plain data on the stack, apart from `finish`, which holds no state. */
export interface Errand {
  readonly finish: (debugged: DebuggedProcess, errand: never, ending: Ending) => Result;
  /** How many reductions it may take, if nobody is watching it. */
  readonly patience?: number;
}

/** An excursion that is under way, with what the process had when it began. */
export interface Excursion {
  readonly errand: Errand;
  readonly nextLevel: number;
  readonly nextBase: number;
  readonly reductions: number;
  readonly stackSize: number;
  readonly lastUnique: number;
  /** Set once it has passed a limit of the runtime, which would have killed the process. */
  readonly overrun?: string;
}

/** Far below the runtime's own limit, so that a recursion without end is answered in a moment. */
const MOST_STACK_SLOTS = 2 ** 22;

class Cancellation {
  constructor(readonly why: string | undefined) {}
}

const comeBack: Resume = (_room, value, _stack) => {
  const debugged = debuggedOf(machine.process) as DebuggedProcess;
  const { errand, nextLevel, nextBase } = debugged.excursion as Excursion;
  debugged.setExcursion(undefined);
  debugged.engine.probes.afterEvaluation();
  debugged.expect(nextLevel, nextBase);
  const ending: Ending =
    value instanceof Cancellation
      ? { kind: 'cancelled', why: value.why }
      : value instanceof RawTrace
        ? { kind: 'raised', exception: value }
        : { kind: 'value', value };
  return errand.finish(debugged, errand as never, ending);
};

export const EXCURSION = new NativeSite(0, comeBack, new NativeSite(0, comeBack));

/** Makes a process with a flat stack call something on top of its frames, with breakpoints off. */
export function startExcursion(
  debugged: DebuggedProcess,
  level: number,
  errand: Errand,
  callee: Callable,
  callArguments: readonly (Term | undefined)[],
): void {
  const { process, nextLevel, nextBase } = debugged;
  const { reductions, stackSize } = process;
  const { lastUnique } = process.node.counters;
  debugged.engine.probes.beforeEvaluation(debugged);
  debugged.setExcursion({ errand, nextLevel, nextBase, reductions, stackSize, lastUnique });
  debugged.expect(level + 2, level + 2);
  process.willChange();
  process.stack.push(EXCURSION, callee, callArguments, PENDING_CALL);
}

/** Drops what the excursion has on the stack, even if it waits for a message. */
export function cancelExcursion({ process, excursion }: DebuggedProcess, why?: string): void {
  if (excursion === undefined || !process.isAlive) return;
  process.willChange();
  while (process.stack.length > 0 || process.reloadStack()) {
    const site = process.stack[process.stack.length - 1];
    if (site === EXCURSION || !(site instanceof Site)) break;
    process.stack.length -= site.slotCount + 1;
  }
  // So the answer to a call that it was waiting for never reaches the program's mailbox.
  for (const [key, { reference }] of [...(process.monitors ?? [])])
    if (key > excursion.lastUnique) removeMonitor(process, reference);
  process.interrupt(new Cancellation(why) as unknown as Term);
}

/** After each time slice. */
export function limitExcursion(process: Process): void {
  const debugged = debuggedOf(process);
  if (debugged?.excursion === undefined) return;
  const { errand, reductions, stackSize, overrun } = debugged.excursion;
  const { patience = Number.POSITIVE_INFINITY } = errand;
  if (overrun !== undefined) cancelExcursion(debugged, overrun);
  else if (process.stackSize - stackSize > MOST_STACK_SLOTS) cancelExcursion(debugged, 'it recursed too deep');
  else if (process.reductions - reductions > patience)
    cancelExcursion(debugged, `it had not finished after ${patience / 1e6} million reductions`);
}

/** What the user typed is given up, instead of the process that ran it. */
export function spareRunaway(process: Process, why: string): boolean {
  const debugged = debuggedOf(process);
  if (debugged?.excursion === undefined) return false;
  if (process === process.node.scheduler.running) debugged.setExcursion({ ...debugged.excursion, overrun: why });
  else cancelExcursion(debugged, why);
  return true;
}
