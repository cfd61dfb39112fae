import type { Atom, Term } from '@beamscope/term';
import type { Process } from '@beamscope/vm';
import { FrameCursor, type Slot } from '@beamscope/vm/extension';
import { DebugSite, FrameSlot } from '../compile/sites.ts';
import type { DebuggedProcess } from './debugged-process.ts';

export type Binding = readonly [name: string, value: Term];

/** A call of a debugged function that has not returned. */
export interface Frame {
  readonly level: number;
  readonly module: Atom;
  readonly name: Atom;
  readonly callArguments: readonly Term[];
  /** As the compiler was given it. It is not the module's own for a function from an included file. */
  readonly file: string;
  readonly line: number;
  readonly bindings: readonly Binding[];
}

/** A copy of a frame on the flat stack. */
export interface SavedFrame {
  readonly site: DebugSite;
  readonly slots: readonly Slot[];
}

export function copyFrame(cursor: FrameCursor): SavedFrame | undefined {
  const { site } = cursor;
  if (!(site instanceof DebugSite && site.layout.isProgram)) return undefined;
  const slots: Slot[] = [];
  for (let index = 0; index < site.slotCount; index++) slots.push(cursor.slot(index));
  return { site, slots };
}

/** Innermost first. The stack must be flat, as it is for every process but the running one. */
export function savedFrames(process: Process, limit = Number.POSITIVE_INFINITY): SavedFrame[] {
  const frames: SavedFrame[] = [];
  for (const cursor = new FrameCursor(process); frames.length < limit && cursor.next(); ) {
    const frame = copyFrame(cursor);
    if (frame !== undefined) frames.push(frame);
  }
  return frames;
}

export const levelOf = ({ slots }: SavedFrame): number => slots[FrameSlot.Level] as number;

function slotOf({ names, layout }: DebugSite, name: string): number | undefined {
  const variable = names.get(name);
  return variable === undefined ? undefined : layout.variables.indexOf(variable);
}

export function variableIn({ site, slots }: SavedFrame, name: string): Term | undefined {
  const index = slotOf(site, name);
  return index === undefined ? undefined : (slots[index] as Term | undefined);
}

/** In the order in which the source binds them, and then those that the user has added. */
export function bindingsOf(frame: SavedFrame): Binding[] {
  const own = [...frame.site.names.keys()].flatMap((name): Binding[] => {
    const value = variableIn(frame, name);
    return value === undefined ? [] : [[name, value]];
  });
  return [...own, ...((frame.slots[FrameSlot.Added] as Binding[] | undefined) ?? [])];
}

export function describeFrame(frame: SavedFrame): Frame {
  const { layout, at } = frame.site;
  return {
    level: levelOf(frame),
    module: layout.module.name,
    name: layout.name,
    callArguments: frame.slots.slice(FrameSlot.FirstArgument, FrameSlot.FirstArgument + layout.argumentCount) as Term[],
    file: at.file,
    line: at.line,
    bindings: bindingsOf(frame),
  };
}

/** Sets variables of the top frame of the running process, which must be a debugged one. */
export function rebind(process: Process, bindings: readonly Binding[]): void {
  if (process.stack.length === 0) process.reloadStack();
  const { stack } = process;
  const site = stack[stack.length - 1] as DebugSite;
  const base = stack.length - 1 - site.slotCount;
  const added = new Map(stack[base + FrameSlot.Added] as Binding[] | undefined);
  for (const [name, value] of bindings) {
    const index = slotOf(site, name);
    if (index === undefined) added.set(name, value);
    else stack[base + index] = value;
  }
  stack[base + FrameSlot.Added] = [...added];
}

/** The frames that the user sees, innermost first. */
export function framesOf(
  { process, status, stackSetting, lastFrames }: DebuggedProcess,
  limit = Number.POSITIVE_INFINITY,
): readonly SavedFrame[] {
  const most = stackSetting === 'false' ? 1 : limit;
  return status === 'exit' ? (lastFrames?.slice(0, most) ?? []) : savedFrames(process, most);
}

export function frameAt(debugged: DebuggedProcess, level: number): SavedFrame | undefined {
  const [innermost] = framesOf(debugged, 1);
  // Each frame is at least one level above the next, so the rest of a deep stack need not be copied.
  return innermost && framesOf(debugged, levelOf(innermost) - level + 1).find((frame) => levelOf(frame) === level);
}
