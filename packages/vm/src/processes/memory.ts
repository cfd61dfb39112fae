import {
  Atom,
  atom,
  Bitstring,
  Cons,
  Float,
  isFun,
  isTuple,
  NativeRecord,
  NIL,
  Pid,
  Port,
  Reference,
  type Term,
  TermMap,
} from '@beamscope/term';
import { heapSizeFor, knobOf } from '../bifs/processes/tuning.ts';
import { MatchContext } from '../bits/matching.ts';
import { FrameCursor, PENDING_CALL, type Slot } from '../execution/stack.ts';
import { type OffHeap, Tape } from '../memory/tape.ts';
import type { Node } from '../node.ts';
import type { Process } from './process.ts';

/** What a 64-bit ERTS needs for a process beside its heap, and for each message in its queue. */
export const PROCESS_BYTES = 768;
export const QUEUED_MESSAGE_BYTES = 40;

const MIN_HEAP_SIZE = atom('min_heap_size');
const KINDS_OF_TERM = [Atom, Cons, Pid, Bitstring, TermMap, Reference, Float, Port, NativeRecord];

export const isTerm = (slot: Slot): slot is Term =>
  typeof slot === 'number' ||
  typeof slot === 'bigint' ||
  slot === NIL ||
  isTuple(slot as Term) ||
  isFun(slot as Term) ||
  KINDS_OF_TERM.some((kind) => slot instanceof kind);

/** What a frame keeps. A call that is yet to be made keeps its arguments. */
export function slotsOf(frame: FrameCursor): readonly Slot[] {
  if (frame.site === PENDING_CALL) return frame.slot(1) as Term[];
  const slots: Slot[] = [];
  for (let index = 0; index < frame.site.slotCount; index++) slots.push(frame.slot(index));
  return slots;
}

const persistentValues = new WeakMap<TermMap, ReadonlySet<Term>>();

/** ERTS never copies these to a heap. */
function literalsOf({ persistentTerms: { value } }: Node): ReadonlySet<Term> {
  const known = persistentValues.get(value) ?? new Set(value.values());
  persistentValues.set(value, known);
  return known;
}

export interface ProcessMemory {
  /** Its stack and its live terms, with those of its messages. */
  readonly words: number;
  /** The heap that ERTS would give it for them, in words. */
  readonly heapSize: number;
  /** As `process_info(Pid, memory)`. */
  readonly bytes: number;
  readonly offHeap: readonly OffHeap[];
}

/** Its stack must be flat. */
export function measureProcess(process: Process): ProcessMemory {
  const { node, mailbox, dictionary } = process;
  const tape = new Tape(node.origin, literalsOf(node));
  for (const frames = new FrameCursor(process); frames.next(); ) {
    if (frames.site.isObserver) continue;
    for (const slot of slotsOf(frames)) {
      if (isTerm(slot)) tape.add(slot);
      else if (slot instanceof MatchContext) tape.addMatchContext(slot);
    }
  }
  if (dictionary.size > 0) for (const entry of dictionary.entries()) tape.add(entry);
  if (mailbox.length > 0) for (const message of mailbox.messages()) tape.addCopy(message);
  const words = tape.words + process.stackSize;
  const heapSize = heapSizeFor(Math.max(words, knobOf(process, MIN_HEAP_SIZE) as number));
  const bytes = PROCESS_BYTES + 8 * heapSize + QUEUED_MESSAGE_BYTES * mailbox.length;
  return { words, heapSize, bytes, offHeap: [...tape.offHeap.values()] };
}

export const heapWords = (process: Process): number => measureProcess(process).words;
