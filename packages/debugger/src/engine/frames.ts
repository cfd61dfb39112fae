import type { Atom, Term } from '@beamscope/term';
import type { Process } from '@beamscope/vm';
import { copySlots, FrameCursor, type Segment, type Site, type Slot } from '@beamscope/vm/extension';
import { DebugSite, FrameSlot } from '../compile/sites.ts';
import { elixirBindings } from '../elixir/names.ts';
import type { DebuggedModule } from '../module.ts';
import type { DebuggedProcess } from './debugged-process.ts';

export type Binding = readonly [name: string, value: Term];

/** A call of a debugged function that has not returned. */
export interface Frame {
  readonly level: number;
  readonly module: Atom;
  /** The form of the module that it runs, which need not be the current one. */
  readonly version: DebuggedModule;
  readonly name: Atom;
  readonly callArguments: readonly Term[];
  /** As the compiler was given it. It is not the module's own for a function from an included file. */
  readonly file: string;
  readonly line: number;
  /** By their names in the source. */
  readonly bindings: readonly Binding[];
}

/** A copy of a frame on the flat stack. */
export interface SavedFrame {
  readonly site: DebugSite;
  readonly slots: readonly Slot[];
}

export const isProgramSite = (site: Site): site is DebugSite => site instanceof DebugSite && site.layout.isProgram;

export function copyFrame(cursor: FrameCursor): SavedFrame | undefined {
  const { site } = cursor;
  if (!isProgramSite(site)) return undefined;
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
  return index === undefined ? undefined : site.read(name, slots[index]);
}

/** In the order in which the source binds them, and then those that the user has added. */
export function bindingsOf(frame: SavedFrame): Binding[] {
  const own = [...frame.site.names.keys()].flatMap((name): Binding[] => {
    const value = variableIn(frame, name);
    return value === undefined ? [] : [[name, value]];
  });
  return [...own, ...((frame.slots[FrameSlot.Added] as Binding[] | undefined) ?? [])];
}

export const argumentsOf = ({ site, slots }: SavedFrame): Term[] =>
  slots.slice(FrameSlot.FirstArgument, FrameSlot.FirstArgument + site.layout.argumentCount) as Term[];

export function describeFrame(frame: SavedFrame): Frame {
  const { layout, at } = frame.site;
  return {
    level: levelOf(frame),
    module: layout.module.name,
    version: layout.module,
    name: layout.name,
    callArguments: argumentsOf(frame),
    file: at.file,
    line: at.line,
    bindings: layout.module.program.language === 'elixir' ? elixirBindings(bindingsOf(frame)) : bindingsOf(frame),
  };
}

/** Sets variables of the running process's frame at that level. */
export function rebind(process: Process, level: number, bindings: readonly Binding[]): void {
  if (rebindIn(process.stack, level, bindings)) return;
  // Checkpoints share the older segments, so those down to the frame's are replaced by copies.
  const copies: Segment[] = [];
  for (let segment = process.olderStack; segment !== undefined; segment = segment.older) {
    const slots = copySlots(segment.slots);
    copies.push({ ...segment, slots });
    if (!rebindIn(slots, level, bindings)) continue;
    process.olderStack = copies.reduceRight((older, copy) => ({ ...copy, older }));
    return;
  }
}

function rebindIn(stack: Slot[], level: number, bindings: readonly Binding[]): boolean {
  for (let base = stack.length; base > 0; ) {
    const site = stack[base - 1] as Site;
    base -= site.slotCount + 1;
    if (!isProgramSite(site) || stack[base + FrameSlot.Level] !== level) continue;
    setVariables(stack, base, site, bindings);
    return true;
  }
  return false;
}

function setVariables(stack: Slot[], base: number, site: DebugSite, bindings: readonly Binding[]): void {
  const added = new Map(stack[base + FrameSlot.Added] as Binding[] | undefined);
  for (const [name, value] of bindings) {
    const index = slotOf(site, name);
    if (index === undefined) added.set(name, value);
    // A register may hold what only looks like its value, and the evaluator gives it no other.
    else if (site.layout.module.program.listing === undefined) stack[base + index] = value;
  }
  stack[base + FrameSlot.Added] = [...added];
}

/** The frames that `int` shows, innermost first. */
export function framesOf(
  { process, status, stackSetting, lastFrames }: DebuggedProcess,
  limit = Number.POSITIVE_INFINITY,
): readonly SavedFrame[] {
  const most = stackSetting === 'false' ? 1 : limit;
  return status === 'exit' ? (lastFrames?.slice(0, most) ?? []) : savedFrames(process, most);
}
