import {
  Bitstring,
  Cons,
  Float,
  isFun,
  isTuple,
  LocalFun,
  NativeRecord,
  Reference,
  sharedSize,
  type Term,
  TermMap,
} from '@beamscope/term';
import { FrameCursor, type Slot } from '../execution/stack.ts';
import type { Process } from './process.ts';

/** What a 64-bit ERTS needs for a process beside its heap. */
export const PROCESS_WORDS = 96;

const isOnHeap = (slot: Slot): slot is Term =>
  typeof slot === 'bigint' ||
  isTuple(slot as Term) ||
  isFun(slot as Term) ||
  [Cons, Float, Bitstring, TermMap, NativeRecord, Reference].some((kind) => slot instanceof kind);

/** The terms that the frames, mailbox and dictionary of a process hold. Its stack must be flat. */
export function rootsOf(process: Process): Term[] {
  const roots = [...process.mailbox.messages(), ...process.dictionary.entries()];
  for (const frames = new FrameCursor(process); frames.next(); ) {
    for (let index = 0; index < frames.site.slotCount; index++) {
      const slot = frames.slot(index);
      if (isOnHeap(slot)) roots.push(slot);
    }
  }
  return roots;
}

/** The words that its stack and its live terms would take on the heap of a 64-bit ERTS. */
export function heapWords(process: Process): number {
  const seen = new Set<object>();
  return rootsOf(process).reduce<number>(
    (words, root) => words + sharedSize(root, process.node.origin, seen),
    process.stackSize,
  );
}

/** ERTS keeps a binary of up to this many bytes on the heap of its process. */
const LARGEST_HEAP_BINARY = 64;

export const offHeapBinaries = (process: Process): Bitstring[] => offHeapBinariesIn(rootsOf(process));

export function offHeapBinariesIn(roots: readonly Term[]): Bitstring[] {
  const seen = new Set<Term>();
  const pending = [...roots];
  for (let term = pending.pop(); term !== undefined; term = pending.pop()) {
    if (typeof term !== 'object' || seen.has(term)) continue;
    seen.add(term);
    if (term instanceof Cons) pending.push(term.head, term.tail);
    else if (term instanceof TermMap) pending.push(term.keys(), term.values());
    else if (term instanceof NativeRecord) pending.push(term.values);
    else if (term instanceof LocalFun) pending.push(term.environment);
    else if (isTuple(term)) for (const element of term) pending.push(element);
  }
  return [...seen]
    .filter((term) => term instanceof Bitstring)
    .filter(({ bitSize }) => bitSize > LARGEST_HEAP_BINARY * 8);
}
